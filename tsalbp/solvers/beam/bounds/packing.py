"""Weights for the tasks, such that no station can hold more than a capacity of them. Each gives a bound.

They come from dual feasible functions of one resource, and from the dual of the packing program over both.
"""

from functools import lru_cache

import numpy as np

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.kernels.jit import flat, kernel

MAX_KNAPSACK = 3_000_000  # cells times tasks
_DUAL_SCALE = 2**20


@lru_cache(maxsize=256)
def dual_feasible(sizes: tuple[int, ...], capacity: int, keep: int) -> tuple[Array, Array]:
    """The strongest few functions of the sizes, a row each, and their capacities."""
    x, distinct = np.array(sizes, np.int64), np.unique(sizes)
    small = np.unique(np.concatenate([distinct, capacity - distinct + 1]))
    small = small[(small > 0) & (2 * small <= capacity)]
    e = small[:: len(small) // 40 + 1, None]
    k = np.arange(1, 13)[:, None]
    # Fekete and Schepers' two families, and that of Carlier, Clautiaux and Moukrim.
    rounded = np.where(x * (k + 1) % capacity == 0, x * (k + 1) // capacity * k, x * (k + 1) // capacity * (k + 1))
    trimmed = np.where(x > capacity - e, capacity, np.where(x < e, 0, x))
    counted = np.where(2 * x > capacity, 2 * (capacity // e - (capacity - x) // e), 2 * (x // e))
    counted = np.where(2 * x == capacity, capacity // e, counted)
    weights = np.concatenate([rounded, trimmed, counted])
    capacities = np.concatenate([k * (k + 1), np.full_like(e, capacity), 2 * (capacity // e)])[:, 0]
    strength = weights.sum(axis=1) / capacities
    _, first = np.unique(-strength, return_index=True)
    return weights[first[:keep]], capacities[first[:keep]]


@kernel
def best_load(times: Array, areas: Array, values: Array, best: Array, taken: Array, load: Array) -> int:
    """A knapsack in two resources, by dynamic programming. Marks the tasks in `load`."""
    rows, columns = best.shape
    for cell in range(best.size):
        flat(best)[cell] = 0
    for task in range(len(times)):
        for time in range(rows - 1, times[task] - 1, -1):
            source, target, mark = flat(best[time - times[task]]), flat(best[time]), flat(taken[task, time])
            for area in range(columns - 1, areas[task] - 1, -1):
                with_it = source[area - areas[task]] + values[task]
                mark[area], target[area] = with_it > target[area], max(with_it, target[area])
    time, area = rows - 1, columns - 1
    for task in range(len(times) - 1, -1, -1):
        load[task] = time >= times[task] and area >= areas[task] and taken[task, time, area] == 1
        time, area = time - times[task] * load[task], area - areas[task] * load[task]
    return best[rows - 1, columns - 1]


class PackingProgram:
    """Column generation for vector packing, a round at a time.

    Whatever the duals, the exact knapsack over them is a true capacity, so no bound rests on floating point.
    """

    def __init__(self, times: Array, areas: Array, cycle_time: int, area: int) -> None:
        from ortools.linear_solver import pywraplp

        self.times, self.areas = times, areas
        self.kinds = np.unique(np.column_stack([times, areas]), axis=0, return_inverse=True)[1].ravel()
        self.table = np.zeros((cycle_time + 1, area + 1), np.int64)
        self.taken = np.zeros((len(times), *self.table.shape), np.uint8)
        self.lp = pywraplp.Solver.CreateSolver("GLOP")
        self.lp.SetSolverSpecificParametersAsString("use_preprocessing: false")
        self.rows = [self.lp.Constraint(float(count), self.lp.infinity()) for count in np.bincount(self.kinds)]
        self.weights, self.capacity = np.zeros(len(times), np.int64), 1
        for kind in range(len(self.rows)):
            self._add(np.array([kind]))

    def _add(self, kinds: Array) -> None:
        column = self.lp.NumVar(0, self.lp.infinity(), "")
        self.lp.Objective().SetCoefficient(column, 1)
        for kind, count in zip(*np.unique(kinds, return_counts=True)):
            self.rows[kind].SetCoefficient(column, float(count))

    def improve(self) -> bool:
        """False once the bound is the program's optimum."""
        if self.lp.Solve() != self.lp.OPTIMAL:
            return False
        values = (np.array([row.dual_value() for row in self.rows]).clip(0, 1) * _DUAL_SCALE).astype(np.int64)[
            self.kinds
        ]
        left, load, better = values.copy(), np.zeros(len(values), np.int64), False
        # A few disjoint loads per round; only the first is the best of all.
        for turn in range(4):
            useful = np.flatnonzero(left)
            value = best_load(self.times[useful], self.areas[useful], left[useful], self.table, self.taken, load)
            if not turn and value and int(values.sum()) * self.capacity > int(self.weights.sum()) * value:
                self.weights, self.capacity = values, value
            if value <= _DUAL_SCALE * 1.0001:
                break
            chosen, better = useful[load[: len(useful)] > 0], True
            self._add(self.kinds[chosen])
            left[chosen] = 0
        return better
