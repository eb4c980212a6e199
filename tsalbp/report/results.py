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
        statuses = self._data.cells["status"]
        return f"<Results in {self.folder}: {(statuses == 'done').sum()} of {len(statuses)} runs done>"

    @cached_property
    def runs(self) -> pl.DataFrame:
        """The stored runs that the study asks for, done or failed. They are read when first asked for."""
        return self._data.whole_runs()

    @cached_property
    def _contents(self) -> Contents:
        return Contents(self._data)

    @cached_property
    def tables(self) -> dict[str, pl.DataFrame]:
        """Every table of the report, under the name of its CSV file."""
        return {name: table.frame for name, table in self._contents.tables.items()}


def contents_of(results: Results) -> Contents:
    return results._contents
