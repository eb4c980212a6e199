"""What follows from an attempt: a line, a proof, a partial solution, or a better guess for the next."""

from dataclasses import dataclass, replace
from random import Random
from typing import Any

import numpy as np

from tsalbp.model.numbers import UNLIMITED
from tsalbp.model.placement import Placement
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.kernel.crews import scheduled
from tsalbp.solvers.beam.kernel.state import EXHAUSTED, FOUND, GAVE_UP
from tsalbp.solvers.beam.strategy.gaps import Gap, Kind, PartialSolution
from tsalbp.solvers.beam.strategy.planner import OVERHEAD, Plan
from tsalbp.solvers.beam.strategy.shared import Shared
from tsalbp.solvers.placements import tidy

BIDIRECTIONAL_CHANCE = 0.7  # that a failed beam leaves a partial solution; else the next starts afresh
MAX_KEPT_SHARE = 0.7  # of the stations, for a partial solution, so that its completion has room to differ
MIN_PROOF_DIVISOR = 4  # a proof that gives up early is charged its allowance over this, so that the next gets more
PROOF_WORK_POWER = 0.2  # discounts a proof's depth by its work, as the two directions had different allowances
TELLING_STATES = 20  # fewer are mostly dead ends, and say nothing of what a state costs
LUCKY_WIDTH = 4  # a line from a beam no wider says that the question was easy, not that the heuristic is good
PROMISING_KEPT = 6  # per gap: few, so that only the best are parents
STRIDE_DIVISOR = 4  # after a climb that failed. Each failure raises the next one's work, so they should be few


@dataclass
class Learner:
    """Use it with the lock held."""

    shared: Shared
    rng: Random
    cursor: Any
    line: Array
    """As far as the last attempt came, counted from its own end."""

    def conclude(self, gap: Gap, plan: Plan, outcome: int) -> None:
        levels = int(self.cursor["level"])
        if plan.repairs:
            incumbent, segment = plan.repairs
            if outcome == FOUND and incumbent.line is segment.line:  # another thread may have repaired it meanwhile
                incumbent.repair(segment, *_forward_line(plan, self.line, levels))
                self.shared.hand_in(tidy(plan.question.problem, incumbent.line.tolist(), 0))
            return
        if plan.attempt.exact:
            self._conclude_proof(gap, plan, outcome, levels)
            return
        if outcome == EXHAUSTED and not plan.completes and not plan.heuristic.pacing:
            self.shared.rule_out(plan.question.box)
        improved = outcome == FOUND and self.shared.hand_in(_placement(plan, self.line, levels))
        self._keep_partial_solution(gap, plan, outcome, levels)
        self._learn(gap, plan, improved, levels)

    def _conclude_proof(self, gap: Gap, plan: Plan, outcome: int, levels: int) -> None:
        question, backward, work = plan.question, plan.heuristic.backward, int(self.cursor["work"])
        gap.spent[plan.kind] -= plan.max_work
        if outcome == EXHAUSTED:
            self.shared.rule_out(question.box.but("workers", UNLIMITED) if question.workers else question.box)
        elif outcome == FOUND and question.workers:
            question.is_provable = False
        elif outcome == FOUND:
            self.shared.hand_in(_placement(plan, self.line, levels))
        else:
            gap.spent[plan.kind] += max(0, plan.max_work // MIN_PROOF_DIVISOR - work)
            gap.proof_progress[backward] = (levels + 1) / (work + OVERHEAD) ** PROOF_WORK_POWER
            question.deepest, question.proof_work = max(question.deepest, levels), question.proof_work + work
            if len(plan.attempt.idle_found):
                question.learn_idle(backward, plan.attempt.idle_found)
        if plan.kind is Kind.CLIMB:
            gap.stride = 2 * gap.stride + 1 if outcome == EXHAUSTED else gap.stride // STRIDE_DIVISOR

    def _keep_partial_solution(self, gap: Gap, plan: Plan, outcome: int, levels: int) -> None:
        question = plan.question
        if question.space_limit or question.homes:  # the reserve ties the line's two ends together
            return
        kept = min(levels, int(question.stations * MAX_KEPT_SHARE * self.rng.random()))
        is_open = outcome in (GAVE_UP, EXHAUSTED) and not self.shared.knowledge.is_empty(question.box)
        if is_open and kept and self.rng.random() < BIDIRECTIONAL_CHANCE:
            line = self.line.copy()
            if other_end := plan.completes:
                line[other_end.line < other_end.stations] = levels  # its tasks are to be placed again
            partial = PartialSolution(question, plan.heuristic, line, kept, _schedule(plan, line, kept))
            gap.partial = None if 0 < question.workers <= partial.workers else partial

    def _learn(self, gap: Gap, plan: Plan, improved: bool, levels: int) -> None:
        heuristic, width, work = plan.heuristic, plan.attempt.width, int(self.cursor["work"])
        if (states := int(self.cursor["states"])) >= TELLING_STATES:
            gap.work_per_state[heuristic.max_steps.bit_length()] = 1 + work / states
        gap.winner = (heuristic, width) if improved and not plan.completes else None
        if improved and width > LUCKY_WIDTH:
            self.shared.winners.append(heuristic)
        if not plan.completes:
            gap.promising = sorted([*gap.promising, (levels, heuristic)], key=lambda pair: pair[0])[-PROMISING_KEPT:]


def _forward_line(plan: Plan, line: Array, stations: int) -> tuple[Array, int]:
    """An attempt's line, joined to the partial solution that it completes and counted from the front; its stations."""
    restrictions = plan.question.problem.restrictions
    if restrictions and restrictions.last_named and (plan.heuristic.backward or plan.completes or plan.repairs):
        stations = plan.attempt.stations  # those that it did not need stay empty, so that the others keep their numbers
    if partial := plan.completes:
        stations += partial.stations
        line = np.where(partial.line < partial.stations, stations - 1 - partial.line, line)
    return (stations - 1 - line if plan.heuristic.backward else line), stations


def _schedule(plan: Plan, line: Array, stations: int) -> tuple[Array, Array] | None:
    question, order = plan.question, plan.tasks.file_index.tolist()
    if not question.workers:
        return None
    return scheduled(question.problem, line, stations, order, question.cycle_time, plan.heuristic.backward)


def _placement(plan: Plan, line: Array, levels: int) -> Placement:
    assignment, stations = _forward_line(plan, line, levels)
    partial = plan.completes
    own = np.where(partial.line < partial.stations, levels, line) if partial else line
    placement = tidy(plan.question.problem, assignment.tolist(), stations)
    if not (schedule := _schedule(plan, own, levels)):
        return placement
    if partial and partial.schedule:
        schedule = schedule[0] + partial.schedule[0], schedule[1] + partial.schedule[1]
    return replace(placement, worker=schedule[0].tolist(), start=schedule[1].tolist())
