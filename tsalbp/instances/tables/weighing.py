"""Choosing among the readings of a file.

What a reading's headers and shape say decides first, and whether it gives a line only after that. Otherwise a slip
in the true table would hand the choice to some other block that happens to read.
"""

import re
from collections.abc import Callable
from contextlib import suppress

from tsalbp.instances.tables.candidates import Candidate
from tsalbp.instances.tables.columns import ONLY_PRECEDENCES
from tsalbp.instances.tables.delimited import SPACE, WIDE_SPACE
from tsalbp.instances.tables.grid import enumerated
from tsalbp.instances.tables.headers import words_of
from tsalbp.instances.tables.links import RowErrors
from tsalbp.instances.tables.precedences import precedences_in
from tsalbp.instances.tables.values import Names, is_quantity
from tsalbp.model.errors import InputError

EXAMPLE = "\n  task,time,predecessors\n  frame,12,\n  axle,7,frame"
_TOLERATED_FAULTY_ROWS = 2
_MAX_COMPARED = 12  # blocks, each with every other
_SPACES = (SPACE, WIDE_SPACE)


def not_a_table(reason: str = "") -> InputError:
    return InputError(
        "it is not a table of tasks and times, nor JSON, YAML, IN2, .alb, NTIGen or AMPL data. "
        f"A task table has a row per task, like this:{EXAMPLE}" + (f"\nRead as one, {reason}" if reason else "")
    )


def best_block(candidates: list[Candidate]) -> Candidate:
    """The task table among the blocks of a file's sheets. It carries an error if there are several."""
    # Each step narrows the choice, unless it would leave nothing.
    left = _preferring(candidates, lambda each: each.is_timed or {"task", "time"} <= each.roles)
    left = _preferring(left, lambda each: not each.table.sheet.hidden or _gives_way_to_none(each, left))
    left = _without_needless_turns(left)
    left = plausible = _preferring(left, lambda each: not _holds_precedences(each, left))
    left = _preferring(left, lambda each: "time" in each.roles)
    left = _preferring(left, lambda each: "task" in each.roles or each.is_linked)
    left = _preferring(left, lambda each: each.is_linked or not _is_summary(each))
    if "time" not in left[0].roles:
        left = _preferring(left, lambda each: each.size > 1)
        left = _preferring(left, lambda each: each.is_linked)
        left = _preferring(left, lambda each: bool(each.table.header_rows) or each.size == max(c.size for c in left))
    best = max(left, key=lambda each: each.size)
    rivals = [each for each in left if each is not best and not best.is_same_line(each)]
    if not best.is_linked:
        rivals += [each for each in plausible if each not in left and _outweighs_headers(each, best)]
    if rivals and best.is_timed:
        best.error = _several([best, *rivals])
        best.roles.add("time")
    return best


def _preferring(candidates: list[Candidate], holds: Callable[[Candidate], bool]) -> list[Candidate]:
    return [each for each in candidates if holds(each)] or candidates


def _gives_way_to_none(hidden: Candidate, candidates: list[Candidate]) -> bool:
    """A hidden table counts only if all that is visible is some cover sheet."""
    visible = (each for each in candidates if not each.table.sheet.hidden)
    return "time" in hidden.roles and not any("time" in each.roles or each.is_linked for each in visible)


def _without_needless_turns(candidates: list[Candidate]) -> list[Candidate]:
    """A block has a column per task if its first column says so, or if only that way it is a line."""

    def upright_twins(turned: Candidate) -> list[Candidate]:
        numbers = {row.number for row in turned.table.turned_from}
        upright = (each for each in candidates if each.table.sheet is turned.table.sheet and not each.table.turned_from)
        return [each for each in upright if any(row.number in numbers for row in each.table.rows)]

    beaten: list[Candidate] = []
    for turned in (each for each in candidates if each.table.turned_from):
        twins = upright_twins(turned)
        is_named = "time" in turned.roles and len(turned.roles) > 1
        is_only_line = not turned.error and all(each.error and "time" not in each.roles for each in twins)
        is_wide = turned.size >= len(turned.table.headers)
        is_meant = is_named or (is_only_line and is_wide) or (len(twins) == 1 and _lists_its_headers(twins[0]))
        beaten += twins if is_meant else [turned]
    return [each for each in candidates if each not in beaten] or candidates


def _lists_its_headers(upright: Candidate) -> bool:
    """Whether one row names what the header does, as the predecessors do when the header holds the tasks."""
    if "time" in upright.roles or upright.is_linked:
        return False
    names = Names([header for header in upright.table.given_headers if not is_quantity(header)])
    return any(names.share_known(row.filled[1:]) > 1 / 2 for row in upright.table.rows)


