"""A Prospector makes attempts, one after another, in slices of work. There is one per thread."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from random import Random

import numpy as np

from tsalbp.model.box import Box
from tsalbp.model.checker import check
from tsalbp.model.line import Placement
from tsalbp.model.numbers import UNLIMITED
from tsalbp.model.proof import Knowledge
from tsalbp.solvers.search.lanes import Lane, Lanes
from tsalbp.solvers.search.question import Question
from tsalbp.solvers.search.state import EXHAUSTED, FOUND, RUNNING, Attempt, Tasks, new_memory
from tsalbp.solvers.search.sweep import begin, resume
from tsalbp.solvers.search.tactics import Tactics, draw, values_of
from tsalbp.solvers.search.views import Direction

# Work is counted in steps of some ten nanoseconds, never by the clock, so that a run can be repeated.
SLICE = 500_000
OVERHEAD = 20_000
ATTEMPT_SHARE = 0.12
PROOF_SHARE = 0.3
PACKING_SHARE = 0.25
PACKING_AFTER = 5_000_000
MAX_STEPS = 20_000_000


@dataclass
class Claim:
    """What the prospectors of one search share."""

    knowledge: Knowledge
    lanes: Lanes
    directions: list[Direction]
    winners: list[Tactics] = field(default_factory=list)
    lock: threading.Lock = field(default_factory=threading.Lock)
    found: list[Placement] = field(default_factory=list)
    empty: list[Box] = field(default_factory=list)
    """These two wait to be handed to the run loop."""

    def rule_out(self, box: Box) -> None:
        self.knowledge.rule_out(box)
        self.empty.append(box)


class Prospector:
    def __init__(self, claim: Claim, rng: Random, megabytes: float) -> None:
        self.claim, self.rng, scaled = claim, rng, claim.knowledge.problem.scaled
        self.memory = new_memory(len(scaled.times), len(scaled.time_rows) - 1, len(scaled.tool_areas), megabytes)
        self.cursor, self.line = self.memory.cursor[0], np.zeros(len(scaled.times), np.int64)

    def slices(self) -> Iterator[None]:
        """Yields after each slice of work, and ends when nothing is left to ask."""
        claim = self.claim
        while True:
            with claim.lock:
                if not (turn := claim.lanes.next()):
                    return
                lane, polishing = turn
                question = lane.question
                assert question
                settled = self._bounded(lane, question, polishing)
            if not settled:
                yield from self._attempt(lane, question, polishing)
            yield

    def _bounded(self, lane: Lane, question: Question, polishing: bool) -> bool:
        """Whether this turn went to the bounds alone."""
        lane.work += OVERHEAD
        least = question.least_stations(self.claim.directions)
        if least > question.stations:
            self.claim.rule_out(question.box.but("stations", max(question.box.stations, least - 1)))
            lane.stride //= 2
            return True
        due = lane.work > PACKING_AFTER and lane.packing_work < PACKING_SHARE * lane.work
        if due and question.can_pack and not (polishing or lane.winner):
            work = question.pack()
            lane.work, lane.packing_work = lane.work + work, lane.packing_work + work
            return True
        return False

    def _attempt(self, lane: Lane, question: Question, polishing: bool) -> Iterator[None]:
        claim, cursor = self.claim, self.cursor
        exact = not (polishing or lane.winner) and lane.attempts > 3 and lane.proof_work < PROOF_SHARE * lane.work
        allowed = 2 * lane.proof_work + 5 * OVERHEAD if exact else UNLIMITED
        with claim.lock:
            tactics, width = self._plan_proof(lane, allowed) if exact else lane.winner or self._plan(lane, question)
            tasks, attempt = self._prepare(question, tactics, width, exact=exact, polishing=polishing)
            lane.winner = None
        begin(tasks, attempt, self.memory)
        while (outcome := resume(tasks, attempt, self.memory, min(allowed, int(cursor["work"]) + SLICE), self.line)) == RUNNING:
            if cursor["work"] >= allowed:
                break
            yield
        with claim.lock:
            work = int(cursor["work"])
            lane.work += work
            if exact:
                lane.proof_work += max(work, allowed // 4)
                lane.depth[tactics.backward] = (int(cursor["level"]) + 1) / (work + OVERHEAD) ** 0.2
            else:
                lane.work_per_state[tactics.steps.bit_length()] = work / max(1, int(cursor["states"]))
            if outcome == EXHAUSTED:
                claim.rule_out(question.box)
            if outcome == FOUND and self._hand_in(question, tactics.backward) and not (exact or polishing):
                lane.winner, lane.stride = (tactics, width), 2 * lane.stride + 1
                claim.winners += [tactics] * (width > 4)
            elif lane.stride:
                lane.winner, lane.stride = (tactics, width) if not exact else None, lane.stride // 8

    def _plan(self, lane: Lane, question: Question) -> tuple[Tactics, int]:
        tactics = draw(self.rng, self.claim.winners)
        # A cap that never grew would leave some loads untried for ever.
        tactics = tactics._replace(steps=min(MAX_STEPS, tactics.steps * max(1, lane.work >> 30)))
        per_state = lane.work_per_state.get(tactics.steps.bit_length(), 2 * tactics.steps)
        levels = min(question.stations, 2 * question.least_stations(self.claim.directions))
        width = int(ATTEMPT_SHARE * lane.work * (0.5 + self.rng.random()) / (per_state * levels))
        return tactics, max(1, min(width, len(self.memory.history) // (question.stations + 1)))

    def _plan_proof(self, lane: Lane, allowed: int) -> tuple[Tactics, int]:
        """Both directions in turn at first, later mostly the one that gets further."""
        backward = False in lane.depth and lane.depth.get(True, np.inf) > lane.depth[False]
        backward ^= len(lane.depth) == 2 and self.rng.random() < 0.3
        tactics = draw(self.rng, [])._replace(backward=backward, order=0, steps=min(allowed // 2, MAX_STEPS), children=0)
        return tactics, allowed // 16

    def _prepare(
        self, question: Question, tactics: Tactics, width: int, *, exact: bool, polishing: bool
    ) -> tuple[Tasks, Attempt]:
        direction = self.claim.directions[tactics.backward]
        tasks = direction.view(tactics.order, question.with_areas)
        values, carry_value = values_of(tactics, question, direction)
        return tasks, Attempt(
            stations=question.stations,
            cycle_time=question.cycle_time,
            area=question.area,
            lend=question.lend,
            weights=question.weights[tasks.names],
            capacities=question.capacities,
            tails=question.tails(direction)[tasks.names],
            values=values[tasks.names],
            carry_value=float(carry_value),
            tie_cost=0.3 * self.rng.random() ** 2 if polishing else 0.0,
            width=min(width, len(self.memory.spare) // 2),
            steps=tactics.steps,
            children=tactics.children,
            exact=exact,
        )

    def _hand_in(self, question: Question, backward: bool) -> bool:
        stations = int(self.cursor["level"])
        placement = Placement((stations - self.line if backward else self.line + 1).tolist(), stations=stations)
        self.claim.found.append(placement)
        return self.claim.knowledge.add(check(question.problem, placement))
