"""The fronts of many runs, in one array."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np
import polars as pl

from tsalbp.analysis.indicators import Points

T = TypeVar("T")
_REMEMBERED = 10_000  # fronts


def remembering(function: Callable[[Points], T]) -> Callable[[Points], T]:
    """The same function, called once for equal fronts of one problem."""
    known: dict[bytes, T] = {}

    def remembered(front: Points) -> T:
        if (key := front.tobytes()) not in known:
            if len(known) == _REMEMBERED:
                known.clear()
            known[key] = function(front)
        return known[key]

    return remembered


class Fronts:
    """Like a list of arrays, whose objects would take several times the room of a small front's numbers."""

    def __init__(self, values: Points, starts: Points, ends: Points) -> None:
        self._values, self._starts, self._ends = values, starts, ends

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, run: int) -> Points:
        return self._values[self._starts[run] : self._ends[run]]

    def __iter__(self) -> Iterator[Points]:
        return (self._values[start:end] for start, end in zip(self._starts.tolist(), self._ends.tolist()))

    def union(self) -> Points:
        """All points, run by run."""
        sizes = self._ends - self._starts
        return self._values[np.repeat(self._ends - np.cumsum(sizes), sizes) + np.arange(sizes.sum())]


class PointsByCell:
    """Some columns of a frame that is sorted by cell."""

    def __init__(self, points: pl.DataFrame, columns: list[str]) -> None:
        self._values = points.select(columns).to_numpy().astype(np.float64, copy=False)
        self._owners = points["cell"].to_numpy()

    def of(self, cells: pl.Series) -> Fronts:
        wanted = cells.to_numpy()
        return Fronts(self._values, self._owners.searchsorted(wanted), self._owners.searchsorted(wanted, "right"))
