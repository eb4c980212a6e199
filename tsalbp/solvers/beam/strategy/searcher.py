"""A Searcher makes attempts, one after another, in slices of work. There is one per thread."""

from collections.abc import Generator, Iterator
from random import Random

import numpy as np

from tsalbp.model.numbers import UNLIMITED
from tsalbp.solvers.beam.bounds.packing import PackingProgram
from tsalbp.solvers.beam.bounds.station import StationBounds
from tsalbp.solvers.beam.kernel.attempt import begin, resume
from tsalbp.solvers.beam.kernel.state import RUNNING, new_memory
from tsalbp.solvers.beam.strategy.cutting import Cutter
from tsalbp.solvers.beam.strategy.gaps import Gap, Kind
from tsalbp.solvers.beam.strategy.learner import Learner
from tsalbp.solvers.beam.strategy.planner import BEAM_SHARE, OVERHEAD, Plan, Planner
from tsalbp.solvers.beam.strategy.shared import Shared

SLICE = 250_000  # work: a few milliseconds, after which the run loop can read the clock and hear Ctrl-C
PACKING_DIVISOR = 8  # a turn of the packing program is its work so far over this, as each turn has bounds chosen anew
MAX_OVERRUN = 2  # times the most work meant for a beam, after which it is narrowed


class Searcher:
    def __init__(self, shared: Shared, rng: Random, megabytes: float) -> None:
        self.shared, self.rng = shared, rng
        problem = shared.knowledge.problem
        size, plans = len(problem.scaled.times), len(problem.scaled.time_rows) - 1
        self.memory = new_memory(size, plans, len(problem.scaled.tool_areas), min(problem.max_workers, size), megabytes)
        self.planner = Planner(shared, rng, self.memory)
        self.cursor = self.memory.cursor[0]
        self.line = np.zeros(size, np.int64)
        self.learner = Learner(shared, rng, self.cursor, self.line)

    def slices(self) -> Iterator[int]:
        """Yields the work of each slice, and ends when nothing is left to ask."""
        while True:
            with self.shared.lock:
                if not (gap := self.shared.gaps.next()):
                    return
                plan = self.planner.plan(gap)
                program = self.shared.programs.borrow(plan) if isinstance(plan, StationBounds) else None
            if isinstance(plan, StationBounds) and program:
                rest = yield from self._pack(gap, plan, program)
            else:
                rest = (yield from self._attempt(gap, plan)) if isinstance(plan, Plan) else 0
            yield rest + OVERHEAD

    def _pack(self, gap: Gap, bounds: StationBounds, program: PackingProgram) -> Generator[int, None, int]:
        """Yields the work of each full slice, and returns the rest. So does `_attempt`."""
        work, told, allowed = 0, 0, max(SLICE, gap.spent[Kind.PACKING] // PACKING_DIVISOR)
        while work < allowed and not program.is_solved:
            work += program.round()
            if work >= told + SLICE:
                yield work - told
                told = work
        with self.shared.lock:
            gap.spent[Kind.PACKING] += work
            bounds.take(program, work)
            self.shared.programs.give_back(bounds, program)
        return work - told

    def _attempt(self, gap: Gap, plan: Plan) -> Generator[int, None, int]:
        begin(plan.tasks, plan.attempt, self.memory, plan.cuts)
        cutter = Cutter(plan.question.bounds, plan.tasks, plan.attempt, self.memory) if plan.adds_cuts else None
        attempt, allowed = plan.attempt, max(MAX_OVERRUN * BEAM_SHARE * gap.work, SLICE)
        outcome, cursor, told, cut_due = RUNNING, self.cursor, 0, 0 if cutter else UNLIMITED
        while cursor["work"] < plan.max_work:
            until = min(plan.max_work, told + SLICE, cut_due)
            outcome = resume(plan.tasks, attempt, self.memory, plan.rules, until, self.line)
            if outcome != RUNNING:
                break
            if cutter and cursor["work"] >= cut_due:
                cutter.try_state()
                cut_due = int(cursor["work"]) + cutter.pause
            if (work := int(cursor["work"])) >= told + SLICE:
                yield work - told
                told = work
                if not gap.tie_break and self.shared.is_settled(plan.question.box):
                    break
                if not attempt.exact and work > allowed:  # its states cost far more than was expected
                    attempt, allowed = attempt._replace(width=max(1, attempt.width // 4)), 1.5 * allowed
        with self.shared.lock:
            if cutter:
                cutter.hand_back()
            gap.charge(plan.kind, int(cursor["work"]))
            self.learner.conclude(gap, plan._replace(attempt=attempt), outcome)
        return int(cursor["work"]) - told
