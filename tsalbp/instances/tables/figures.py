"""Telling by their numbers which rows are no tasks: sums of sections, and figures of the line below the last task.

No one sign is enough, as a task may happen to take as long as two others. The signs are: a row's time is worked out
from the others; it lacks the number or code that they have; no precedence names it; and the table's own total adds
up only without it.
"""

import re
from collections.abc import Callable, Iterable
from itertools import takewhile

from tsalbp.instances.tables.blocks import Table
from tsalbp.instances.tables.grid import Row, enumerated, quoted
from tsalbp.instances.tables.headers import role_of
from tsalbp.instances.tables.numbers import decimals_of, is_sum, numbers_in
from tsalbp.instances.tables.summaries import form_of, is_figure_label, mentions_figure, states_total
from tsalbp.model.errors import InputError

_CODE = re.compile(r"\W?[^\W\d_]{0,3}[_-]?\d[\w.-]*|[^\W\d_][.)]?")
_ALPHABET = 26  # after so many tasks, letters come in twos
_OUTLINE = re.compile(r"(\w+(?:[.-]\w+)*)[.-]\w+")
_FEWEST_BEHIND_A_SUM = 4  # of fewer tasks, one may well take as long as the others together
_FOOTER = "what stands there looks like figures of the line, and not like tasks"
_MOST_FIGURES = 10  # that are sought below tasks whose names are words
_MOST_SECTIONS = 100  # that one sum is sought to span


