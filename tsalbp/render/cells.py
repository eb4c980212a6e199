"""Tables as rows of text, and as CSV files."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import polars as pl

from tsalbp.render.text import FORMULA_START, printable

WIDE = 9  # columns
CSV_ROWS = 50_000  # at a time


Label = Callable[[str], str]
"""From an algorithm's name to how it is printed."""


class Grid(NamedTuple):
    header: list[str]
    rows: list[list[str]]
    numeric: list[bool]


def _number(value: float, decimals: int) -> str:
    """A value too small for its column's decimals, such as a swept 0.0001, is not shown as zero."""
    return f"{value:.2g}" if value and not round(value, decimals) else f"{value:.{decimals}f}"


def _texts(column: pl.Series, label: Label) -> list[str]:
    values: list[Any] = column.to_list()
    if column.dtype.is_float():
        finite = [abs(value) for value in values if value is not None and math.isfinite(value)]
        most = 0 if max(finite, default=0) >= 1000 else 2 if max(finite, default=0) >= 10 else 3
        decimals = next((d for d in range(most) if all(abs(v - round(v, d)) < 1e-9 for v in finite)), most)
        return ["" if value is None or math.isnan(value) else _number(value, decimals) for value in values]
    if column.name == "error":  # the traceback under its first row needs a listing, not a cell
        values = [value and value.partition("\n")[0] for value in values]
    named = column.name in ("algorithm", "versus")
    words = {None: "", True: "yes", False: "no"} if column.dtype == pl.Boolean else {None: ""}
    return [words[v] if v in words else printable(label(v) if named else str(v)) for v in values]


def grid_of(frame: pl.DataFrame, label: Label = str) -> Grid:
    """Columns with no value are left out."""
    columns = [column for column in frame if column.count()]
    rows = [list(row) for row in zip(*(_texts(column, label) for column in columns))]
    return Grid([printable(c.name.replace("_", " ")) for c in columns], rows, [c.dtype.is_numeric() for c in columns])


def narrowed(frame: pl.DataFrame, label: Label = str) -> tuple[pl.DataFrame, str]:
    """A wide table without the columns that never vary, and a sentence that gives their values."""
    same = [column.name for column in frame if column.n_unique() == 1 and column.count()]
    if len(frame) < 2 or frame.width <= WIDE or not 0 < len(same) < frame.width:
        return frame, ""
    header, (values,), _ = grid_of(frame.select(same).head(1), label)
    return frame.drop(same), f"In every row: {', '.join(map(' '.join, zip(header, values)))}."


def csv_pieces(frame: pl.DataFrame) -> Iterator[bytes]:
    """The file in pieces, since a table may have a row for each of a million runs."""
    texts = pl.col(pl.String)
    inert = (
        pl.when(texts.str.contains(r"^-[0-9]+(\.[0-9]+)?$"))
        .then(texts)
        .otherwise(texts.str.replace(FORMULA_START, "'$1"))
    )
    for start in range(0, len(frame) or 1, CSV_ROWS):
        yield frame.slice(start, CSV_ROWS).with_columns(inert).write_csv(include_header=not start).encode()
