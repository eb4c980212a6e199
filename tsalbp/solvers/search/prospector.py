"""A Prospector makes attempts, one after another, in slices of work. There is one per thread."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

import numpy as np

from tsalbp.model.box import Box
from tsalbp.model.checker import check
from tsalbp.model.line import Placement
from tsalbp.model.numbers import UNLIMITED
from tsalbp.model.proof import Knowledge
from tsalbp.solvers.kernels.rng import Array
from tsalbp.solvers.search.crews import scheduled
from tsalbp.solvers.search.lanes import Lane, Lanes, Opening
from tsalbp.solvers.search.mending import Draft, Stretch, draft_for
from tsalbp.solvers.search.question import Question
from tsalbp.solvers.search.state import EXHAUSTED, FOUND, GAVE_UP, RUNNING, Attempt, Tasks, new_memory
from tsalbp.solvers.search.sweep import begin, resume
from tsalbp.solvers.search.tactics import Tactics, draw, values_of
from tsalbp.solvers.search.views import Direction

# Work is counted in steps of some twenty nanoseconds, never by the clock, so that a run can be repeated.
SLICE = 250_000
OVERHEAD = 15_000
SHARES = {"search": 0.5, "proof": 0.25, "mending": 0.25, "packing": 0.2}
MEET = 0.7  # the chance that a failed attempt is met from the other end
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
    lines: int = 0
    """These three wait to be handed to the run loop."""

    def rule_out(self, box: Box) -> None:
        self.knowledge.rule_out(box)
        self.empty.append(box)


class Planned(NamedTuple):
    kind: str
    question: Question
    tactics: Tactics
    tasks: Tasks
    attempt: Attempt
    allowed: int = UNLIMITED
    mends: tuple[Draft, Array, Stretch] | None = None
    """The draft, its line when the attempt began, and the stretch."""
    meets: Opening | None = None


class Prospector:
    def __init__(self, claim: Claim, rng: Random, megabytes: float) -> None:
        self.claim, self.rng, scaled = claim, rng, claim.knowledge.problem.scaled
        crew = min(claim.knowledge.problem.max_workers, len(scaled.times))
        sizes = len(scaled.times), len(scaled.time_rows) - 1, len(scaled.tool_areas), crew
        self.memory = new_memory(*sizes, megabytes)
        self.cursor, self.line = self.memory.cursor[0], np.zeros(len(scaled.times), np.int64)

    def slices(self) -> Iterator[None]:
        """Yields after each slice of work, and ends when nothing is left to ask."""
        lock = self.claim.lock
        while True:
            with lock:
                if not (lane := self.claim.lanes.next()):
                    return
                planned = self._plan(lane)
            if planned:
                begin(planned.tasks, planned.attempt, self.memory)
                while (outcome := self._slice(planned)) == RUNNING and self.cursor["work"] < planned.allowed:
                    yield
                with lock:
                    lane.charge(planned.kind, int(self.cursor["work"]))
                    self._conclude(lane, planned, outcome)
            yield

    def _slice(self, planned: Planned) -> int:
        until = min(planned.allowed, int(self.cursor["work"]) + SLICE)
        return resume(planned.tasks, planned.attempt, self.memory, until, self.line)

    def _plan(self, lane: Lane) -> Planned | None:
        """None if this turn went to the bounds alone."""
        claim, kind = self.claim, "search"
        lane.stalled += 1
        if lane.stalled > 3 and not lane.polishing and claim.knowledge.problem.max_workers == 1:
            kind = min(SHARES, key=lambda kind: lane.spent[kind] / SHARES[kind])
        lane.charge(kind, OVERHEAD)
        if kind == "search" and lane.opening:
            return self._plan_meeting(lane, lane.opening)
        question = claim.lanes.question(claim.lanes.aim(lane, self.rng) if kind == "search" else lane.gap)
        least = question.least_stations(claim.directions)
        if least > question.stations:
            claim.rule_out(question.box.but("stations", max(question.box.stations, least - 1)))
            return None
        if kind == "packing":
            worthwhile = question.can_pack and lane.work > PACKING_AFTER
            lane.spent[kind] += question.pack() if worthwhile else lane.work // 20
            return None
        if kind == "mending":
            return self._plan_mend(lane, question)
        if kind == "proof":
            return self._plan_proof(lane, question)
        tactics, width = lane.winner or self._draw(lane, min(question.stations, 2 * least), 0.2)
        return self._prepared(kind, question, tactics, width, polishing=lane.polishing)

    def _draw(self, lane: Lane, levels: int, share: float) -> tuple[Tactics, int]:
        """Tactics, and a width that will take up to this share of the lane's work so far."""
        parents = [tactics for _, tactics in lane.promising] if self.rng.random() < 0.5 else self.claim.winners
        tactics = draw(self.rng, parents)
        per_state = lane.work_per_state.get(tactics.steps.bit_length(), 2 * tactics.steps)
        width = int(share * 0.03 ** self.rng.random() * lane.work / (per_state * levels))
        return tactics, max(1, min(width, len(self.memory.history) // (levels + 1)))

    def _plan_proof(self, lane: Lane, question: Question) -> Planned:
        """Both directions in turn at first, later mostly the one that gets further."""
        depth, allowed = lane.proof_depth, lane.spent["proof"] + 5 * OVERHEAD
        backward = False in depth and depth.get(True, np.inf) > depth[False]
        backward ^= len(depth) == 2 and self.rng.random() < 0.3
        tactics = draw(self.rng, [])._replace(
            backward=backward, order=0, steps=min(allowed // 2, MAX_STEPS), children=0
        )
        return self._prepared("proof", question, tactics, allowed // 16)._replace(allowed=allowed)

    def _plan_meeting(self, lane: Lane, opening: Opening) -> Planned:
        question, stations, lane.opening = opening.question, opening.question.stations - opening.stations, None
        tactics, width = self._draw(lane, stations, 0.2)
        tactics = tactics if self.rng.random() < 0.5 else opening.tactics._replace(steps=tactics.steps)
        planned = self._prepared("search", question, tactics._replace(backward=not opening.tactics.backward), width)
        wanted, names = opening.line >= opening.stations, planned.tasks.names
        tails = question.tails_among(self.claim.directions[planned.tactics.backward], wanted)
        attempt = planned.attempt._replace(stations=stations, wanted=wanted[names], tails=tails[names])
        return planned._replace(attempt=attempt, meets=opening)

    def _plan_mend(self, lane: Lane, question: Question) -> Planned | None:
        measure = self.claim.lanes.fine
        lane.draft = draft_for(self.claim.knowledge, lane.gap, measure, lane.draft) if measure else None
        if not lane.draft:
            lane.spent["mending"] += lane.work // 20
        if not lane.draft or not (stretch := lane.draft.stretch(self.rng, question.stations)):
            return None
        planned = self._prepared("mending", question, *self._draw(lane, stretch.stations, 0.02))
        # The gap's bounds hold for a tighter limit too; its tails count tasks outside the stretch.
        attempt, capacities = planned.attempt, planned.attempt.capacities.copy()
        capacities[int(measure == "area")] = max(1, stretch.target)
        attempt = attempt._replace(stations=stretch.stations, capacities=capacities, tails=np.ones_like(attempt.tails))
        attempt = (
            attempt._replace(area=stretch.target) if measure == "area" else attempt._replace(cycle_time=stretch.target)
        )
        attempt = attempt._replace(wanted=stretch.inside[planned.tasks.names], width=max(attempt.width, 4))
        return planned._replace(attempt=attempt, mends=(lane.draft, lane.draft.line, stretch))

    def _prepared(
        self, kind: str, question: Question, tactics: Tactics, width: int, *, polishing: bool = False
    ) -> Planned:
        direction = self.claim.directions[tactics.backward]
        tasks = direction.view(tactics.order, question.with_areas)
        values, carry_value = values_of(tactics, question, direction)
        attempt = Attempt(
            stations=question.stations,
            cycle_time=question.cycle_time,
            area=question.area,
            lend=question.lend,
            crew=question.crew,
            workers=question.workers,
            wanted=np.ones(tasks.size, np.bool_),
            weights=question.weights[tasks.names],
            capacities=question.capacities,
            tails=question.tails(direction)[tasks.names],
            values=values[tasks.names],
            carry_value=float(carry_value),
            tie_cost=0.3 * self.rng.random() ** 2 if polishing else 0.0,
            width=min(width, len(self.memory.spare) // 2),
            steps=tactics.steps,
            children=tactics.children,
            exact=kind == "proof",
        )
        return Planned(kind, question, tactics, tasks, attempt)

    def _conclude(self, lane: Lane, planned: Planned, outcome: int) -> None:
        claim, tactics, width = self.claim, planned.tactics, planned.attempt.width
        work, levels = int(self.cursor["work"]), int(self.cursor["level"])
        line = levels - 1 - self.line if tactics.backward else self.line
        if planned.mends:
            draft, before, stretch = planned.mends
            if outcome == FOUND and draft.line is before:  # another thread may have mended it meanwhile
                draft.mend(stretch, line, levels)
                self._hand_in(Placement((draft.line + 1).tolist()))
            return
        question, own = planned.question, self.line.copy()
        if opening := planned.meets:
            met, own[opening.line < opening.stations] = opening.line < opening.stations, levels
            levels += opening.stations
            line = np.where(met, levels - 1 - opening.line, own)
            line = levels - 1 - line if tactics.backward else line
        elif outcome == EXHAUSTED:
            claim.rule_out(question.box)
        improved = outcome == FOUND and self._hand_in(_placement(planned, line, levels))
        carries = question.lend or question.workers  # then the two ends would not be independent
        kept = 0 if carries else min(int(self.cursor["level"]), int(question.stations * 0.7 * self.rng.random()))
        if outcome == GAVE_UP and planned.kind == "search" and kept and self.rng.random() < MEET:
            lane.opening = Opening(question, tactics, own, kept)
        if planned.kind == "proof":
            lane.spent["proof"] += max(0, planned.allowed // 4 - work)
            lane.proof_depth[tactics.backward] = (levels + 1) / (work + OVERHEAD) ** 0.2
            return
        lane.work_per_state[tactics.steps.bit_length()] = 1 + work / max(1, int(self.cursor["states"]))
        lane.winner = (tactics, width) if improved and not opening else None
        claim.winners += [tactics] * (improved and width > 4)
        if not opening:
            lane.promising = sorted([*lane.promising, (levels, tactics)], key=lambda pair: pair[0])[-6:]

    def _hand_in(self, placement: Placement) -> bool:
        knowledge = self.claim.knowledge
        improves = knowledge.add(check(knowledge.problem, placement))
        self.claim.found += [placement] * improves
        self.claim.lines += 1
        return improves


def _placement(planned: Planned, line: Array, stations: int) -> Placement:
    question = planned.question
    if question.workers:
        order = planned.tasks.names.tolist()
        return scheduled(question.problem, line, order, question.cycle_time, planned.tactics.backward)
    return Placement((line + 1).tolist(), stations=stations)
