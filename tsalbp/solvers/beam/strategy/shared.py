"""What the threads of one search have in common."""

import threading
from functools import lru_cache, partial

from tsalbp.model.box import Box
from tsalbp.model.checker import check
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.placement import Placement
from tsalbp.solvers.beam.bounds.conflicts import Conflicts
from tsalbp.solvers.beam.bounds.question import Question
from tsalbp.solvers.beam.bounds.station import Programs, StationBounds
from tsalbp.solvers.beam.direction import Direction
from tsalbp.solvers.beam.strategy.gaps import Gaps
from tsalbp.solvers.beam.strategy.heuristic import Heuristic
from tsalbp.solvers.beam.strategy.rules import RuleMaker

KEPT_QUESTIONS = 200  # their bounds are costly to compute, and take memory in proportion to the tasks


class Shared:
    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge, self.gaps, self.lock = knowledge, Gaps(knowledge), threading.Lock()
        self.directions = [Direction(knowledge.problem, backward) for backward in (False, True)]
        conflicts = Conflicts(self.directions[0])
        bounds = lru_cache(KEPT_QUESTIONS)(partial(StationBounds, knowledge.problem, conflicts=conflicts))
        self.question = lru_cache(KEPT_QUESTIONS)(partial(Question, knowledge.problem, bounds))
        self.programs = Programs()
        self.rule_maker = RuleMaker(knowledge.problem) if knowledge.problem.restrictions else None
        self.winners: list[Heuristic] = []
        # These three wait to be handed to the run loop.
        self.found: list[Placement] = []
        self.empty: list[Box] = []
        self.evaluations = 0

    def hand_in(self, placement: Placement) -> bool:
        """Whether the line improves the front."""
        self.evaluations += 1
        if improves := self.knowledge.add(check(self.knowledge.problem, placement)):
            self.found.append(placement)
        return improves

    def is_settled(self, box: Box) -> bool:
        """Whether another thread or solver has answered the question meanwhile."""
        with self.lock:
            return self.knowledge.is_empty(box) or not any(box.within(gap) for gap in self.knowledge.gaps())

    def rule_out(self, box: Box) -> None:
        self.knowledge.rule_out(box)
        self.empty.append(box)
