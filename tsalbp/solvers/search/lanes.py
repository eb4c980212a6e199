"""Which question to ask next.

Each gap in the front is a lane. The lane that has had the least work goes next, with an attempt that is a share of
all its work so far, so that beams widen wherever the answer is slow to come.
"""

from dataclasses import dataclass, field

from tsalbp.model.box import Box
from tsalbp.model.line import point
from tsalbp.model.proof import Knowledge
from tsalbp.solvers.search.question import Question
from tsalbp.solvers.search.tactics import Tactics


@dataclass
class Lane:
    work: int = 0
    attempts: int = 0
    stride: int = 0
    """How far inside the gap to aim. It doubles while lines keep coming."""
    winner: tuple[Tactics, int] | None = None
    """The tactics and width that just found a line."""
    proof_work: int = 0
    packing_work: int = 0
    question: Question | None = None
    depth: dict[bool, float] = field(default_factory=dict)
    """Per direction, how far the last attempt at a proof got."""
    work_per_state: dict[int, float] = field(default_factory=dict)
    """By the order of magnitude of the cap on steps."""


class Lanes:
    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge = knowledge
        minimize = knowledge.problem.minimize
        self.fine = next((name for name in ("area", "cycle_time", "stations") if name in minimize), None)
        """The measure in which a lane advances."""
        self._lanes: dict[tuple[Box, bool], Lane] = {}

    def _key(self, box: Box, polishing: bool) -> tuple[Box, bool]:
        return box.but(self.fine, 0) if self.fine else box, polishing

    def next(self) -> tuple[Lane, bool] | None:
        """A lane with its question set, and whether that is only for a better tie-break. None if all is settled."""
        knowledge = self.knowledge
        boxes = [(gap, False) for gap in knowledge.gaps()]
        if knowledge.problem.tie_breaks:
            boxes += [(knowledge.around(line), True) for line in knowledge.front if knowledge.open_ties(line)]
        if not boxes:
            return None
        lanes = [self._lanes.get(key) or self._lanes.setdefault(key, Lane()) for key in (self._key(*b) for b in boxes)]
        chosen = min(range(len(boxes)), key=lambda i: lanes[i].work * (5 if boxes[i][1] else 1))
        lane, (box, polishing) = lanes[chosen], boxes[chosen]
        if self.fine and lane.stride and not polishing:
            box = self._deeper(box, self.fine, lane.stride)
        if not lane.question or lane.question.box != box:
            lane.question = Question(knowledge.problem, box)
        lane.attempts += 1
        return lane, polishing

    def _deeper(self, box: Box, measure: str, stride: int) -> Box:
        if all(point(line).of(measure) <= box.of(measure) for line in self.knowledge.front):
            return box
        halfway = (self.knowledge.least(measure, box) + box.of(measure)) // 2
        return box.but(measure, max(halfway, box.of(measure) - stride))
