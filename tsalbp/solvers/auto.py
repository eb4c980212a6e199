"""`auto`: our best solvers for a problem, taking turns and sharing what they find."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from tsalbp.model.checker import check
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.problem import Problem
from tsalbp.solvers.beam.solver import Beam, BeamSearch
from tsalbp.solvers.contract import PUBLISHED_FEATURES, Context, Search, Solver, Step
from tsalbp.solvers.evolution.nsga2 import Nsga2
from tsalbp.solvers.exact import cpsat
from tsalbp.solvers.exact.descent import Descent, one_worker_each

FIRST_TURN = 0.5


@dataclass(frozen=True)
class Auto(Solver):
    """The beam alone, unless the problem has tie-breaks or several workers: CP-SAT then joins, on the clock."""

    revision = 2
    features = PUBLISHED_FEATURES
    compiled = parallel = own_clock = True

    def refuses(self, problem: Problem) -> str | None:
        return Nsga2().refuses(problem) if "r3" in problem.minimize else super().refuses(problem)

    def warm_up(self, problem: Problem) -> None:
        (Nsga2() if "r3" in problem.minimize else Beam()).warm_up(problem)
        if problem.max_workers > 1 or problem.tie_breaks:
            cpsat.CpSat().warm_up(problem)

    def start(self, problem: Problem, context: Context) -> Search:
        if "r3" in problem.minimize:
            return Nsga2().start(problem, context)
        if problem.max_workers == 1 and not problem.tie_breaks:
            return Beam().start(problem, context)
        return _Team(problem, context)

    @property
    def lines_per_iteration(self) -> int:
        return Nsga2().lines_per_iteration


@dataclass
class _Member:
    search: Search
    share: Callable[[], float]
    spent: float = 0.0


class _Team:
    """Whoever is furthest behind its share of the time goes next."""

    def __init__(self, problem: Problem, context: Context) -> None:
        self.knowledge = knowledge = Knowledge(problem)
        self.context, self.turn_ends = context, 0.0
        self.timer = context.budget.timer if context.budget else time.perf_counter
        self.members: list[_Member] = []
        if problem.max_workers > 1:
            self.members.append(_Member(_OneWorkerEach(problem, context), lambda: 0.5))
        if not Beam().refuses(problem):
            # The beam is the better at finding lines; CP-SAT at tie-breaks, and at proofs with several workers.
            beam = BeamSearch(knowledge, context, Beam().memory_mb)
            self.members.append(_Member(beam, lambda: 4 if knowledge.gaps() else 0.3))
        if not cpsat.CpSat().refuses(problem):
            exact = Descent(
                knowledge, replace(context, seconds_left=self._left_of_turn), cpsat.ask, fixes_stations=True
            )
            self.members.append(_Member(exact, lambda: 1, spent=FIRST_TURN))

    def _left_of_turn(self) -> float:
        return max(0.0, min(self.context.seconds_left(), self.turn_ends - self.timer()))

    def advance(self, iterations: int) -> Step:
        member, began = min(self.members, key=lambda member: member.spent / member.share()), self.timer()
        self.turn_ends = began + max(2 * FIRST_TURN, member.spent)
        step = member.search.advance(min(iterations, 5))
        member.spent += self.timer() - began
        for placement in step.placements:
            self.knowledge.add(check(self.knowledge.problem, placement))
        if step.finished:
            self.members.remove(member)
        return replace(step, iterations=max(1, step.iterations), finished=not self.members or self.knowledge.complete)


class _OneWorkerEach:
    """The beam's lines are lines for several workers too. Its proofs are not."""

    def __init__(self, problem: Problem, context: Context) -> None:
        minimize = dict.fromkeys("stations" if name == "workers" else name for name in problem.minimize)
        arguments = problem.arguments()
        arguments.update(max_workers=1, minimize=minimize)
        single = Problem(problem.instance, **arguments)
        self.problem, self.search = problem, Beam(memory_mb=200).start(single, context)

    def advance(self, iterations: int) -> Step:
        step = self.search.advance(iterations)
        return replace(step, placements=[one_worker_each(self.problem, line) for line in step.placements], empty=())
