"""Solving for a person who waits: with a default budget, even loads, and the reason if there is no line."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from time import perf_counter
from typing import Literal

from tsalbp.model.box import Box
from tsalbp.model.conflict import conflict_in
from tsalbp.model.errors import require
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.native import as_int
from tsalbp.model.problem import Problem, restated
from tsalbp.model.reasons import why_infeasible
from tsalbp.model.result import Result
from tsalbp.solvers.budget import Budget
from tsalbp.solvers.contract import Solver
from tsalbp.solvers.loop import run_solver
from tsalbp.solvers.warming import warm

DEFAULT_SECONDS = 7.0  # with start-up, an answer within ten
EXPLAINING_SECONDS = (1.0, 10.0)  # the least and the most, of what the budget has left
TRIES = 8  # one part of a conflict may take so small a share of that time


def budget_of(
    seconds: float | None,
    iterations: int | None,
    evaluations: int | None = None,
    clock: Literal["cpu", "wall"] = "wall",
) -> Budget:
    if seconds is iterations is evaluations is None:
        seconds = DEFAULT_SECONDS
    return Budget(seconds=seconds, iterations=iterations, evaluations=evaluations, clock=clock)


class Sitting:
    def __init__(
        self, solver: Solver, problem: Problem, budget: Budget, *, seed: int, threads: int, smooth: bool | None
    ) -> None:
        self._solver, self._given, self._budget = solver, problem, budget
        self._seed, self._threads = as_int(seed), as_int(threads)
        require(isinstance(self._seed, int), f"the seed must be a whole number, not {seed!r}.")
        require(self._threads in range(1, 1025), f"threads must be from 1 to 1024, not {threads}.")
        smooth = next(choice for choice in (smooth, problem.smooth, solver.evens_loads) if choice is not None)
        self._problem = problem if bool(problem.smooth) == smooth else restated(problem, smooth=smooth)

    def warm_up(self) -> None:
        warm(self._solver, self._problem)

    def solve(self, pulse: Callable[[Knowledge], None] = lambda knowledge: None) -> Result:
        self.warm_up()
        result = run_solver(
            self._solver, self._problem, self._budget, seed=self._seed, threads=self._threads, pulse=pulse
        )
        if result.status == "infeasible" and self._problem.restrictions and not why_infeasible(self._problem):
            result = replace(result, reason=self._conflict((self._budget.seconds or inf) - result.seconds))
        return replace(result, problem=self._given)

    def _conflict(self, seconds_left: float) -> str:
        least, most = EXPLAINING_SECONDS
        seconds = min(max(least, seconds_left), most)
        due = perf_counter() + seconds

        def has_no_line(part: Problem) -> bool:
            nonlocal due
            if (began := perf_counter()) >= due or self._solver.refuses(part):
                return False
            warm(self._solver, part)
            due += perf_counter() - began
            budget = Budget(seconds=seconds / TRIES, clock="wall")
            result = run_solver(self._solver, part, budget, seed=self._seed, threads=self._threads, target=Box())
            due = -inf if result.interrupted else due
            return result.status == "infeasible"

        return conflict_in(self._problem, has_no_line)
