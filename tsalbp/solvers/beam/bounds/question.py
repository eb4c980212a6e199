"""A Question: is there a line within this box? It holds the bounds that every attempt at it uses."""

from functools import cached_property

import numpy as np

from tsalbp.model.bounds import most_stations
from tsalbp.model.box import Box
from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.bounds.packing import MAX_KNAPSACK, PackingProgram, dual_feasible
from tsalbp.solvers.beam.direction import Direction
from tsalbp.solvers.beam.kernel.state import BOUNDS
from tsalbp.solvers.windows import concrete


class Question:
    def __init__(self, problem: Problem, box: Box) -> None:
        scaled, limits = problem.scaled, concrete(problem, box)
        self.problem, self.box, self.stations = problem, box, most_stations(problem, box)
        self.with_areas = box.area < sum(scaled.footprints)
        self.cycle_time, self.area = limits.cycle_time, limits.area * self.with_areas
        self.lend = scaled.space_limit * self.with_areas
        self.times, self.areas = np.array(scaled.times, np.int64), np.array(scaled.areas, np.int64) * self.with_areas
        self.roomiest = self.area + 2 * self.lend
        self._bounds = [(np.array(times, np.int64), max(self.cycle_time, 1)) for times in scaled.time_rows[1:]]
        self.crew = min(problem.max_workers, len(self.times))
        self.workers = min(box.workers, self.stations * self.crew) if problem.max_workers > 1 else 0
        for sizes, capacity, bins in ((scaled.times, self.cycle_time, self.crew), (scaled.areas, self.roomiest, 1)):
            if capacity:
                self._bounds += [(row, most * bins) for row, most in zip(*dual_feasible(sizes, capacity, BOUNDS))]
        self._program: PackingProgram | None = None
        self.can_pack = self.crew == 1 and (self.cycle_time + 1) * (self.roomiest + 1) * len(self.times) <= MAX_KNAPSACK
        """Whether the packing program is small enough, and not yet solved."""
        self._choose()

    def _choose(self) -> None:
        strongest = sorted(self._bounds, key=lambda bound: -bound[0].sum() / bound[1])
        rows = [
            (self.times, self.cycle_time * self.crew),
            (self.areas, self.area),
            *strongest,
            *[(0 * self.times, 1)] * BOUNDS,
        ]
        weights, capacities = zip(*rows[:BOUNDS])
        self.weights, self.capacities = np.column_stack(weights), np.maximum(capacities, 1)
        self._tails: dict[bool, Array] = {}
        vars(self).pop("shares", None)

    @cached_property
    def shares(self) -> Array:
        """The weights in stations."""
        return np.asarray(self.weights / self.capacities)

    def tails(self, direction: Direction) -> Array:
        """Per task, the stations that it and its followers need."""
        if direction.backward not in self._tails:
            self._tails[direction.backward] = self.tails_among(direction, np.ones(len(self.times), np.bool_))
        return self._tails[direction.backward]

    def tails_among(self, direction: Direction, wanted: Array) -> Array:
        behind = direction.behind(self.weights * wanted[:, None])
        behind[:, 1] -= self.lend
        return np.asarray((-(-behind // self.capacities)).max(axis=1).clip(1))

    def least_stations(self, directions: list[Direction]) -> int:
        """By each bound on all tasks, and by the stations before and after each single one."""
        in_all = -(-self.weights.sum(axis=0) // self.capacities)
        return int(max(in_all.max(), (self.tails(directions[0]) + self.tails(directions[1])).max() - 1))

    def pack(self) -> int:
        """Some rounds of the packing program. Gives the work done."""
        program = self._program = self._program or PackingProgram(
            self.times, self.areas, self.cycle_time, self.roomiest
        )
        self.can_pack = all(program.improve() for _ in range(3))
        if not self.can_pack or program.weights.sum() > self.stations * program.capacity:
            self._bounds.append((program.weights, program.capacity))
            self._program, self.can_pack = None, False
            self._choose()
        return program.taken.size // 3 + 1500 * len(program.rows)
