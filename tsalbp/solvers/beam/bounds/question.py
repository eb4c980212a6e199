"""A Question: is there a line within this box? It holds the bounds that every attempt at it uses."""

import numpy as np

from tsalbp.model.bounds import most_stations
from tsalbp.model.box import Box
from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.bounds.functions import BOUND_FUNCTIONS, Bound, Station
from tsalbp.solvers.beam.bounds.packing import MAX_KNAPSACK, PackingProgram
from tsalbp.solvers.beam.direction import Direction
from tsalbp.solvers.beam.kernel.row import AREA, BOUNDS
from tsalbp.solvers.windows import concrete

PACKING_ROUNDS = 3  # per turn; few, as the other threads and the run loop wait for it


class Question:
    def __init__(self, problem: Problem, box: Box) -> None:
        scaled, limits, size = problem.scaled, concrete(problem, box), len(problem.scaled.times)
        self.problem, self.box = problem, box
        self.stations, self.cycle_time = most_stations(problem, box), limits.cycle_time
        self.with_areas = box.area < sum(scaled.footprints)
        self.area, self.space_limit = (limits.area, scaled.space_limit) if self.with_areas else (0, 0)
        self.times, self.areas = np.array(scaled.times, np.int64), np.array(scaled.areas, np.int64) * self.with_areas
        self.max_crew = min(problem.max_workers, size)
        self.workers = min(box.workers, self.stations * self.max_crew) if problem.max_workers > 1 else 0
        self._station = station = Station(self.cycle_time, self.area + 2 * self.space_limit, self.max_crew)
        self._bounds = [bound for function in BOUND_FUNCTIONS for bound in function(problem, station)]
        self._program: PackingProgram | None = None
        self.can_pack = station.crew == 1 and (station.cycle_time + 1) * (station.area + 1) * size <= MAX_KNAPSACK
        """Whether the packing program is small enough, and not yet solved."""
        self._choose_bounds()

    def _choose_bounds(self) -> None:
        """Time, area, and those that ask for the most stations: a column of `weights` each."""
        plain = [Bound(self.times, self.cycle_time * self.max_crew), Bound(self.areas, self.area)]
        strongest = sorted(self._bounds, key=lambda bound: -bound.weights.sum() / bound.capacity)
        padding = [Bound(np.zeros_like(self.times), 1)] * BOUNDS
        weights, capacities = zip(*(plain + strongest + padding)[:BOUNDS])
        self.weights, self.capacities = np.column_stack(weights), np.maximum(capacities, 1)
        self.weights_in_stations = self.weights / self.capacities
        self._tails: dict[bool, Array] = {}

    def tails(self, direction: Direction) -> Array:
        """Per task, the stations that it and its followers need. Those of the backward direction are the heads."""
        if direction.backward not in self._tails:
            self._tails[direction.backward] = self.tails_among(direction, np.ones(len(self.times), np.bool_))
        return self._tails[direction.backward]

    def tails_among(self, direction: Direction, to_place: Array) -> Array:
        weights = direction.with_followers(self.weights * to_place[:, None])
        weights[:, AREA] -= self.space_limit  # a tail ends with the line, so it borrows across one border only
        return np.asarray((-(-weights // self.capacities)).max(axis=1).clip(1))

    def least_stations(self, forward: Direction, backward: Direction) -> int:
        by_weight = -(-self.weights.sum(axis=0) // self.capacities)
        by_heads_and_tails = self.tails(backward) + self.tails(forward) - 1
        return int(max(by_weight.max(), by_heads_and_tails.max()))

    def pack(self) -> int:
        """A turn of the packing program, whose bound is taken once it is final or says no. Gives the work done."""
        program = self._program or PackingProgram(self.times, self.areas, self.cycle_time, self._station.area)
        improving = all(program.improve() for _ in range(PACKING_ROUNDS))
        self.can_pack = improving and program.weights.sum() <= self.stations * program.capacity
        self._program = program if self.can_pack else None
        if not self.can_pack:
            self._bounds.append(Bound(program.weights, program.capacity))
            self._choose_bounds()
        return program.work_per_turn
