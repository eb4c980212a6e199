"""What a report is made of."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

import polars as pl

if TYPE_CHECKING:  # tables alone should not wait for matplotlib
    from matplotlib.figure import Figure as Canvas
else:
    Canvas = object


class Cell(NamedTuple):
    text: str
    bold: bool = False
    mark: str = ""
    """One of + - = after the text."""


class Layout(NamedTuple):
    """A table as a journal prints it. Its first column names the rows, and the others hold numbers."""

    name: str
    title: str
    header: list[str]
    rows: list[list[Cell]]
    footer: list[str]
    note: str


@dataclass(frozen=True)
class Table:
    name: str
    """Its file name."""
    title: str
    frame: pl.DataFrame
    note: str = ""
    shown: bool = True
    """False for a table that is for programs, and only linked from the page."""
    headline: tuple[str, ...] = ()
    """The few columns that the terminal shows, if the table is a study's main result."""
    findings: tuple[str, ...] = ()
    """What it shows, in sentences for the top of the report."""
    always: bool = False
    """It exists even without rows, as programs count on it."""
    layouts: Callable[[], Iterable[Layout]] = tuple
    """What the page and LaTeX show in place of the frame, which the CSV keeps."""


@dataclass(frozen=True)
class Figure:
    name: str
    caption: str
    draw: Callable[[Canvas], None]
    size: tuple[float, float] = (7.5, 3.6)
    prominence: int = 0
    """The report opens with the first figure of the highest."""


class Mark(NamedTuple):
    sign: str
    style: str
    small_print: Sequence[str]
    tip: str


class Matrix(NamedTuple):
    """A mark for each two names. Its table has the signs alone, for a paper."""

    title: str
    names: list[str]
    marks: list[list[Mark | None]]
    note: str
    table: Table
    unfolded: bool


class Paragraph(NamedTuple):
    text: str
    heading: str = ""


class Listing(NamedTuple):
    title: str
    text: str


Exhibit = Figure | Matrix | Paragraph | Listing
Place = IntEnum("Place", "OPENING RANKS TESTS FRONTS EFFORT CLOSING")


@dataclass(frozen=True)
class Section:
    """It is left out if none of its tables has a row."""

    title: str
    place: Place
    tables: Sequence[Table]
    exhibits: Callable[[dict[str, Table]], Iterable[Exhibit]] = lambda tables: ()
    """Called only for the page, with those of its tables that exist."""
    findings: Sequence[str] = ()
    warnings: Sequence[str] = ()
