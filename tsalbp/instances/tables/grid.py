"""A sheet as rows of text, with what a workbook knows about its cells."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from tsalbp.model.errors import InputError

MAX_ROWS = 200_000
MAX_COLUMNS = 2_000
_SHOWN = 40  # characters of a cell in a message
_INVISIBLE = re.compile("[\u200b\ufeff]")
# An apostrophe is how spreadsheets, and we, keep text from being a formula.
_GUARDED = re.compile(r"'[=+\-@\d]")


class Flawed(str):
    """A cell that has no usable value, such as a formula that was never computed."""

    complaint: str
    """What the cell is and how to mend it, to follow "the time is"."""

    @classmethod
    def of(cls, text: str, complaint: str) -> "Flawed":
        cell = cls(text)
        cell.complaint = complaint
        return cell


class FromAbove(str):
    """The text of a merged cell, in a row below its first."""


class FromLeft(str):
    """The text of a merged cell, in a column right of its first."""


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        """The cells that hold anything; a merged one counts once."""
        return [cell for cell in self.cells if cell and not isinstance(cell, FromLeft)]

    def within(self, columns: set[int]) -> "Row":
        """With the other columns blank, so that each cell keeps its place."""
        return trimmed(self.number, [cell if column in columns else "" for column, cell in enumerate(self.cells)])


@dataclass(frozen=True, eq=False)
class Sheet:
    title: str
    """Empty for a text file."""
    rows: list[Row]
    """Those that hold anything."""
    separator: str = ""
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    struck_rows: frozenset[int] = frozenset()
    """Those with a cell that is struck through."""


def cleaned(text: str) -> str:
    cell = " ".join(_INVISIBLE.sub("", text).replace("\n", ";").split())
    return cell[1:] if _GUARDED.match(cell) and cell[-1] != "'" else cell


def trimmed(number: int, cells: list[str]) -> Row:
    while cells and not cells[-1]:
        cells.pop()
    if cells and (number > MAX_ROWS or len(cells) > MAX_COLUMNS):
        raise InputError(f"it has more than {MAX_ROWS:,} rows or {MAX_COLUMNS:,} columns.")
    return Row(number, cells)


def runs_of(rows: Iterable[Row]) -> list[list[Row]]:
    """The stretches of rows that have no blank row between them."""
    runs: list[list[Row]] = []
    for row in rows:
        if not runs or row.number > runs[-1][-1].number + 1:
            runs.append([])
        runs[-1].append(row)
    return runs


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= _SHOWN else f'"{text[:_SHOWN]}..."'


def span(rows: list[Row], noun: str = "row") -> str:
    first, last = rows[0].number, rows[-1].number
    return f"{noun} {first}" if first == last else f"{noun}s {first} to {last}"


def enumerated(items: list[str], most: int = 30) -> str:
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")
