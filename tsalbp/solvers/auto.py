"""`auto`: our best solvers for a problem, taking turns and sharing what they find."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Protocol

from tsalbp.model.box import Box
from tsalbp.model.checker import check
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.problem import OBJECTIVES, Problem, restated
from tsalbp.solvers.beam.solver import Beam, BeamSearch
from tsalbp.solvers.beam.strategy.gaps import LIMITED
from tsalbp.solvers.contract import PLANT_FEATURES, PUBLISHED_FEATURES, Context, Search, Solver, Step
from tsalbp.solvers.evolution.nsga2 import Nsga2
from tsalbp.solvers.exact import cpsat
from tsalbp.solvers.exact.descent import Answer, Descent
from tsalbp.solvers.placements import one_worker_each

BEAM_SHARE, TIE_BREAK_SHARE, SIMPLER_SHARE = 6, 0.3, 0.5  # of the time, to CP-SAT's 1
HEAD_START = 0.2  # seconds times its share that each beam has before CP-SAT's first turn
FIRST_EFFORT = 0.4  # in CP-SAT's deterministic seconds
SECONDS_PER_STEP, SECONDS_PER_EFFORT = 2e-8, 2.0  # roughly: of the beam's work, and of that effort


@dataclass(frozen=True)
class Auto(Solver):
    """The beam alone, unless the problem has tie-breaks, restrictions or several workers: CP-SAT then joins."""

    revision = 3
    features = PUBLISHED_FEATURES | PLANT_FEATURES
    compiled = parallel = own_clock = evens_loads = True

    def refuses(self, problem: Problem) -> str | None:
        if _is_for_nsga2(problem):
            return Nsga2().refuses(problem)
        return Beam().refuses(problem) and cpsat.CpSat().refuses(problem)

    def warm_up(self, problem: Problem) -> None:
        (Nsga2() if _is_for_nsga2(problem) else Beam()).warm_up(problem)
        if _needs_a_team(problem):
            cpsat.CpSat().warm_up(problem)

    def start(self, problem: Problem, context: Context) -> Search:
        if _is_for_nsga2(problem):
            return Nsga2().start(problem, context)
        return _Team(problem, context) if _needs_a_team(problem) else Beam().start(problem, context)

    @property
    def lines_per_iteration(self) -> int:
        return Nsga2().lines_per_iteration


def _is_for_nsga2(problem: Problem) -> bool:
    return "r3" in problem.minimize and not problem.restrictions


def _needs_a_team(problem: Problem) -> bool:
    return bool(problem.max_workers > 1 or problem.tie_breaks or problem.restrictions)


class _Member(Protocol):
    @property
    def spent(self) -> float:
        """About the seconds that its counted work takes, over its share of them."""

    def advance(self) -> Step: ...


class _Team:
    """Whoever is furthest behind its share goes next. Work is counted, not timed, so a seed's course is fixed."""

    def __init__(self, problem: Problem, context: Context) -> None:
        self.knowledge = knowledge = Knowledge(problem)
        self.members: list[_Member] = []
        if problem.max_workers > 1 or Beam().refuses(problem):
            self.members.append(_Simpler(problem, context))
        if not Beam().refuses(problem):
            self.members.append(_Beam(knowledge, context))
        if not cpsat.CpSat().refuses(problem):
            self.members.append(_CpSat(knowledge, context))

    def advance(self, iterations: int) -> Step:
        member = min(self.members, key=lambda member: member.spent)
        step = member.advance()
        for placement in step.placements:
            self.knowledge.add(check(self.knowledge.problem, placement))
        if step.finished:
            self.members.remove(member)
        return replace(step, iterations=1, finished=not self.members or self.knowledge.complete)


class _Beam:
    """The better at lines and at the objectives' bounds. Of shared space and tools it can prove nothing."""

    def __init__(self, knowledge: Knowledge, context: Context) -> None:
        self.knowledge, self.threads, self.spent = knowledge, context.threads, 0.0
        self.search = BeamSearch(knowledge, context, Beam().memory_mb)

    def advance(self) -> Step:
        before, share = self.search.work, BEAM_SHARE if self._can_prove() else TIE_BREAK_SHARE
        step = self.search.advance(1)
        self.spent += (self.search.work - before) * SECONDS_PER_STEP / self.threads / share
        return step

    def _can_prove(self) -> bool:
        ties = (name for line in self.knowledge.front for name, _ in self.knowledge.open_ties(line))
        return bool(self.knowledge.gaps()) or any(name in LIMITED for name in ties)


class _CpSat:
    """Its share is 1. A question that it is asked again gets twice the effort."""

    def __init__(self, knowledge: Knowledge, context: Context) -> None:
        self.descent = Descent(knowledge, context, self._ask, fixes_stations=True, by_clock=False)
        self.spent, self._asked = HEAD_START, Counter[tuple[Box, str | None]]()

    def _ask(self, problem: Problem, box: Box, measure: str | None, context: Context) -> Answer:
        answer = cpsat.ask(problem, box, measure, context, FIRST_EFFORT * 2 ** self._asked[box, measure])
        self._asked[box, measure] += 1
        self.spent += answer.work * SECONDS_PER_EFFORT / context.threads
        return answer

    def advance(self) -> Step:
        return self.descent.advance(1)


class _Simpler:
    """The beam with one worker a station, and without what else it does not take. Its lines hold; its proofs do not."""

    def __init__(self, problem: Problem, context: Context) -> None:
        aims = {"stations" if name == "workers" else name for name in problem.minimize} - {"r3"}
        simpler = restated(problem, max_workers=1, minimize=tuple(name for name in OBJECTIVES if name in aims))
        if problem.from_line and problem.space_limit:
            simpler = restated(simpler, space_limit=None)
        self.problem, self.threads = problem, context.threads
        self.search = Beam(memory_mb=200).start(simpler, context)

    @property
    def spent(self) -> float:
        return self.search.work * SECONDS_PER_STEP / self.threads / SIMPLER_SHARE

    def advance(self) -> Step:
        step = self.search.advance(1)
        lines = [one_worker_each(self.problem, line) for line in step.placements]
        if "r3" in self.problem.minimize:  # which allows no empty station
            lines = [line for line in lines if len(set(line.assignment)) == max(line.assignment)]
        return replace(step, placements=lines, empty=())
