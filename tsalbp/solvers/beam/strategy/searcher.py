"""A Searcher makes attempts, one after another, in slices of work, and learns from each. There is one per thread."""

from collections.abc import Iterator
from random import Random

import numpy as np

from tsalbp.model.placement import Placement
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.kernel.attempt import begin, resume
from tsalbp.solvers.beam.kernel.crews import scheduled
from tsalbp.solvers.beam.kernel.state import EXHAUSTED, FOUND, GAVE_UP, RUNNING, new_memory
from tsalbp.solvers.beam.strategy.gaps import Gap, Kind, PartialSolution
from tsalbp.solvers.beam.strategy.planner import OVERHEAD, Plan, Planner
from tsalbp.solvers.beam.strategy.shared import Shared

SLICE = 250_000  # work: a few milliseconds, after which the run loop can read the clock and hear Ctrl-C
BIDIRECTIONAL_CHANCE = 0.7  # that a failed beam leaves a partial solution; else the next starts afresh
MAX_KEPT_SHARE = 0.7  # of the stations, for a partial solution, so that its completion has room to differ
MIN_PROOF_DIVISOR = 4  # a proof that gives up early is charged its allowance over this, so that the next gets more
PROOF_WORK_POWER = 0.2  # discounts a proof's depth by its work, as the two directions had different allowances
LUCKY_WIDTH = 4  # a line from a beam no wider says that the question was easy, not that the heuristic is good
PROMISING_KEPT = 6  # per gap: few, so that only the best are parents


class Searcher:
    def __init__(self, shared: Shared, rng: Random, megabytes: float) -> None:
        self.shared, self.rng = shared, rng
        problem = shared.knowledge.problem
        size, plans = len(problem.scaled.times), len(problem.scaled.time_rows) - 1
        self.memory = new_memory(size, plans, len(problem.scaled.tool_areas), min(problem.max_workers, size), megabytes)
        self.planner = Planner(shared, rng, self.memory)
        self.cursor = self.memory.cursor[0]
        self.line = np.zeros(size, np.int64)  # as far as the last attempt came, counted from its own end

    def slices(self) -> Iterator[None]:
        """Yields after each slice of work, and ends when nothing is left to ask."""
        while True:
            with self.shared.lock:
                if not (gap := self.shared.gaps.next()):
                    return
                plan = self.planner.plan(gap)
            if plan:
                begin(plan.tasks, plan.attempt, self.memory)
                while (outcome := self._slice(plan)) == RUNNING and self.cursor["work"] < plan.max_work:
                    yield
                with self.shared.lock:
                    gap.charge(plan.kind, int(self.cursor["work"]))
                    self._conclude(gap, plan, outcome)
            yield

    def _slice(self, plan: Plan) -> int:
        until = min(plan.max_work, int(self.cursor["work"]) + SLICE)
        return resume(plan.tasks, plan.attempt, self.memory, until, self.line)

    def _conclude(self, gap: Gap, plan: Plan, outcome: int) -> None:
        levels = int(self.cursor["level"])
        if plan.repairs:
            incumbent, segment = plan.repairs
            if outcome == FOUND and incumbent.line is segment.line:  # another thread may have repaired it meanwhile
                incumbent.repair(segment, *_forward_line(plan, self.line, levels))
                self.shared.hand_in(Placement((incumbent.line + 1).tolist()))
            return
        if outcome == EXHAUSTED and not plan.completes:
            self.shared.rule_out(plan.question.box)
        improved = outcome == FOUND and self.shared.hand_in(_placement(plan, self.line, levels))
        self._keep_partial_solution(gap, plan, outcome, levels)
        self._learn(gap, plan, improved, levels)

    def _keep_partial_solution(self, gap: Gap, plan: Plan, outcome: int, levels: int) -> None:
        question = plan.question
        if question.space_limit or question.workers:  # a reserve ties the line's two ends together
            return
        kept = min(levels, int(question.stations * MAX_KEPT_SHARE * self.rng.random()))
        if outcome == GAVE_UP and plan.kind is Kind.BEAM and kept and self.rng.random() < BIDIRECTIONAL_CHANCE:
            line = self.line.copy()
            if other_end := plan.completes:
                line[other_end.line < other_end.stations] = levels  # its tasks are to be placed again
            gap.partial = PartialSolution(question, plan.heuristic, line, kept)

    def _learn(self, gap: Gap, plan: Plan, improved: bool, levels: int) -> None:
        heuristic, width, work = plan.heuristic, plan.attempt.width, int(self.cursor["work"])
        if plan.kind is Kind.PROOF:
            gap.spent[Kind.PROOF] += max(0, plan.max_work // MIN_PROOF_DIVISOR - work)
            gap.proof_progress[heuristic.backward] = (levels + 1) / (work + OVERHEAD) ** PROOF_WORK_POWER
            return
        gap.work_per_state[heuristic.max_steps.bit_length()] = 1 + work / max(1, int(self.cursor["states"]))
        gap.winner = (heuristic, width) if improved and not plan.completes else None
        if improved and width > LUCKY_WIDTH:
            self.shared.winners.append(heuristic)
        if not plan.completes:
            gap.promising = sorted([*gap.promising, (levels, heuristic)], key=lambda pair: pair[0])[-PROMISING_KEPT:]


def _forward_line(plan: Plan, line: Array, stations: int) -> tuple[Array, int]:
    """An attempt's line, joined to the partial solution that it completes and counted from the front; its stations."""
    if partial := plan.completes:
        stations += partial.stations
        line = np.where(partial.line < partial.stations, stations - 1 - partial.line, line)
    return (stations - 1 - line if plan.heuristic.backward else line), stations


def _placement(plan: Plan, line: Array, levels: int) -> Placement:
    question = plan.question
    line, stations = _forward_line(plan, line, levels)
    if question.workers:
        order = plan.tasks.file_index.tolist()
        return scheduled(question.problem, line, order, question.cycle_time, plan.heuristic.backward)
    return Placement((line + 1).tolist(), stations=stations)
