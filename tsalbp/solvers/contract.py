"""What a solver is. docs/solvers.md shows how to write one."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any, ClassVar, Protocol

from tsalbp.model.box import Box
from tsalbp.model.errors import SolverError, listed
from tsalbp.model.native import as_int
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.solvers.budget import Budget

PUBLISHED_FEATURES = frozenset(
    {"space sharing", "squared sharing", "tools", "several workers", "robustness", "a station limit", "an area limit"}
)
"""Those of the five papers. A new rule's feature is not among them, so solvers refuse it until they list it."""
PLANT_FEATURES = frozenset({"allowed stations", "tasks kept together", "tasks kept apart", "zones", "rebalancing"})


class BadStep(SolverError, TypeError, ValueError):
    """What a solver returned is of the wrong type, or its counts cannot be."""


@dataclass(frozen=True, kw_only=True)
class Context:
    """What the run loop gives a solver besides the problem."""

    seed: int
    threads: int = 1
    budget: Budget | None = None
    seconds_left: Callable[[], float] = lambda: inf
    """For solvers that keep their own clock. Turns 0 on Ctrl-C."""
    report: Callable[[Placement], None] = lambda placement: None
    """For the same solvers: hands in a line at once, so that the trace has its time."""


@dataclass(frozen=True)
class Step:
    """What one call of `advance` did."""

    iterations: int
    evaluations: int
    placements: Sequence[Placement] = ()
    """Lines that may improve the front."""
    finished: bool = field(default=False, kw_only=True)
    """There is nothing left to try. This claims no proof."""
    empty: Sequence[Box] = field(default=(), kw_only=True)
    """Boxes newly proven to hold no line."""

    def __post_init__(self) -> None:
        # A generator is run here, so that its work is on the solver's clock.
        given: Any = self.placements
        lines = [] if given is None else [given] if isinstance(given, Placement) else list(map(as_placement, given))
        vars(self).update(iterations=as_int(self.iterations), evaluations=as_int(self.evaluations), placements=lines)


def as_placement(line: Any) -> Placement:
    """A bare assignment will do, such as a row of an array."""
    if isinstance(line, Placement):
        return line
    if not isinstance(line, Iterable):
        raise BadStep(f"placements must hold a Placement or a row of stations for each line, not {line!r:.40}")
    return Placement(line)  # type: ignore[arg-type]


def refuse_bad_search(search: object) -> None:
    if not callable(getattr(search, "advance", None)):
        raise BadStep(f"start must return an object with advance(iterations), not {type(search).__name__}")


def refuse_bad_step(step: object, asked: int) -> None:
    if not isinstance(step, Step):
        raise BadStep(f"advance must return a Step, not {type(step).__name__}")
    for name, number in (("iterations", step.iterations), ("evaluations", step.evaluations)):
        if not isinstance(number, int):
            raise BadStep(f"a Step's {name} must be a whole number, not {number!r:.40}")
    if not (0 if step.finished else 1) <= step.iterations <= asked:
        raise BadStep(f"asked for 1 to {asked} iterations, the solver reports {step.iterations}")
    if step.evaluations < 0:
        raise BadStep(f"the solver reports an impossible count of evaluations ({step.evaluations})")


class Search(Protocol):
    def advance(self, iterations: int) -> Step:
        """Do at least one and at most this many iterations. How they are split over calls must not matter."""


@dataclass(frozen=True)
class Solver:
    """A frozen dataclass of parameters that says which problems it takes and starts a search."""

    revision: ClassVar[int] = 1
    """Raise it when a change alters results: stored runs of other revisions are then not reused."""
    objectives: ClassVar[tuple[tuple[str, ...], ...] | None] = None
    """The values of `Problem.minimize` that it takes; None for any without R3."""
    features: ClassVar[frozenset[str]] = frozenset()
    """Those of `Problem.features` that it honours."""
    deterministic: ClassVar[bool] = False
    """A study runs it once, not once per seed."""
    own_clock: ClassVar[bool] = False
    """It watches `Context.seconds_left` within one long step, so its result depends on the machine."""
    parallel: ClassVar[bool] = False
    """It uses `Context.threads`."""
    compiled: ClassVar[bool] = False
    """Its first iteration in a process compiles code, and is rehearsed outside the clock."""
    evens_loads: ClassVar[bool] = False
    """`solve` evens the loads of its lines unless it is told not to."""

    def start(self, problem: Problem, context: Context) -> Search:
        raise NotImplementedError(f"{type(self).__name__} has no start method")

    def refuses(self, problem: Problem) -> str | None:
        """Why it cannot take the problem, or None."""
        if self.objectives is None and "r3" in problem.minimize:
            return "it cannot minimise r3"
        if self.objectives is not None and problem.minimize not in self.objectives:
            taken = " or ".join(",".join(names) or "none" for names in self.objectives).replace("_", "-")
            return f"it minimises {taken}, not {','.join(problem.minimize).replace('_', '-') or 'none'}"
        return self.foreign_features(problem)

    def foreign_features(self, problem: Problem) -> str | None:
        if foreign := sorted(problem.features.difference(self.features)):
            return f"it does not handle {listed(foreign, 'or')}"
        return None

    def warm_up(self, problem: Problem) -> None:
        """Load or compile what a run needs. Called before the clock starts."""
        if self.compiled:
            self.start(problem, Context(seed=0)).advance(1)

    @property
    def further_kernels(self) -> bool:
        """Its parameters call for code that others of its class do not load, so it is warmed up apart."""
        return False

    @property
    def lines_per_iteration(self) -> int:
        """The most that one iteration builds; a budget in evaluations is kept with it."""
        return 1

    @property
    def pacer(self) -> "Solver":
        """The solver whose iteration count this one gets in an iteration-matched stage."""
        return self