def _holds_precedences(candidate: Candidate, candidates: list[Candidate]) -> bool:
    """Pairs of task numbers look like tasks with their times, until they are set beside the true table."""
    if "time" in candidate.roles or len(candidates) > _MAX_COMPARED:
        return False
    for other in candidates:
        if other is not candidate and not other.error:
            with suppress(InputError):
                found = precedences_in(candidate.table, other.names, {})
                if found and found.arcs:
                    return True
    return False


def _is_summary(candidate: Candidate) -> bool:
    """Of stations, shifts or the like, which have times too."""
    return words_of(next(filter(None, candidate.table.given_headers), "")) in ("station", "shift", "operator", "worker")


def _outweighs_headers(other: Candidate, best: Candidate) -> bool:
    """Whether a block with unknown headers is as likely as the one whose header says "time"."""
    is_as_likely = other.is_linked or ("task" not in best.roles and other.size > best.size)
    return is_as_likely and not other.error and other.size >= best.size


def _several(candidates: list[Candidate]) -> InputError:
    titles = list(dict.fromkeys(each.table.sheet.title for each in candidates))
    if len(titles) > 1:
        return InputError(f"the tasks could be on the sheets {enumerated(titles)}. Choose with --sheet NAME.")
    places = " or in ".join(each.table.place for each in candidates[:4])
    return InputError(
        f"the tasks could be in {places}. Make one table of them, or give each a sheet or file of its own."
    )


def best_split(candidates: list[Candidate]) -> Candidate:
    """Among the readings of a text under different separators, given with the likeliest first."""
    left = _preferring(candidates, lambda each: not _leaves_marks_uncut(each))
    left = _preferring(left, lambda each: "time" in each.roles and len(each.roles) > 1)
    most = max(map(_rows_explained, left))
    left = _preferring(left, lambda each: _rows_explained(each) == most)
    lines = [each for each in left if not each.error]
    # Commas and spaces also stand inside cells. Under any other mark, an error is the file's and not the cut's.
    if left[0].error and left[0].is_timed and left[0].table.sheet.separator not in (",", *_SPACES):
        return left[0]
    lines = _preferring(lines, lambda each: each.is_linked)
    if not lines:
        return left[0]
    best = lines[0]
    if "time" not in best.roles and any(_is_other_cut(best, each) for each in lines[1:]):
        best.error = InputError(
            "its columns could be parted by commas or by spaces. Add a header, such as task,time, or a first line sep=,"
        )
        best.roles.add("time")
    return best


def _leaves_marks_uncut(candidate: Candidate) -> bool:
    """Cut at spaces, a file of another separator keeps that in its header, or in the first cells of most rows."""
    table = candidate.table
    uncut = sum(bool(re.search(r"\S[;|]", " ".join(row.cells[:2]))) for row in table.rows)
    is_uncut = 2 * uncut > len(table.rows) or bool(re.search("[,;|]", "".join(table.given_headers)))
    return table.sheet.separator in _SPACES and is_uncut


def _rows_explained(candidate: Candidate) -> int:
    rows = candidate.table.turned_from or candidate.table.rows
    return sum(len(row.filled) > 1 and any(map(is_quantity, row.cells)) for row in rows)


def _is_other_cut(best: Candidate, other: Candidate) -> bool:
    separators = {best.table.sheet.separator, other.table.sheet.separator}
    return "," in separators and bool(separators & set(_SPACES)) and not best.is_same_line(other)


def refusal_of(candidate: Candidate) -> InputError | None:
    """Its error. Where nothing shows that the file is a task table at all, one short message instead of many."""
    error, table = candidate.error, candidate.table
    if "time" in candidate.roles or (error and str(error).startswith(ONLY_PRECEDENCES)):
        return error
    if error is None:
        return None
    if isinstance(error, RowErrors):
        is_flood = error.rows > max(_TOLERATED_FAULTY_ROWS, candidate.size / 3)
        return not_a_table() if is_flood and len(candidate.roles) < 2 else error
    is_headed = bool(table.header_rows) and table.sheet.separator not in _SPACES
    fills_the_sheet = 2 * len(table.sheet_rows) > len(table.sheet.rows)
    is_tabular = fills_the_sheet and 2 * _rows_explained(candidate) > candidate.size
    if is_headed and (len(candidate.roles) > 1 or (is_tabular and (candidate.is_timed or candidate.roles))):
        return error
    return not_a_table(str(error) if candidate.is_timed and is_tabular else "")
