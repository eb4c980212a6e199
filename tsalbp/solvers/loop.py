"""The one run loop. It owns the clock, the budget, the trace and Ctrl-C, and has every line checked."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

from tsalbp.model.box import Box
from tsalbp.model.checker import check
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.line import point
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.model.reasons import why_infeasible
from tsalbp.model.result import Improvement, Result, Status
from tsalbp.solvers.blas import blas_threads
from tsalbp.solvers.budget import Budget
from tsalbp.solvers.contract import Context, Solver, Step, as_placement, refuse_bad_search, refuse_bad_step

CHUNK_SECONDS = 0.02  # a kernel cannot read the clock or hear Ctrl-C, so it comes back this often
EVENING_SHARE, EVENING_SECONDS = 0.1, 0.85  # of the budget, kept back for evening the loads; and the most that it takes


def run_solver(
    solver: Solver,
    problem: Problem,
    budget: Budget,
    *,
    seed: int = 1,
    threads: int = 1,
    target: Box | None = None,
    pulse: Callable[[Knowledge], None] = lambda knowledge: None,
) -> Result:
    """Run a solver that is already warm. It stops early at a line within `target`; `pulse` hears of each step."""
    run = _Run(problem, budget)
    with run.catching_interrupts(), blas_threads(threads):
        if not run.knowledge.is_empty(problem.scaled.limits):
            with run.timed():
                context = Context(
                    seed=seed, threads=threads, budget=budget, seconds_left=run.seconds_left, report=run.report
                )
                search = solver.start(problem, context)
            refuse_bad_search(search)
            chunk = 1
            while chunk:
                before = run.seconds
                with run.timed():
                    step = search.advance(chunk)
                run.take(step, chunk)
                pulse(run.knowledge)
                if step.finished or (step.placements and run.has_reached(target)):
                    break
                chunk = run.next_chunk(chunk, step.iterations / max(run.seconds - before, 1e-7), solver)
        if problem.smooth and run.knowledge.front:
            run.even(seed)
    return run.result()


class _Run:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget, self.timer = problem, budget, budget.timer
        self.knowledge = Knowledge(problem)
        self.seconds, self.iterations, self.evaluations = 0.0, 0, 0
        self.interrupted = False
        self._entered = 0.0
        self._reported: list[tuple[float, Placement]] = []
        self._trace: list[Improvement] = []

    @contextmanager
    def timed(self) -> Iterator[None]:
        self._entered = self.timer()
        yield
        self.seconds = self._now()

    def _now(self) -> float:
        return self.seconds + self.timer() - self._entered

    @contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """The first Ctrl-C ends the run with what it has; a second one is not held back."""
        in_main = threading.current_thread() is threading.main_thread()
        if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return

        def stop(*_: object) -> None:
            self.interrupted = True
            signal.signal(signal.SIGINT, signal.default_int_handler)

        signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    @property
    def _search_seconds(self) -> float:
        seconds = self.budget.seconds or inf
        has_evening = self.problem.smooth and self.knowledge.front
        return seconds - min(EVENING_SHARE * seconds, EVENING_SECONDS) if has_evening else seconds

    def seconds_left(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self._search_seconds - self._now())

    def report(self, placement: Placement) -> None:
        self._reported.append((self._now(), as_placement(placement)))

    def take(self, step: Step, asked: int) -> None:
        refuse_bad_step(step, asked)
        self.iterations += step.iterations
        self.evaluations += step.evaluations
        found, self._reported = [*self._reported, *((self.seconds, new) for new in step.placements)], []
        for seconds, placement in found:
            if self.knowledge.add(line := check(self.problem, placement)):
                self._trace.append(Improvement(seconds, self.iterations, self.evaluations, line))
        for box in step.empty:
            self.knowledge.rule_out(box)

    def even(self, seed: int) -> None:
        """Also after Ctrl-C, with which a user says that the line is good enough."""
        from tsalbp.solvers.evening.evener import evened

        due = min(self.budget.seconds, self.seconds + EVENING_SECONDS) if self.budget.seconds else inf
        with self.timed():
            lines = list(evened(self.problem, list(self.knowledge.front), seed, lambda: self._now() < due))
        for line in lines:
            if self.knowledge.add(line):
                self._trace.append(Improvement(self.seconds, self.iterations, self.evaluations, line))
            self.knowledge.front.add(line, wins_ties=True)

    def has_reached(self, target: Box | None) -> bool:
        return target is not None and any(point(line).within(target) for line in self.knowledge.front)

    def next_chunk(self, last: int, rate: float, solver: Solver) -> int:
        """How many iterations to ask for next; 0 once the budget is spent."""
        budget, left = self.budget, self._search_seconds - self.seconds
        if self.interrupted or left <= 0:
            return 0
        chunk = max(1, min(4 * last, int(rate * min(CHUNK_SECONDS, left))))
        if budget.iterations:
            chunk = min(chunk, budget.iterations - self.iterations)
        if budget.evaluations:
            chunk = min(chunk, (budget.evaluations - self.evaluations) // solver.lines_per_iteration)
        return max(chunk, 0)

    def result(self) -> Result:
        lines = tuple(map(self.knowledge.judged, self.knowledge.front))
        status: Status
        reason = None
        if lines:
            status = "optimal" if all(line.proven for line in lines) and self.knowledge.complete else "feasible"
        elif self.knowledge.complete:
            status = "infeasible"
            reason = why_infeasible(self.problem) or "a complete search found no line within the limits. Loosen one."
        else:
            status, reason = "unknown", "no line was found, but none is ruled out. Allow more time, or loosen a limit."
        return Result(
            problem=self.problem,
            status=status,
            lines=lines,
            iterations=self.iterations,
            evaluations=self.evaluations,
            seconds=self.seconds,
            reason=reason,
            interrupted=self.interrupted,
            trace=tuple(self._trace),
        )
