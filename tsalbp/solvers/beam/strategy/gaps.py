"""Which question to ask next.

Each gap in the front is a lane. The lane that has had the least work goes next, with an attempt that is a share of
all its work so far, so that beams widen wherever the answer is slow to come.
"""

from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache, partial
from random import Random
from typing import NamedTuple

from tsalbp.model.box import Box
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.line import point
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.bounds.question import Question
from tsalbp.solvers.beam.strategy.heuristic import Tactics
from tsalbp.solvers.beam.strategy.neighbourhood import Draft


class Opening(NamedTuple):
    """The first stations of an attempt that failed, to be met from the other end of the line.

    A beam is short of choices at the line's far end. In the middle, where many tasks are ready, it can close a gap.
    """

    question: Question
    tactics: Tactics
    line: Array
    """Counted from its own end; tasks at `stations` or beyond are not placed."""
    stations: int


@dataclass
class Lane:
    gap: Box
    polishing: bool
    """Its box holds a line already, and only a better tie-break is sought."""
    work: int = 0
    spent: Counter[str] = field(default_factory=Counter)
    """The work by kind of attempt."""
    stalled: int = 0
    """Attempts since the gap last shrank."""
    winner: tuple[Tactics, int] | None = None
    """The tactics and width that just found a line."""
    promising: list[tuple[int, Tactics]] = field(default_factory=list)
    """The tactics that got through the most stations, best last."""
    draft: Draft | None = None
    opening: Opening | None = None
    proof_depth: dict[bool, float] = field(default_factory=dict)
    """Per direction, how far the last attempt at a proof got."""
    work_per_state: dict[int, float] = field(default_factory=dict)
    """By the order of magnitude of the cap on steps."""

    def charge(self, kind: str, work: int) -> None:
        self.work += work
        self.spent[kind] += work


class Lanes:
    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge = knowledge
        minimize = knowledge.problem.minimize
        self.fine = next((name for name in ("area", "cycle_time", "stations") if name in minimize), None)
        """The measure in which a lane advances."""
        self.question = lru_cache(maxsize=200)(partial(Question, knowledge.problem))
        self._lanes: dict[tuple[Box, bool], Lane] = {}

    def _lane(self, gap: Box, polishing: bool) -> Lane:
        key = (gap.but(self.fine, 0) if self.fine else gap, polishing)
        lane = self._lanes.get(key) or self._lanes.setdefault(key, Lane(gap, polishing))
        if lane.gap != gap:
            lane.gap, lane.stalled, lane.opening = gap, 0, None
        return lane

    def next(self) -> Lane | None:
        """None if all is settled."""
        knowledge = self.knowledge
        lanes = [self._lane(gap, False) for gap in knowledge.gaps()]
        if knowledge.problem.tie_breaks:
            lanes += [self._lane(knowledge.around(line), True) for line in knowledge.front if knowledge.open_ties(line)]
        return min(lanes, key=lambda lane: lane.work * (5 if lane.polishing else 1), default=None)

    def aim(self, lane: Lane, rng: Random) -> Box:
        """The gap itself, or a box deeper inside it: a line there is often no harder to find, and saves many steps."""
        gap, measure = lane.gap, self.fine
        if (
            not measure
            or lane.polishing
            or all(point(line).of(measure) <= gap.of(measure) for line in self.knowledge.front)
        ):
            return gap
        if lane.stalled > 3 and rng.random() < 0.5:
            return gap
        room = gap.of(measure) - self.knowledge.least(measure, gap)
        # Few distinct depths, so that their bounds can be kept.
        return gap.but(measure, gap.of(measure) - (room >> 1 + int((2 if lane.winner else 6) * rng.random())))
