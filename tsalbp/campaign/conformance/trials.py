"""The trials themselves: short runs of a solver, driven by hand so that its iterations can be split in any way."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import cycle
from math import inf

from tsalbp.campaign.conformance.findings import Breach, Finding, Note, Trying
from tsalbp.campaign.conformance.problems import problems_for
from tsalbp.campaign.conformance.watch import Spent, Watch
from tsalbp.model.checker import InvalidLine, check
from tsalbp.model.errors import count
from tsalbp.model.failure import cause, headline, traceback_of
from tsalbp.model.knowledge import FalseProof, Knowledge
from tsalbp.model.line import Line
from tsalbp.model.placement import Placement
from tsalbp.model.problem import OBJECTIVES, Problem
from tsalbp.solvers.budget import Budget
from tsalbp.solvers.contract import (
    PUBLISHED_FEATURES,
    BadStep,
    Context,
    Solver,
    Step,
    as_placement,
    refuse_bad_search,
    refuse_bad_step,
)
from tsalbp.solvers.user_code.declarations import ignored_defaults, unsettable_parameters
from tsalbp.solvers.user_code.tracebacks import describe, user_traceback
from tsalbp.solvers.warming import turn_to_compile

SEED, OTHER_SEED = 7, 8
ITERATIONS = 24
MOST_ITERATIONS = 1000  # for a solver that has no line by then
LEAST_ITERATIONS = 3  # for a slow one
RUN_SECONDS = 0.25
SPLITS = ((3, 1, 7), (MOST_ITERATIONS,))
LONG_STEP, LONG_START = 0.5, 2.0  # CPU seconds
LONG_WAIT = 1.0
NOTABLE_COMPILING = 0.02

_REMEDIES = {
    "Invalid line": "Keep the rule that is named. Stations count from 1, and the file's order of tasks need not be an "
    "order of precedence. If it is not meant for such a problem, narrow its `objectives` or `features`.",
    "Unknown feature": f"Write `features` as a frozenset of some of these: {', '.join(sorted(PUBLISHED_FEATURES))}.",
    "Too few evaluations": "Count every complete line that is built. Otherwise it escapes a budget in evaluations.",
    "False proof": "Claim as `empty` only what a complete search has ruled out.",
    "Improper step": "Return a search from start, and from its advance(n) a Step(iterations, evaluations, placements) "
    "of 1 to n iterations. When nothing is left to try, return Step(0, 0, finished=True).",
    "Error": "Mend the code. If it is not meant for such a problem, narrow its `objectives` or `features`.",
    "Not repeatable": "Make a generator from context.seed in start, and draw from nothing else. Keep no state in the "
    "class or a module. np.random.seed in Python does not reach numba's code: pass a np.random.Generator in.",
    "Depends on how iterations are split": "Make advance(n) do exactly what n calls of advance(1) do: keep the "
    "generator, counters and schedules in the search, and hand in every line that may improve the front, in order.",
    "Not deterministic": "Remove `deterministic = True`, or a study runs it for one seed only.",
    "Too many evaluations": "Count the complete lines built in this call alone, and declare the most that one "
    "iteration builds as `lines_per_iteration`. Otherwise it overruns a budget in evaluations.",
    "Long steps": "Do less in one iteration, as the budget and Ctrl-C are looked at only between calls. Or declare "
    "`own_clock = True`, and return when context.seconds_left() is 0.",
    "Ignores the clock": "With `own_clock = True`, ask context.seconds_left() often, and return when it is 0.",
    "Compiles on the clock": "Declare `compiled = True`, so that one iteration is rehearsed before the clock starts.",
    "Compiles after warming up": "Define kernels at the top of a module, and override warm_up(problem) to call those "
    "that the first iteration does not reach.",
    "Takes no problem": 'Write `objectives` as a tuple of tuples, in the order of problem.minimize, such as (("stations'
    '",), ("stations", "area")). If it overrides `refuses`, return None for a problem that it takes.',
    "No line": "Hand lines in as Step(iterations, evaluations, [Placement(assignment)]).",
}


class TooSlow(Exception):
    """Further trials would take long, and tell little."""


@dataclass
class Outcome:
    iterations: int = 0
    evaluations: int = 0
    front: list[Line] = field(default_factory=list)
    handed_in: list[Line] = field(default_factory=list)

    def difference(self, other: "Outcome", *, same_split: bool) -> str | None:
        """How many lines a step hands in may vary with its length, so those count only where none was held back."""
        if self.iterations != other.iterations:
            return f"{count(self.iterations, 'iteration')} against {other.iterations:,}"
        if self.evaluations != other.evaluations:
            return f"{count(self.evaluations, 'evaluation')} against {other.evaluations:,}"
        if self.front != other.front:
            return "different fronts"
        comparable = same_split or len(self.handed_in) == len(other.handed_in) == self.evaluations
        return "different lines" if comparable and set(self.handed_in) != set(other.handed_in) else None


class Trials:
    def __init__(self, solver: Solver, watch: Watch, tell: Callable[[Finding], None]) -> None:
        self.solver, self.watch, self.tell = solver, watch, tell
        self._where = ""
        self._told: set[object] = set()
        self._warm: set[object] = set()
        self._long_calls: list[float] = []
        self._without_line: list[str] = []
        self._seed_matters: list[bool] = []

    def run(self) -> None:
        kind = type(self.solver)
        for fault in (*unsettable_parameters(kind), *ignored_defaults(kind)):
            self.tell(Breach("Parameters", fault))
        problems: list[Problem] = []
        with self._catching(), self.watch.call(loads=True):
            if isinstance(features := self.solver.features, str):
                self._breach("Unknown feature", f"`features` is the text {features!r}, not a set")
            elif unknown := sorted(set(features) - PUBLISHED_FEATURES):
                self._breach("Unknown feature", f"there is no feature {' or '.join(map(repr, unknown))}")
            problems = problems_for(self.solver)
            if not problems:
                self._breach("Takes no problem", "it refuses every problem that was offered, so nothing was checked")
            elif untried := set(map(tuple, self.solver.objectives or ())) - {each.minimize for each in problems}:
                self.tell(Note(f"no problem that it takes minimises {min(untried)}. The order is {OBJECTIVES}."))
        try:
            for problem in problems:
                self._try(problem)
        except TooSlow:
            self.tell(Note("the other trials were left out, as they would take long."))
            return
        self._where = ""
        if self._seed_matters and not any(self._seed_matters) and not self.solver.deterministic:
            self.tell(
                Note("two seeds always gave the same lines. Use context.seed, or declare `deterministic = True`.")
            )
        if problems and len(self._without_line) == len(problems):
            self._breach("No line", f"it gave none on any of {count(len(problems), 'problem')}, each of which has one")
        elif lacking := self._without_line:
            self.tell(Note(f"it gave no line on {len(lacking)} of the problems, such as {lacking[0]}."))

    def _try(self, problem: Problem) -> None:
        tools = " with tools" if problem.instance.needs else ""
        self._where = f"{problem.instance.name}{tools} ({problem})"
        self.tell(Trying(self._where))
        with self._catching():
            if (key := (problem.minimize, problem.features)) not in self._warm:
                with turn_to_compile(self.solver), self.watch.call(loads=True):
                    self.solver.warm_up(problem)
                self._warm.add(key)
            first = self._run(problem, SEED, (1,))
            if (lines := len(set(first.handed_in))) > first.evaluations:
                self._breach("Too few evaluations", f"it reports {first.evaluations:,} for {count(lines, 'line')}")
            if not first.front:
                self._without_line.append(self._where)
            elif not self.solver.own_clock:
                self._repeat(problem, first)

    def _repeat(self, problem: Problem, first: Outcome) -> None:
        # A step that finishes may report no iteration, but must be asked for one.
        total = max(1, first.iterations)
        if difference := first.difference(self._run(problem, SEED, (1,), total), same_split=True):
            self._breach("Not repeatable", f"two starts with the same seed gave {difference}")
        for split in SPLITS:
            other = self._run(problem, SEED, split, total)
            if (difference := first.difference(other, same_split=False)) and "Not repeatable" not in self._told:
                evidence = f"{count(total, 'iteration')}, one by one and several to a call, gave {difference}"
                self._breach("Depends on how iterations are split", evidence)
        other = self._run(problem, OTHER_SEED, (1,), total)
        self._seed_matters.append(bool(difference := first.difference(other, same_split=True)))
        if self.solver.deterministic and difference:
            self._breach("Not deterministic", f"it is declared so, but two seeds gave {difference}")

    def _run(self, problem: Problem, seed: int, split: tuple[int, ...], total: int | None = None) -> Outcome:
        """`split` gives the iterations of each call in turn. Without a `total`, it goes on until it has seen enough."""
        own_clock, outcome, knowledge = self.solver.own_clock, Outcome(), Knowledge(problem)
        reported: list[Placement] = []
        ends = time.perf_counter() + RUN_SECONDS
        context = Context(
            seed=seed,
            budget=Budget(seconds=RUN_SECONDS, clock="wall") if own_clock else Budget(iterations=MOST_ITERATIONS),
            seconds_left=lambda: max(0.0, ends - time.perf_counter()) if own_clock else inf,
            report=lambda line: reported.append(as_placement(line)),
        )
        with self.watch.call() as spent:
            search = self.solver.start(problem, context)
        self._judge_time("start", spent, LONG_START)
        refuse_bad_search(search)
        seconds = 0.0
        for size in cycle(split):
            asked = min(size, (total or MOST_ITERATIONS) - outcome.iterations)
            with self.watch.call() as spent:
                step = search.advance(asked)
            refuse_bad_step(step, asked)
            self._judge_evaluations(step)
            _take(step, reported, knowledge, outcome)
            self._judge_time("one iteration" if asked == 1 else None, spent, LONG_STEP + RUN_SECONDS * own_clock)
            seconds += spent.wall
            if step.finished or outcome.iterations >= (total or self._enough(outcome, seconds)):
                break
        return outcome

    def _enough(self, outcome: Outcome, seconds: float) -> int:
        """How many iterations a first run needs, given the time that it has taken."""
        if self.solver.own_clock:
            return 1 if seconds > RUN_SECONDS else MOST_ITERATIONS
        if seconds > RUN_SECONDS * (1 if outcome.front else 8):
            return LEAST_ITERATIONS
        return ITERATIONS if outcome.front else MOST_ITERATIONS

    def _judge_evaluations(self, step: Step) -> None:
        most = self.solver.lines_per_iteration
        if step.evaluations > most * max(1, step.iterations) and not self.solver.own_clock:
            done = f"{count(step.evaluations, 'evaluation')} in {count(step.iterations, 'iteration')}"
            self._breach("Too many evaluations", f"it reports {done}, and lines_per_iteration is {most}")

    def _judge_time(self, call: str | None, spent: Spent, limit: float) -> None:
        """A `call` without a name did several iterations, and may take its time."""
        if spent.compiling > NOTABLE_COMPILING:
            rule = "Compiles after warming up" if self.solver.compiled else "Compiles on the clock"
            self._breach(rule, f"numba compiled for {spent.compiling:.2f} s, which a run is charged for")
        # A busy machine stretches the wall time, so that counts only where the solver did next to no work in it.
        waited = spent.wall > max(limit, LONG_WAIT) and spent.cpu < spent.wall / 50
        if not call or not (waited or spent.cpu > limit):
            return
        # One long call may be a late import, or a hiccup of the machine.
        self._long_calls.append(spent.wall if waited else spent.cpu)
        if len(self._long_calls) >= 3 or sum(self._long_calls) > 12 * limit:
            took = f"{call} took {self._long_calls[-1]:.1f} s"
            if self.solver.own_clock:
                self._breach("Ignores the clock", f"{took} of a budget of {RUN_SECONDS} s")
            else:
                self._breach("Long steps", f"{took}, where {limit:g} s is the most")
            raise TooSlow

    @contextmanager
    def _catching(self) -> Iterator[None]:
        try:
            yield
        except TooSlow:
            raise
        except InvalidLine as error:
            self._breach("Invalid line", str(error))
        except FalseProof as error:
            self._breach("False proof", str(error))
        except BadStep as error:
            self._breach("Improper step", str(error), user_traceback(error))
        except (Exception, SystemExit) as error:
            failure = describe(error)
            key = cause(failure) if traceback_of(failure) else type(error)
            self._breach("Error", headline(failure), traceback_of(failure), key)

    def _breach(self, rule: str, evidence: str, traceback: str = "", key: object = None) -> None:
        if (key or rule) not in self._told:
            self._told.add(key or rule)
            where = f"On {self._where}: " if self._where else ""
            self.tell(Breach(rule, f"{where}{evidence}.", _REMEDIES[rule], traceback))


def _take(step: Step, reported: list[Placement], knowledge: Knowledge, outcome: Outcome) -> None:
    for placement in (*reported, *step.placements):
        knowledge.add(line := check(knowledge.problem, placement))
        outcome.handed_in.append(line)
    reported.clear()
    for box in step.empty:
        knowledge.rule_out(box)
    outcome.iterations += step.iterations
    outcome.evaluations += step.evaluations
    outcome.front = list(knowledge.front)
