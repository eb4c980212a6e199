"""Choosing a lane's next attempt: a search, a proof, a mend, or work on the bounds."""

from dataclasses import dataclass
from random import Random
from typing import NamedTuple

import numpy as np

from tsalbp.model.numbers import UNLIMITED
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.bounds.question import Question
from tsalbp.solvers.beam.kernel.state import Attempt, Memory, Tasks
from tsalbp.solvers.beam.strategy.gaps import Lane, Opening
from tsalbp.solvers.beam.strategy.heuristic import Tactics, draw, values_of
from tsalbp.solvers.beam.strategy.neighbourhood import Draft, Stretch, draft_for
from tsalbp.solvers.beam.strategy.shared import Shared

# Work is counted in steps of some twenty nanoseconds, never by the clock, so that a run can be repeated.
OVERHEAD = 15_000
SHARES = {"search": 0.5, "proof": 0.25, "mending": 0.25, "packing": 0.2}
PACKING_AFTER = 5_000_000
MAX_STEPS = 20_000_000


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


@dataclass
class Planner:
    shared: Shared
    rng: Random
    memory: Memory
    """Its size caps the width."""

    def plan(self, lane: Lane) -> Planned | None:
        """None if this turn went to the bounds alone."""
        shared, kind = self.shared, "search"
        lane.stalled += 1
        if lane.stalled > 3 and not lane.polishing and shared.knowledge.problem.max_workers == 1:
            kind = min(SHARES, key=lambda kind: lane.spent[kind] / SHARES[kind])
        lane.charge(kind, OVERHEAD)
        if kind == "search" and lane.opening:
            return self._plan_meeting(lane, lane.opening)
        question = shared.lanes.question(shared.lanes.aim(lane, self.rng) if kind == "search" else lane.gap)
        least = question.least_stations(shared.directions)
        if least > question.stations:
            shared.rule_out(question.box.but("stations", max(question.box.stations, least - 1)))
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
        parents = [tactics for _, tactics in lane.promising] if self.rng.random() < 0.5 else self.shared.winners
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
        tails = question.tails_among(self.shared.directions[planned.tactics.backward], wanted)
        attempt = planned.attempt._replace(stations=stations, wanted=wanted[names], tails=tails[names])
        return planned._replace(attempt=attempt, meets=opening)

    def _plan_mend(self, lane: Lane, question: Question) -> Planned | None:
        measure = self.shared.lanes.fine
        lane.draft = draft_for(self.shared.knowledge, lane.gap, measure, lane.draft) if measure else None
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
        direction = self.shared.directions[tactics.backward]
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
