"""What the threads of one search have in common."""

import threading
from dataclasses import dataclass, field

from tsalbp.model.box import Box
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.line import Placement
from tsalbp.solvers.beam.direction import Direction
from tsalbp.solvers.beam.strategy.gaps import Lanes
from tsalbp.solvers.beam.strategy.heuristic import Tactics


@dataclass
class Shared:
    knowledge: Knowledge
    lanes: Lanes
    directions: list[Direction]
    winners: list[Tactics] = field(default_factory=list)
    lock: threading.Lock = field(default_factory=threading.Lock)
    found: list[Placement] = field(default_factory=list)
    empty: list[Box] = field(default_factory=list)
    lines: int = 0
    """These three wait to be handed to the run loop."""

    def rule_out(self, box: Box) -> None:
        self.knowledge.rule_out(box)
        self.empty.append(box)
