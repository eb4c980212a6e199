"""Which question to ask next.

The gap that has had the least work goes next, with an attempt that is a share of all its work so far, so that beams
widen wherever the answer is slow to come.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from random import Random
from typing import NamedTuple

from tsalbp.model.box import Box
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.line import Line, point
from tsalbp.model.numbers import UNLIMITED
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.bounds.question import Question
from tsalbp.solvers.beam.strategy.heuristic import Heuristic
from tsalbp.solvers.beam.strategy.neighbourhood import Incumbent

LIMITED = ("area", "cycle_time", "moves", "stations")
"""The measures that an attempt can be held to, the finest first. Other tie-breaks only sway its scores."""
STALLED_AFTER = 3  # turns. Until then a gap gets only beam searches, which is all that an easy one needs
TIE_BREAK_COST = 5  # work on a tie-break counts so many times, as the objectives come first
OWN_BOX_CHANCE = 0.5  # that a stalled gap aims no deeper, where there may be no line left
HALVINGS, HALVINGS_AFTER_SUCCESS = 6, 2  # the most, of the way to the bound; after a success, aim deep


class Kind(Enum):
    BEAM = auto()  # a beam search for a line; bidirectional if it completes a PartialSolution
    PROOF = auto()  # branch, bound and remember: it gives up at its first cut
    CLIMB = auto()  # the same on a box nearer the bound, which is easier to prove empty
    NEIGHBOURHOOD = auto()  # a move of large neighbourhood search
    PACKING = auto()  # no attempt, but rounds of the packing program


class PartialSolution(NamedTuple):
    """The first stations of an attempt that failed, for another to complete from the other end of the line.

    A beam is short of choices at the line's far end. In the middle, where many tasks are ready, it has more.
    """

    question: Question
    heuristic: Heuristic
    line: Array
    """Counted from its own end; tasks at `stations` or beyond are not placed."""
    stations: int
    schedule: tuple[Array, Array] | None = None
    """With several workers: each placed task's worker, from 1, and its start."""

    @property
    def workers(self) -> int:
        placed = self.line < self.stations
        return len({*zip(self.line[placed].tolist(), self.schedule[0][placed].tolist())}) if self.schedule else 0


@dataclass
class Gap:
    """A box to search, and what has been learnt there. That is kept when the box shrinks."""

    box: Box
    tie_break: bool
    """Only a better tie-break is sought."""
    measure: str | None = None
    """The one to lower. Boxes that differ only in this are one gap, shrinking."""
    work: int = 0
    spent: Counter[Kind] = field(default_factory=Counter)
    """The work by kind, with penalties and the packing program's, which `work` leaves out."""
    turns: int = 0
    """Since the box last shrank."""
    winner: tuple[Heuristic, int] | None = None
    """The heuristic and width that just found a line."""
    promising: list[tuple[int, Heuristic]] = field(default_factory=list)
    """The heuristics that got through the most stations, best last."""
    incumbent: Incumbent | None = None
    partial: PartialSolution | None = None
    proof_progress: dict[bool, float] = field(default_factory=dict)
    """By `backward`: how far the last attempt at a proof got, for its work."""
    stride: int = 0
    """How far above the bound the next climb aims. It doubles with success, and shrinks with failure."""
    work_per_state: dict[int, float] = field(default_factory=dict)
    """By the order of magnitude of the cap on steps."""

    @property
    def stalled(self) -> bool:
        return self.turns > STALLED_AFTER

    @property
    def holds_a_line(self) -> bool:
        """Its tie-break is none that a box can limit."""
        return self.tie_break and not self.measure

    def charge(self, kind: Kind, work: int) -> None:
        self.work += work
        self.spent[kind] += work


class Gaps:
    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge = knowledge
        self._finest = next((name for name in LIMITED if name in knowledge.problem.minimize), None)
        self._gaps: dict[tuple[Box, bool], Gap] = {}

    def _gap(self, box: Box, tie_break: bool, measure: str | None) -> Gap:
        shrinking = [name for name in (self._finest, measure) if name]
        key = (box._replace(**dict.fromkeys(shrinking, -1)), tie_break)
        gap = self._gaps.get(key) or self._gaps.setdefault(key, Gap(box, tie_break, measure))
        if gap.box != box:
            gap.box, gap.turns, gap.partial = box, 0, None
            gap.incumbent = None if tie_break else gap.incumbent  # its objectives may be too high now
        return gap

    def _ties(self, line: Line) -> Iterator[Gap]:
        for name, box in self.knowledge.open_ties(line):
            box = box._replace(shared_space=UNLIMITED, tool_units=UNLIMITED)
            yield self._gap(box, True, name if name in LIMITED else None)

    def next(self) -> Gap | None:
        """None if all is settled."""
        knowledge = self.knowledge
        gaps = [self._gap(box, False, self._finest) for box in knowledge.gaps()]
        if knowledge.problem.tie_breaks:
            gaps += [gap for line in knowledge.front for gap in self._ties(line)]
        return min(gaps, key=lambda gap: gap.work * (TIE_BREAK_COST if gap.tie_break else 1), default=None)

    def rung(self, gap: Gap) -> Box:
        """The box that a climb tries to prove empty: at most halfway from the bound to the gap's own."""
        box, measure = gap.box, gap.measure
        if not measure:
            return box
        least = self.knowledge.least(measure, box)
        return box.but(measure, least + min(gap.stride, (box.of(measure) - least) // 2))

    def aim(self, gap: Gap, rng: Random) -> Box:
        """The gap's box, or one deeper inside it: a line there is often no harder to find, and saves many steps."""
        box, measure = gap.box, gap.measure
        if not measure:
            return box
        loose = all(point(line).of(measure) <= box.of(measure) for line in self.knowledge.front)
        if loose or (gap.stalled and rng.random() < OWN_BOX_CHANCE):
            return box
        to_bound = box.of(measure) - self.knowledge.least(measure, box)
        # Halving gives few distinct boxes, so that their questions can be kept.
        halvings = 1 + int((HALVINGS_AFTER_SUCCESS if gap.winner else HALVINGS) * rng.random())
        return box.but(measure, box.of(measure) - (to_bound >> halvings))
