"""The packing program: the linear program of bin packing in time and area, with conflicts, by column generation.

Its duals are a weight per task. Pricing then finds a true capacity for them, so no bound rests on floating point.
"""

import numpy as np

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.bounds.functions import Bound, Station
from tsalbp.solvers.beam.kernel.pricing import Knapsack, price
from tsalbp.solvers.beam.kernel.row import STATION
from tsalbp.solvers.beam.kernel.simplex import Basis, Pool, pivot_on, restart

MAX_TASKS = 2000  # the inverse is dense, and the weights of all tasks must add up within 32 bits
GRID = 1024  # the most cells of a surrogate limit. Larger sizes are rounded down, so any capacity will do
TOLERANCE = 20  # of a weight. A load that is no heavier than a station by this owes it to rounding
NODES_PER_TASK, NODE_FACTOR, MAX_NODES = 6, 4, 200_000  # per first task in pricing; more once those find nothing
SETTLED = 0.03  # stations. Once the estimate is so near the optimum, only deeper pricing can raise the bound
SMOOTHING = 0.7  # the share of the best duals so far in those that are priced, which keeps them from swinging
LOADS_PER_TASK, ENTRIES_PER_LOAD = 10, 16  # room in the pool
PIVOT_WORK, ROUND_WORK = 250_000, 2000  # the most for the pivots of a round, and the work charged for its Python
CLOSE_ENOUGH = 0.002  # stations
ABSENT = 1e-5  # the demand of a placed task. It is not 0, so that its weight rises as far as it can, for other states


class PackingProgram:
    def __init__(self, times: Array, areas: Array, station: Station, conflicts: Array, duals: Array) -> None:
        """`duals` are the best weights so far, in stations."""
        size, time = len(times), station.cycle_time * station.crew
        surrogates = [_on_grid(times, time)]
        if station.area:
            surrogates.append(_on_grid(areas, station.area))
            (by_time, time_cells), (by_area, area_cells) = surrogates
            surrogates.append(_on_grid(by_time * area_cells + by_area * time_cells, 2 * time_cells * area_cells))
        sizes, limits = map(np.array, zip(*surrogates))
        most, path = np.empty((len(limits), size + 1, limits.max() + 1), np.int32), np.zeros((3, size + 3), np.int64)
        self._knapsack = Knapsack(times, areas, time, station.area, conflicts, sizes, limits, most, path)
        self._basis = Basis(np.empty((size, size)), *np.empty((3, size)))
        loads = LOADS_PER_TASK * size
        starts, tasks = np.zeros(loads + 1, np.int32), np.zeros(ENTRIES_PER_LOAD * loads, np.int32)
        self._pool = Pool(np.zeros(1, np.int64), starts, tasks)
        self._noise = 1 + ABSENT * np.random.default_rng(0).random(size)  # against cycling
        self.begin(np.ones(size, np.bool_), duals)

    def begin(self, to_place: Array, duals: Array) -> None:
        """Start on these tasks, from duals under which no load outweighs 1. The loads found so far are kept."""
        self._to_place, self._demands = to_place, self._noise * np.where(to_place, 1, ABSENT)
        restart(self._basis, self._demands)
        self.duals, self.best = duals, Bound(np.zeros(len(duals), np.int64), STATION)
        self.lower, self.upper = float(duals[to_place].sum()), float(to_place.sum())
        """In stations. The program's optimum lies between, and `best` proves the lower, once a round has raised it."""
        self.estimate = self.lower
        """What `duals` would prove if pricing has missed no heavier load."""
        self._has_new_loads, self._nodes = True, NODES_PER_TASK * len(duals)
        self.is_solved, self._smoothing, self._is_pool_spent = False, SMOOTHING, not self._pool.size[0]

    def round(self) -> int:
        """Price if no load in the pool gains, and pivot. Gives the work."""
        work = self._price() if self._is_pool_spent else 0
        pivots, self._is_pool_spent = pivot_on(self._basis, self._pool, PIVOT_WORK)
        upper = float(self._basis.duals @ self._demands)
        if work and self._is_pool_spent:
            is_stuck = upper > self.upper - 1e-12 and not self._has_new_loads
            is_spent, self._smoothing = is_stuck and not self._smoothing, 0 if is_stuck else SMOOTHING
            if self.estimate > self.lower and (is_spent or upper - self.estimate < SETTLED):
                self._nodes, self.estimate = self._nodes * NODE_FACTOR, self.lower
                self.is_solved = self._nodes > MAX_NODES
            else:
                self.is_solved = is_spent
        self.upper = upper
        self.is_solved |= upper - self.lower < CLOSE_ENOUGH
        return work + pivots + ROUND_WORK

    def _price(self) -> int:
        self._make_room()
        own = np.nan_to_num(self._basis.duals).clip(0, 1)
        weights = ((own + self._smoothing * (self.duals - own)) * STATION).astype(np.int64)
        order, first = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)], self._pool.size[0]
        capacity, heaviest, work = price(self._knapsack, order, weights, STATION + TOLERANCE, self._nodes, self._pool)
        total = int(weights[self._to_place].sum())
        if total / capacity > self.lower:
            self.lower, self.best = total / capacity, Bound(weights, capacity)
        if total / heaviest > self.estimate:
            self.estimate, self.duals = total / heaviest, weights / heaviest
        starts = self._pool.starts[first : self._pool.size[0] + 1]
        worths = np.add.reduceat(own[self._pool.tasks[: starts[-1]]], starts[:-1])
        self._has_new_loads = bool((worths > 1 + TOLERANCE / STATION / 2).any())
        return work + 1

    def _make_room(self) -> None:
        """Drop the older half of a pool that is nearly full. The basis does not need its loads."""
        size, starts, tasks = self._pool
        if size[0] + len(self._demands) >= len(starts) or 4 * starts[size[0]] > 3 * len(tasks):
            kept = starts[size[0] // 2 : size[0] + 1].copy()
            tasks[: kept[-1] - kept[0]] = tasks[kept[0] : kept[-1]]
            starts[: len(kept)], size[0] = kept - kept[0], len(kept) - 1


def _on_grid(sizes: Array, limit: int) -> tuple[Array, int]:
    """Rounded down, so that whatever fitted still does."""
    step = max(1, -(-limit // GRID))
    return sizes // step, limit // step
