"""Local search with the beam as its move: a stretch of stations around the worst one is balanced again."""

from random import Random
from typing import NamedTuple

import numpy as np

from tsalbp.model.box import Box
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.line import point
from tsalbp.solvers.arrays import Array


class Stretch(NamedTuple):
    first: int
    last: int
    stations: int
    """How many it may use: its own, and those that the line has to spare."""
    inside: Array
    target: int
    """For the measure being lowered."""


class Draft:
    """A valid line that misses a gap in one measure only. Each mend relieves one of its worst stations."""

    def __init__(self, line: Array, sizes: Array) -> None:
        self.line, self.sizes = line, sizes

    @property
    def sums(self) -> Array:
        return np.bincount(self.line, self.sizes).astype(np.int64)

    def stretch(self, rng: Random, most_stations: int) -> Stretch | None:
        sums = self.sums
        worst = rng.choice(np.flatnonzero(sums == sums.max()).tolist())
        length = min(len(sums), int(3 * (min(len(sums), 60) / 2) ** rng.random()))
        first = min(max(0, worst - int(length * rng.random())), len(sums) - length)
        inside, stations = (
            (self.line >= first) & (self.line < first + length),
            length + min(2, most_stations - len(sums)),
        )
        least, most = (
            max(-(-int(self.sizes[inside].sum()) // stations), int(self.sizes[inside].max())),
            int(sums[worst]) - 1,
        )
        if least > most:
            return None
        return Stretch(first, first + length - 1, stations, inside, most - int((most - least) * rng.random() ** 3))

    def mend(self, stretch: Stretch, line: Array, stations: int) -> None:
        """Put in the stretch's new stations, which count from 0."""
        shift = stations - (stretch.last + 1 - stretch.first)
        self.line = np.where(stretch.inside, stretch.first + line, self.line + shift * (self.line > stretch.last))


def draft_for(knowledge: Knowledge, gap: Box, measure: str, kept: Draft | None) -> Draft | None:
    """The lane's own draft while it is as good as the front's nearest line; else that line."""
    problem = knowledge.problem
    near = [line for line in knowledge.front if point(line).but(measure, 0).within(gap)]
    if not near or measure == "stations" or problem.tie_breaks or (problem.robust and measure == "cycle_time"):
        return None
    line = min(near, key=lambda line: point(line).of(measure))
    if kept and kept.sums.max() <= point(line).of(measure):
        return kept
    sizes = problem.scaled.areas if measure == "area" else problem.scaled.times
    return Draft(np.array(line.assignment) - 1, np.array(sizes))
