"""Large neighbourhood search: a segment of stations around the worst one is emptied, and the beam fills it again."""

from random import Random
from typing import NamedTuple

import numpy as np

from tsalbp.model.box import Box
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.line import Line, point
from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.chance import log_uniform

MIN_LENGTH, MAX_LENGTH = 3, 90  # stations: the worst and two others, up to what keeps a move on a long line local
OVERSHOOT = 1.5  # lengths are drawn up to so many times the line's, so that some segments are all of it
MAX_EXTRA_STATIONS = 2  # of those that the line has to spare, so that one segment does not take many
TARGET_SKEW = 3  # a power on a uniform draw: most targets lie just below the worst station, and are easy to reach


class Segment(NamedTuple):
    line: Array
    """The incumbent's when the segment was chosen."""
    first: int
    last: int
    stations: int
    """How many it may use."""
    inside: Array
    target: int
    """For the measure being lowered."""


class Incumbent:
    """A valid line that misses a gap in one measure only. Each repair is on a segment where that measure is worst."""

    def __init__(self, problem: Problem, line: Line, measure: str) -> None:
        self.line, self.measure = np.array(line.assignment) - 1, measure
        self._today = np.array(problem.today) - 1
        self._sizes = np.array(problem.scaled.areas if measure == "area" else problem.scaled.times)
        self._last_named = problem.restrictions.last_named if problem.restrictions else 0

    @property
    def moved(self) -> Array:
        return np.asarray((self._today >= 0) & (self._today != self.line))

    @property
    def sums(self) -> Array:
        """Of the measure, per station."""
        return np.bincount(self.line, self.moved if self.measure == "moves" else self._sizes).astype(np.int64)

    @property
    def value(self) -> int:
        return int(self.sums.sum() if self.measure == "moves" else self.sums.max())

    def segment(self, rng: Random, most_stations: int) -> Segment | None:
        """None if the tasks of the segment drawn plainly cannot do better."""
        sums = self.sums
        worst = rng.choice(np.flatnonzero(sums if self.measure == "moves" else sums == sums.max()).tolist())
        length = min(len(sums), int(log_uniform(rng, MIN_LENGTH, min(OVERSHOOT * len(sums), MAX_LENGTH))))
        first = min(max(0, worst - int(length * rng.random())), len(sums) - length)
        inside = (self.line >= first) & (self.line < first + length)
        may_grow = first + length >= min(self._last_named, len(sums))  # it would shift the stations after it
        stations = length + min(MAX_EXTRA_STATIONS, most_stations - len(sums)) * may_grow
        if self.measure == "moves":  # as many moves will do, since another such line may be easier to better
            return Segment(self.line, first, first + length - 1, stations, inside, int(self.moved[inside].sum()))
        least = max(-(-int(self._sizes[inside].sum()) // stations), int(self._sizes[inside].max()))
        most = int(sums[worst]) - 1
        if least > most:
            return None
        target = most - int((most - least) * rng.random() ** TARGET_SKEW)
        return Segment(self.line, first, first + length - 1, stations, inside, target)

    def repair(self, segment: Segment, line: Array, stations: int) -> None:
        """Put in the segment's new stations, which count from 0."""
        shift = stations - (segment.last + 1 - segment.first)
        outside = np.where(self.line > segment.last, self.line + shift, self.line)
        self.line = np.where(segment.inside, segment.first + line, outside)


def incumbent_for(knowledge: Knowledge, box: Box, measure: str, kept: Incumbent | None) -> Incumbent | None:
    """The gap's own incumbent while it is as good as the front's nearest line; else that line."""
    problem = knowledge.problem
    near = [line for line in knowledge.front if point(line).but(measure, 0).within(box)]
    if not near or measure == "stations" or (problem.robust and measure == "cycle_time"):
        return None
    if problem.max_workers > 1 or problem.scaled.space_limit or problem.instance.needs:
        return None
    line = min(near, key=lambda line: point(line).of(measure))
    return kept if kept and kept.value <= point(line).of(measure) else Incumbent(problem, line, measure)
