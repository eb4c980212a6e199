"""A Question: is there a line within this box? It keeps what attempts at it have proven on the way."""

from collections.abc import Callable

import numpy as np

from tsalbp.model.bounds import most_stations
from tsalbp.model.box import Box
from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.bounds.functions import Station
from tsalbp.solvers.beam.bounds.moves import Homes, homes_within
from tsalbp.solvers.beam.bounds.station import StationBounds
from tsalbp.solvers.beam.kernel.row import OTHER_BOUNDS
from tsalbp.solvers.windows import concrete


class Question:
    def __init__(self, problem: Problem, bounds_of: Callable[[Station, int], StationBounds], box: Box) -> None:
        scaled, limits = problem.scaled, concrete(problem, box)
        self.problem, self.box = problem, box
        self.stations, self.cycle_time = most_stations(problem, box), limits.cycle_time
        self.with_areas = box.area < sum(scaled.footprints)
        self.area, self.space_limit = (limits.area, scaled.space_limit) if self.with_areas else (0, 0)
        self.max_crew = min(problem.max_workers, len(scaled.times))
        self.workers = min(box.workers, self.stations * self.max_crew) if problem.max_workers > 1 else 0
        station = Station(self.cycle_time, self.area + 2 * self.space_limit, self.max_crew)
        self.bounds = bounds_of(station, self.space_limit)
        self.homes: Homes | None = None
        """None unless the box limits the moves."""
        if problem.from_line and box.moves < np.count_nonzero(problem.today):
            self.homes = homes_within(
                problem, range(len(scaled.times)), range(self.stations), self.cycle_time, self.area
            )
        self.idle = np.zeros((2, self.stations + 1, OTHER_BOUNDS), np.int64)
        """By `backward` and k: the time and the area that the first k stations from that end must leave unused."""
        self.deepest = self.proof_work = 0
        """Of the proofs that have failed: the most levels, and their work."""
        self.is_provable = True
        """False once the relaxation of several workers has turned out to have a line."""

    @property
    def least_idle(self) -> Array:
        """Of the whole line."""
        return np.asarray((self.idle[0] + self.idle[1, ::-1]).max(axis=0))

    def learn_idle(self, backward: bool, idle: Array) -> None:
        """From the levels that a proof completed. What k stations leave unused, more stations leave too."""
        self.idle[int(backward)] = np.maximum.accumulate(np.maximum(self.idle[int(backward)], idle))