class Figures:
    def __init__(
        self, table: Table, rows: list[Row], task: int | None, time: int, is_linked: Callable[[Row], bool]
    ) -> None:
        """`rows` are those of the table that look like tasks."""
        self._table, self._rows, self._task, self._time_column = table, rows, task, time
        self._linked = {row.number for row in rows if is_linked(row)}
        times = numbers_in(table.given_header(time), table.cells(time))
        self._times = {row.number: time for row, time in zip(table.rows, times)}
        self._decimals = max((decimals_of(self._time(row)) for row in rows), default=0)
        self._code_column, self._uncoded = self._codes()
        self.notes: list[str] = []
        self.tasks = self._sifted(rows)

    def _sifted(self, rows: list[Row]) -> list[Row]:
        if len(rows) > 2 and not self._adds_up(rows):
            rows = self._without_outline_parents(rows)
            rows = self._without_section_sums(rows)
            rows = rows if self._adds_up(rows) else self._without_footer(rows)
        self._note_total(rows)
        return rows

    def _time(self, row: Row) -> float:
        return self._times[row.number]

    def _sum(self, rows: Iterable[Row]) -> float:
        return sum(map(self._time, rows))

    def _is_sum(self, row: Row, terms: list[Row]) -> bool:
        return is_sum(self._time(row), self._sum(terms), len(terms), self._decimals)

    def _label(self, row: Row) -> str:
        return (self._task is not None and row.cell(self._task)) or row.filled[0]

    def _place(self, row: Row) -> str:
        return f"{self._table.noun} {row.number}: {quoted(self._label(row))}"

    def _labels(self, rows: list[Row]) -> str:
        return enumerated([quoted(self._label(row)) for row in rows], 5)

    def _dropping(self, rows: list[Row], others: list[Row], why: str) -> list[Row]:
        if others:
            self.notes.append(f"left out {self._labels(others)}: {why}.")
        return _without(rows, others)

    # The tasks' numbers.

    def _label_columns(self) -> list[int]:
        """The column of the tasks, and those before it that may number them."""
        if self._task is None:
            return []
        before = (column for column in self._table.filled_columns if column < min(self._task, self._time_column))
        return [self._task, *(c for c in before if role_of(self._table.given_header(c)) in (None, "task"))]

    def _codes(self) -> tuple[int | None, set[int]]:
        """The column that numbers or letters the tasks, and the rows to which it gives no such code."""
        for column in self._label_columns():
            cells = [row.cell(column) for row in self._rows]
            coded = [_is_code(cell) or (len(cells) > _ALPHABET and len(cell) == 2) for cell in cells]
            codes = [cell for cell, is_coded in zip(cells, coded) if is_coded]
            is_usual = 2 * len(codes) > len(cells) or (bool(self._linked) and all(coded[: max(len(codes), 3)]))
            if is_usual and len(set(codes)) == len(codes) > 1:
                return column, {row.number for row, is_coded in zip(self._rows, coded) if not is_coded}
        return None, {row.number for row in self._rows if self._task is not None and not row.cell(self._task)}

    def _is_odd(self, row: Row) -> bool:
        return row.number in self._uncoded and row.number not in self._linked

    # The total that the table states.

    def _totals(self, tasks: list[Row]) -> list[Row]:
        return [row for row in _without(self._table.rows, tasks) if self._time(row) and states_total(row)]

    def _adds_up(self, tasks: list[Row]) -> bool:
        """To one total, or to those of all sections together."""
        stated = [self._time(row) for row in self._totals(tasks)]
        total = self._sum(tasks)
        return any(is_sum(each, total, len(tasks), self._decimals) for each in (*stated, sum(stated)))

    def _note_total(self, tasks: list[Row]) -> None:
        totals = self._totals(tasks)
        if not tasks or not totals or self._adds_up(tasks) or not all(row.cell(self._time_column) for row in tasks):
            return
        outside = [row for row in totals if not tasks[0].number < row.number < tasks[-1].number]
        sums = {row.number for row in self._section_sums(sorted([*tasks, *totals]), lambda row: row in totals, 1)}
        if wrong := [row for row in outside if row.number not in sums]:
            self.notes.append(
                f"{self._table.noun} {wrong[-1].number} gives the total as {wrong[-1].cell(self._time_column)}, but "
                f"the {len(tasks):,} tasks that were read add up to {self._sum(tasks):.10g}. Check which is right."
            )

    # Sums among the tasks.

    def _without_outline_parents(self, rows: list[Row]) -> list[Row]:
        """Row 2 holds the sum of 2.1 and 2.2."""
        for column in self._label_columns():
            children: dict[str, list[Row]] = {}
            for row in rows:
                if (parts := _OUTLINE.fullmatch(row.cell(column))) and not parts[0].endswith(".0"):
                    children.setdefault(parts[1], []).append(row)
            families = [(row, children.get(row.cell(column).removesuffix(".0").rstrip("."), [])) for row in rows]
            sums = [(row, own) for row, own in families if own and self._is_sum(row, own)]
            if any(len(own) > 1 for _, own in sums):
                parents = [row for row, _ in sums]
                if named := [row for row in parents if row.number in self._linked]:
                    raise InputError(
                        f"{self._place(named[0])} holds the sum of the rows numbered under it, yet it has precedences. "
                        "Give these to its parts and remove it, or number it otherwise if it is a task."
                    )
                return self._dropping(rows, parents, "each holds the sum of the rows numbered under it")
        return rows

    def _section_sums(self, rows: list[Row], may_be_sum: Callable[[Row], bool], fewest: int) -> list[Row]:
        """Those that hold the sum of the rows before them, back to the start, an earlier sum or a gap."""
        sums: list[Row] = []
        total, terms = 0.0, 0
        starts = {terms: total}
        for before, row in zip([*rows[:1], *rows], rows):
            spans = ((total - start, terms - at) for at, start in starts.items() if terms - at >= fewest)
            is_one = may_be_sum(row) and any(is_sum(self._time(row), *span, self._decimals) for span in spans)
            if (is_one or abs(row.number - before.number) > 1) and len(starts) < _MOST_SECTIONS:
                starts[terms] = total
            if is_one:
                sums.append(row)
            else:
                total, terms = total + self._time(row), terms + 1
        return sums

    def _without_section_sums(self, rows: list[Row]) -> list[Row]:
        """A section's sum stands below it, or in its heading."""
        why = "each holds the sum of its section"
        orders = (rows, rows[::-1])
        for may_be_sum in (self._is_odd, lambda row: row.number not in self._linked):
            for order in (order for order in orders if self._section_sums(order, may_be_sum, 2)):
                for sums in (self._section_sums(order, may_be_sum, fewest) for fewest in (2, 1)):
                    if self._adds_up(_without(rows, sums)):
                        return self._dropping(rows, sorted(sums), f"{why}, and the total adds up only so")
        order = max(orders, key=lambda order: len(self._section_sums(order, self._is_odd, 2)))
        if sums := self._section_sums(order, self._is_odd, 2):
            is_footer = all(map(self._is_odd, rows[rows.index(min(sums)) :]))
            if not is_footer:
                return self._dropping(
                    rows, sorted(self._section_sums(order, self._is_odd, 1)), f"{why}, and has no number"
                )
        elif self._code_column is None:
            self._doubt_sections(orders)
        return rows

    def _doubt_sections(self, orders: Iterable[list[Row]]) -> None:
        """Nothing but the times shows that the whole table is sections with their sums."""
        for order in orders:
            sums = self._section_sums(order, lambda row: row.number not in self._linked, 2)
            if len(sums) > 1 and sums[-1] is order[-1] and self._is_half(sums, order):
                doubt = (
                    f"{self._labels(sorted(sums))} each take as long as the rows of their section together. If they "
                    'are sums, call each "Subtotal"; if they are tasks, add a row "Total" with the sum of all.'
                )
                if self._linked or len(sums) > 2:
                    raise InputError(doubt)
                self.notes.append(doubt)
                return

    def _is_half(self, sums: list[Row], rows: list[Row]) -> bool:
        return is_sum(self._sum(sums), self._sum(rows) - self._sum(sums), len(rows), self._decimals)

    # Figures below the tasks.

    def _statistic(self, row: Row, tasks: list[Row]) -> str | None:
        """What the row's time is to those of the tasks."""
        time, times = self._time(row), [self._time(task) for task in tasks]
        if len(tasks) < 2 or not time:
            return None
        if self._is_sum(row, tasks):
            return "sum"
        if len(set(times)) == 1:
            return None
        mean = sum(times) / len(times)
        is_mean = abs(time - mean) <= min(0.5 / 10 ** decimals_of(time), 0.01 * mean) + 1e-6
        return "mean" if is_mean else "maximum" if time == max(times) else "count" if time == len(times) else None

    def _is_no_accident(self, row: Row, tasks: list[Row]) -> bool:
        """Whether it holds their sum, or a mean with more decimals than any of them has."""
        kind = self._statistic(row, tasks)
        decimals = max(decimals_of(self._time(task)) for task in tasks)
        return kind == "sum" or (kind == "mean" and decimals_of(self._time(row)) > decimals)

    def _without_footer(self, rows: list[Row]) -> list[Row]:
        start = len(rows) - len(list(takewhile(self._is_odd, reversed(rows))))
        if 1 < start < len(rows):
            return self._without_odd_footer(rows[:start], rows[start:])
        unlinked = list(takewhile(lambda row: row.number not in self._linked, reversed(rows[2:][-_MOST_FIGURES:])))
        for start in range(len(rows) - len(unlinked), len(rows)):
            if self._begins_footer(rows[:start], rows[start:]):
                return self._dropping(rows, rows[start:], _FOOTER)
        return rows

    def _without_odd_footer(self, tasks: list[Row], tail: list[Row]) -> list[Row]:
        """Rows that lack the tasks' code, and that no precedence names. From the first figure on, all are figures."""

        def is_figure(row: Row) -> bool:
            return bool(mentions_figure(self._label(row)) or self._statistic(row, tasks) or self._adds_up(tasks))

        def may_be_task(row: Row) -> bool:
            is_telling = is_figure_label(self._label(row)) or self._is_no_accident(row, tasks)
            return not is_telling and (self._is_filled_like(row, tasks) or not is_figure(row))

        doubtful = list(takewhile(may_be_task, tail))
        rows = self._dropping([*tasks, *tail], tail[len(doubtful) :], _FOOTER)
        timed = [row for row in doubtful if self._time(row) and self._task is not None and row.cell(self._task)]
        if not timed or self._adds_up(rows):
            return rows
        doubt = f"{self._place(timed[0])} lacks the number or code that the tasks above have"
        is_uniform = len({form_of(self._label(row)) if len(self._label(row)) > 1 else "0" for row in tasks}) == 1
        if (
            self._linked
            and self._code_column == self._task
            and is_uniform
            and not self._is_filled_like(timed[0], tasks)
        ):
            raise InputError(
                f"{doubt}, and no precedence names it. If it is a task, name it like the others; if it is a figure of "
                "the line, remove it."
            )
        self.notes.append(f"{doubt}. Read {self._labels(timed)} all the same: remove what is no task.")
        return rows

    def _is_filled_like(self, row: Row, tasks: list[Row]) -> bool:
        """Whether it has more than a name and a time, such as a description, wherever all tasks have some."""
        others = (c for c in self._table.filled_columns if c not in (self._task, self._code_column, self._time_column))
        label = self._label(row)
        usual = [c for c in others if row.cell(c) != label and all(task.cell(c) for task in tasks)]
        return bool(usual) and all(map(row.cell, usual))

    def _begins_footer(self, tasks: list[Row], tail: list[Row]) -> bool:
        """Where names do not set figures apart from tasks, it takes two signs. One is a reason to ask."""
        first, label = tail[0], self._label(tail[0])
        if self._code_column is not None and not self._is_odd(first) and len(tail) > 1:
            return False
        kinds = [self._statistic(row, tasks) for row in tail]
        is_named = is_figure_label(label)
        is_rare = len(tasks) > 2 and self._is_no_accident(first, tasks)
        are_several = len(set(kinds) - {None}) > 1 if self._linked else kinds[:2] in (["sum", "mean"], ["mean", "sum"])
        is_followed = are_several or any(is_figure_label(self._label(row)) for row in tail[1:2])
        if (is_named and kinds[0]) or (is_followed and (is_named or is_rare)):
            return True
        if is_named and self._time(first) and not self._is_filled_like(first, tasks):
            raise InputError(
                f"{self._place(first)} may be a figure of the line. If so, remove it; if it is a task, rename it."
            )
        is_last = len(tail) == 1
        if kinds[0] == "sum" and (is_last or len(tasks) >= _FEWEST_BEHIND_A_SUM):
            doubt = f"takes as long as all {'other tasks' if is_last else 'tasks above it'} together"
            if len(tasks) >= _FEWEST_BEHIND_A_SUM and self._code_column is None and (is_last or self._linked):
                raise InputError(
                    f'{self._place(first)} {doubt}. If it is their sum, call it "Total"; if not, move it up.'
                )
            self.notes.append(f'{quoted(label)} {doubt}. If it is their sum and no task, call it "Total".')
        elif kinds[0] in ("mean", "maximum") and all(kinds) and self._code_column is None and len(tasks) > 2:
            self.notes.append(f"took {quoted(label)} for a task, though its time is the {kinds[0]} of those above it.")
        return False


def _is_code(cell: str) -> bool:
    """Such as 7, 2.1, B, OP10 or "task 3", but not "screw 3"."""
    return bool(_CODE.fullmatch(cell)) or (cell[-1:].isdecimal() and role_of(cell) == "task")


def _without(rows: list[Row], others: list[Row]) -> list[Row]:
    numbers = {row.number for row in others}
    return [row for row in rows if row.number not in numbers]
