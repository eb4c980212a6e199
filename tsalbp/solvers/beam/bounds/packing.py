"""A bound from the dual of the linear program for two-dimensional vector packing, which ignores precedence."""

import numpy as np

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.kernel.knapsack import best_load

MAX_KNAPSACK = 3_000_000  # cells times tasks: each takes a byte, and a step in every pricing
DUAL_SCALE = 2**20  # duals are rounded down to integers, of which this is one station
TOLERANCE = 1.0001  # a load that is worth less, in stations, may owe its excess over 1 to the LP's rounding
LOADS_PER_ROUND = 4  # disjoint ones, so that fewer programs are solved
CELLS_PER_STEP, ROW_WORK = 3, 1500  # the work charged for a turn of rounds: by the knapsack's size, and by the LP's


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
        self.work_per_turn = self.taken.size // CELLS_PER_STEP + ROW_WORK * len(self.rows)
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
        duals = np.array([row.dual_value() for row in self.rows]).clip(0, 1)
        values = (duals * DUAL_SCALE).astype(np.int64)[self.kinds]
        left, load, better = values.copy(), np.zeros(len(values), np.int64), False
        for turn in range(LOADS_PER_ROUND):
            useful = np.flatnonzero(left)
            value = best_load(self.times[useful], self.areas[useful], left[useful], self.table, self.taken, load)
            # Only the first load is the best of all, and so a capacity.
            if turn == 0 and value and int(values.sum()) * self.capacity > int(self.weights.sum()) * value:
                self.weights, self.capacity = values, value
            if value <= DUAL_SCALE * TOLERANCE:
                break
            chosen, better = useful[load[: len(useful)] > 0], True
            self._add(self.kinds[chosen])
            left[chosen] = 0
        return better
