"""Pheromone as a subclass sees it: plain levels, with every argument checked before a kernel meets it."""

import numpy as np
from numpy.typing import ArrayLike

from tsalbp.model.errors import SolverError
from tsalbp.solvers.ants.heuristic import as_numbers, described
from tsalbp.solvers.ants.search import ColonySearch
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.kernels.jit import flat, kernel
from tsalbp.solvers.kernels.pheromone import Pheromone, cell_of, evaporate, open_row
from tsalbp.solvers.kernels.powers import log2

CEILING = 1e20  # to the power of the largest alpha, still far inside a double


class Matrices:
    """The pheromone of a run. No level counts as less than the colony's `floor`."""

    def __init__(self, search: ColonySearch) -> None:
        self._store, self._reads_scale = search.colony.pheromone, search.reads_scale
        self._size, self._counts = search.graph.size, search.matrices

    @property
    def shape(self) -> tuple[int, int, int, int]:
        """Colonies, matrices of each, stations and tasks."""
        return (*self._counts, self._size, self._size)

    def evaporate(self, rate: float) -> None:
        """Multiply every level by ``1 - rate``."""
        evaporate(self._store, _number(rate, 1.0, "evaporate: rate"))
        if not self._reads_scale:
            self._settle(0.0, np.inf)

    def deposit(
        self,
        line: ArrayLike,
        amount: ArrayLike,
        *,
        keep: float = 1.0,
        colony: int | None = None,
        matrix: int | None = None,
    ) -> None:
        """Set each task's cell at its station to ``keep * level + amount``, by default in every matrix."""
        stations, size = as_line(line, self._size), self._size
        if stations is None:
            raise SolverError(f"pheromone.deposit: a line is {size} whole numbers, not {described(line)}")
        amounts = np.full(size, _levels(amount, (size,), "deposit: amount"))
        keep = _number(keep, 1.0, "deposit: keep")
        colonies, matrices = self._counts
        for each in _chosen(colony, colonies, "colony"):
            for which in _chosen(matrix, matrices, "matrix"):
                nest, place = divmod(each * matrices + which, 2)
                highest = lay(self._store, nest, place, stations, keep, amounts)
                if highest < 0:
                    raise SolverError(f"pheromone.deposit: a line's stations must be from 0 to {size - 1}")
                if highest > CEILING:
                    raise SolverError(f"pheromone.deposit: a level rose above {CEILING:g}. Evaporate, or deposit less")

    def clip(self, low: float, high: float) -> None:
        """Bring every level within these bounds."""
        high = _number(high, np.inf, "clip: high")
        self._settle(_number(low, min(high, CEILING), "clip: low"), high)

    def read(self) -> Array:
        """A copy of all levels, indexed by colony, matrix, station and task."""
        store, (colonies, matrices) = self._store, self._counts
        levels, rows = np.empty(self.shape), store.rows[0]
        for index in range(colonies * matrices):
            (nest, place), plane = divmod(index, 2), levels[divmod(index, matrices)]
            plane[:rows] = store.stored[:rows, nest, :, place] * store.scale[place]
            plane[rows:] = store.unopened[place] * store.scale[place]
        return np.maximum(levels, store.floor, out=levels)

    def write(self, levels: ArrayLike) -> None:
        """Set all levels: to one number, or to an array like that of `read`."""
        store, (colonies, matrices) = self._store, self._counts
        checked = _levels(levels, self.shape, "write: levels")
        store.scale[:] = 1.0
        if isinstance(checked, float):
            store.rows[0], store.unopened[:] = 0, max(checked, store.floor)
            return
        open_rows(store, self._size)
        for index in range(colonies * matrices):
            nest, place = divmod(index, 2)
            store.stored[:, nest, :, place] = checked[divmod(index, matrices)]
        self._settle(0.0, np.inf)

    def _settle(self, low: float, high: float) -> None:
        settle(self._store, max(low, self._store.floor), max(high, self._store.floor))


def as_line(value: object, size: int) -> Array | None:
    """A copy in the one type that our kernels are compiled for, or None if it is not a whole number per task."""
    try:
        line = np.asarray(value)
    except (TypeError, ValueError):
        return None
    return line.astype(np.int64) if line.shape == (size,) and line.dtype.kind in "iu" else None


def _number(value: object, most: float, what: str) -> float:
    if not isinstance(value, int | float | np.integer | np.floating) or not 0 <= float(value) <= most:
        shown = value if isinstance(value, np.number) else described(value)
        raise SolverError(f"pheromone.{what} must be a number from 0 to {most:g}, not {shown}")
    return float(value)


def _levels(value: object, shape: tuple[int, ...], what: str) -> float | Array:
    if isinstance(value, int | float | np.number):
        return _number(value, CEILING, what)
    array = as_numbers(value)
    if array is None or array.shape != shape:
        raise SolverError(f"pheromone.{what} must be a number or an array of shape {shape}, not {described(value)}")
    for extreme in (array.min(), array.max()):
        _number(extreme, CEILING, f"{what}: each")
    return array


def _chosen(index: int | None, count: int, what: str) -> range:
    if index is None:
        return range(count)
    if not isinstance(index, int | np.integer) or not 0 <= index < count:
        allowed = f"from 0 to {count - 1}" if count > 1 else "0"
        raise SolverError(f"pheromone.deposit: {what} must be {allowed} in this algorithm, not {index}")
    return range(index, index + 1)


@kernel
def open_rows(pheromone: Pheromone, stations: int) -> None:
    while pheromone.rows[0] < stations:
        open_row(pheromone)


@kernel
def lay(pheromone: Pheromone, nest: int, matrix: int, line: Array, keep: float, amounts: Array) -> float:
    """The highest level that it leaves on the line, or -1 if a station is out of range."""
    stored, scale, highest = flat(pheromone.stored), pheromone.scale[matrix], 0.0
    floor = pheromone.floor / scale
    for task in range(len(line)):
        if not 0 <= line[task] < len(line):
            return -1.0
        if line[task] >= pheromone.rows[0]:
            open_rows(pheromone, line[task] + 1)
        cell = cell_of(pheromone, nest, line[task], task) + matrix
        stored[cell] = max(floor, keep * max(stored[cell], floor) + amounts[task] / scale)
        highest = max(highest, stored[cell] * scale)
        if pheromone.logs.size:
            flat(pheromone.logs)[cell] = log2(stored[cell])
    return highest


@kernel
def settle(pheromone: Pheromone, low: float, high: float) -> None:
    """Fold the scale, which both matrices share, into the cells, and keep them within bounds."""
    stored, logs, scale = flat(pheromone.stored), flat(pheromone.logs), pheromone.scale[0]
    cells = cell_of(pheromone, 0, pheromone.rows[0], 0)
    for cell in range(cells):
        stored[cell] = min(high, max(low, stored[cell] * scale))
    for cell in range(min(cells, pheromone.logs.size)):
        logs[cell] = log2(stored[cell])
    for matrix in range(2):
        pheromone.unopened[matrix] = min(high, max(low, pheromone.unopened[matrix] * scale))
        pheromone.scale[matrix] = 1.0
