"""Results: a results folder, opened."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.report.contents import Contents


class Results:
    """`tsalbp.open_results` makes one. Opening reads data only; it runs nothing that is in the folder."""

    def __init__(self, folder: Path, overrides: Sequence[str] = ()) -> None:
        self.folder = folder
        self._data = Data(folder, overrides)

    def __repr__(self) -> str:
        return f"<Results in {self.folder}: {len(self._data.done)} of {len(self._data.cells)} runs done>"

    @cached_property
    def runs(self) -> pl.DataFrame:
        """The stored runs that the study asks for, done or failed."""
        stored = self._data.cells.filter(pl.col("status") != "missing")
        stored = pl.concat([stored, self._data.trials], how="diagonal")
        return stored.drop("cell", "contender", "case", "deterministic", "version", "doubt")

    @cached_property
    def _contents(self) -> Contents:
        return Contents(self._data)

    @cached_property
    def tables(self) -> dict[str, pl.DataFrame]:
        """Every table of the report, under the name of its CSV file."""
        return {name: table.frame for name, table in self._contents.tables.items()}


def contents_of(results: Results) -> Contents:
    return results._contents
