"""Precedences as a matrix: a row and a column per task, and a mark where one comes before the other."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from tsalbp.instances.tables.blocks import Table
from tsalbp.instances.tables.grid import Row, quoted
from tsalbp.instances.tables.headers import ARC_ROLES, pair_columns, role_of
from tsalbp.instances.tables.links import Arc, Faults, role_by_order
from tsalbp.instances.tables.values import Names, is_none, key_of, require_sound
from tsalbp.model.errors import InputError, require

MATRIX = "matrix"
"""Stands for the header in `--column predecessors=matrix`."""
_MARKS = {"1", "x", "×", "✓", "✔", "√", "*", "•", "●", "y", "yes", "true", "ja", "si", "sí", "oui"}
_BLANKS = {"0", "n", "false", "nein", "non"}
_FEWEST_UNLABELLED = 3


class Matrix(NamedTuple):
    columns: dict[int, int]
    """The task of each of its columns."""
    is_headed: bool
    """Whether its headers name the tasks. If not, its columns are in the tasks' order."""

    def arcs(self, rows: list[tuple[int, Row]], names: Names, role: str | None, noun: str) -> tuple[list[Arc], str]:
        """From each row with its task. Also gives a note on the way in which it was read."""
        marked = self._marked(rows, names, noun)
        # Some fill the diagonal to guide the eye.
        if sum(task == other for task, other in marked) == len(self.columns):
            marked = [(task, other) for task, other in marked if task != other]
        role = role or role_by_order(marked)
        if marked and role is None:
            raise InputError(
                "its matrix has marks on both sides of the diagonal, so it may be read either way. Say whether a "
                f"task's row marks its successors (--column successors={MATRIX}) or predecessors={MATRIX}."
            )
        other_role = ARC_ROLES[role == "predecessors"]
        note = (
            f"read the matrix so that a task's {noun} marks its {role or 'successors'} "
            f"(--column {other_role}={MATRIX} reads it the other way)."
        )
        return marked if role == "successors" else [(other, task) for task, other in marked], note

    def _marked(self, rows: list[tuple[int, Row]], names: Names, noun: str) -> list[Arc]:
        faults, marked = Faults(noun), []
        for task, row in rows:
            for column, other in self.columns.items():
                cell = row.cell(column)
                if _is_mark(cell):
                    marked.append((task, other))
                elif not _is_blank(cell):
                    what = f'the matrix cell under "{names.names[other]}"'
                    with faults.at(row.number):
                        require_sound(cell, what)
                        raise InputError(f"{what} is {quoted(cell)}. Write 1 or x for a precedence, else 0 or nothing.")
        faults.raise_any()
        return marked


def matrix_in(table: Table, names: Names, free: list[int]) -> Matrix | None:
    """Among the `free` columns: those that are headed by the tasks, or else a square of marks."""
    headed = {column: names.place(table.given_header(column)) for column in free}
    columns = {column: task for column, task in headed.items() if task is not None}
    if len(columns) > max(1, len(names) / 2) and _holds_marks(table, list(columns)):
        for column in free:
            is_amid = min(columns) - 1 <= column <= max(columns) + 1 and column not in columns
            if is_amid and len(columns) < len(names) and any(map(_is_mark, table.cells(column))):
                require(not _holds_marks(table, [column]), f"its matrix has {quoted(table.headers[column])}, no task.")
        require(len({*columns.values()}) == len(columns), "its matrix has two columns for one task. Remove one.")
        return Matrix(columns, is_headed=True)
    if len(names) < _FEWEST_UNLABELLED or len(table.rows) != len(names) or len(free) < len(names):
        return None
    square = [column for column in free if _may_stand_for_a_task(table.given_header(column))]
    square = [c for c in square if all(_is_mark(cell) or _is_blank(cell) for cell in table.cells(c))]
    is_square = len(square) == len(names) and square[-1] - square[0] == len(names) - 1
    if is_square and any(_is_mark(row.cell(column)) for row in table.rows for column in square):
        return Matrix({column: task for task, column in enumerate(square)}, is_headed=False)
    return None


def stated_role(chosen: Mapping[str, str], corner: str = "") -> str | None:
    """What a row marks, by the user's word or by a corner cell such as "from/to"."""
    if role := next((role for role in ARC_ROLES if chosen.get(role) == MATRIX), None):
        return role
    sides = re.split(r"[/\\]", corner)
    if len(sides) != 2:
        return None
    if pair := pair_columns(sides):
        return "successors" if pair == (0, 1) else "predecessors"
    return role if (role := role_of(sides[1])) in ARC_ROLES else None


def _may_stand_for_a_task(header: str) -> bool:
    """T1 does, though T alone is a time."""
    return role_of(header) in (None, "task") or bool(re.fullmatch(r"\w\d+", header))


def _is_mark(cell: str) -> bool:
    return key_of(cell) in _MARKS


def _is_blank(cell: str) -> bool:
    # A signed matrix marks with -1, which in a list means none.
    return key_of(cell) in _BLANKS or (is_none(cell) and cell != "-1")


def _holds_marks(table: Table, columns: list[int]) -> bool:
    cells = [row.cell(column) for row in table.rows for column in columns]
    fitting = sum(_is_mark(cell) or _is_blank(cell) or cell == "-1" for cell in cells)
    return any(map(_is_mark, cells)) and fitting >= len(cells) / 2
