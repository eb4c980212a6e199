"""The bounds that follow from a station's limits, however many stations there are. Questions share them."""

import numpy as np

from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.bounds.conflicts import Conflicts
from tsalbp.solvers.beam.bounds.functions import BOUND_FUNCTIONS, Bound, Station, packed_sizes
from tsalbp.solvers.beam.bounds.packing import MAX_TASKS, PackingProgram
from tsalbp.solvers.beam.direction import Direction
from tsalbp.solvers.beam.kernel.row import AREA, BOUNDS
from tsalbp.solvers.windows import stations_of_chains

WORTHWHILE = 0.05  # stations. A packing program that can gain less on the other bounds is dropped
NEARLY_SOLVED = 0.05  # stations
KEPT_PROGRAMS = 8  # each takes memory by the square of the tasks
FEW_TASKS, IMPATIENT_WORK = 3.2, 4_000_000  # with more tasks a station it converges slowly and gains little


class StationBounds:
    def __init__(self, problem: Problem, station: Station, space_limit: int, conflicts: Conflicts) -> None:
        self.station, self._space_limit, self._conflicts = station, space_limit, conflicts
        self.times = np.array(problem.scaled.times, np.int64)
        self.areas = np.array(problem.scaled.areas, np.int64) * bool(station.area)
        self._packed = np.array(packed_sizes(problem, station), np.int64) * [[1], [bool(station.area)]]
        self._bounds = [bound for function in BOUND_FUNCTIONS for bound in function(problem, station)]
        self._choose([])
        self._without_packing = self.in_stations
        self.can_pack = len(self.times) <= MAX_TASKS
        """Whether the packing program has more to give."""
        self.packing_work = 0
        self.duals: Array | None = None
        """Those of the packing program, if it was solved."""
        self.cuts = np.zeros((0, len(self.times)), np.int32)
        """A row of weights, of capacity STATION, for each of the most useful programs that ruled out a state."""

    def _choose(self, first: list[Bound]) -> None:
        """Time, area, and those that ask for the most stations: a column of `weights` each."""
        station = self.station
        area = station.area - 2 * self._space_limit
        plain = [Bound(self.times, station.cycle_time * station.crew), Bound(self.areas, area)]
        strongest = sorted(self._bounds, key=lambda bound: -bound.weights.sum() / bound.capacity)
        padding = [Bound(np.zeros_like(self.times), 1)] * BOUNDS
        weights, capacities = zip(*(plain + first + strongest + padding)[:BOUNDS])
        self.weights, self.capacities = np.column_stack(weights), np.maximum(capacities, 1)
        self.weights_in_stations = self.weights / self.capacities
        self.in_stations = float(self.weights_in_stations.sum(axis=0).max())
        self._tails: dict[bool, Array] = {}

    def tails(self, direction: Direction) -> Array:
        """Per task, the stations that it and its followers need. Those of the backward direction are the heads."""
        if direction.backward not in self._tails:
            tails = self.tails_among(direction, np.ones(len(self.times), np.bool_))
            if self.station.crew > 1:
                chains = stations_of_chains(direction.precedence, self.times.tolist(), self.station.cycle_time)
                tails = np.maximum(tails, chains)
            self._tails[direction.backward] = tails
        return self._tails[direction.backward]

    def tails_among(self, direction: Direction, to_place: Array) -> Array:
        weights = direction.with_followers(self.weights * to_place[:, None])
        weights[:, AREA] -= self._space_limit  # a tail ends with the line, so it borrows across one border only
        return np.asarray((-(-weights // self.capacities)).max(axis=1).clip(1))

    def least_stations(self, forward: Direction, backward: Direction) -> int:
        by_weight = -(-self.weights.sum(axis=0) // self.capacities)
        by_heads_and_tails = self.tails(backward) + self.tails(forward) - 1
        return int(max(by_weight.max(), by_heads_and_tails.max()))

    def new_program(self) -> PackingProgram:
        strongest = self.weights_in_stations[:, self.weights_in_stations.sum(axis=0).argmax()].clip(0, 1)
        times, areas = self._packed
        return PackingProgram(times, areas, self.station, self._conflicts.at(self.station), strongest)

    def take(self, program: PackingProgram, work: int) -> None:
        """What the program for all tasks has come to, after so much more work."""
        self.packing_work += work
        if program.best.weights.any() and program.lower > self._without_packing - 1:
            self._choose([program.best])
        if program.is_solved and program.upper - program.lower < NEARLY_SOLVED:
            self.duals = program.duals
        is_patient = len(self.times) <= FEW_TASKS * self._without_packing or self.packing_work < IMPATIENT_WORK
        self.can_pack = is_patient and not program.is_solved and program.upper > self._without_packing + WORTHWHILE


class Programs:
    """The last few packing programs that are unfinished. One thread at a time works on each."""

    def __init__(self) -> None:
        self._kept: dict[StationBounds, PackingProgram] = {}
        self._borrowed: set[StationBounds] = set()

    def needs_work(self, bounds: StationBounds) -> bool:
        return bounds.can_pack and bounds not in self._borrowed

    def borrow(self, bounds: StationBounds) -> PackingProgram:
        self._borrowed.add(bounds)
        return self._kept.pop(bounds, None) or bounds.new_program()

    def give_back(self, bounds: StationBounds, program: PackingProgram) -> None:
        self._borrowed.remove(bounds)
        if bounds.can_pack:
            self._kept = dict([*self._kept.items(), (bounds, program)][-KEPT_PROGRAMS:])
