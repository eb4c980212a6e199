"""What the eight colonies have in common outside the kernels: parameters, set-up, and what a subclass may replace."""

from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from tsalbp.model.errors import require
from tsalbp.model.problem import Problem
from tsalbp.solvers import graph as public
from tsalbp.solvers.ants.heuristic import Eta, checked, published
from tsalbp.solvers.ants.hooked import HookedSearch
from tsalbp.solvers.ants.search import ColonySearch
from tsalbp.solvers.ants.state import Ants, Colony
from tsalbp.solvers.ants.subclassing import built_in, refuse_slips, replaces
from tsalbp.solvers.ants.view import ColonyState
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.contract import Context, Search, Solver
from tsalbp.solvers.kernels.archive import new_archive
from tsalbp.solvers.kernels.graph import Graph, graph_of
from tsalbp.solvers.kernels.pheromone import new_pheromone
from tsalbp.solvers.kernels.rng import new_rng


@dataclass(frozen=True, kw_only=True)
class ColonySolver(Solver):
    """A subclass may replace `heuristic_information`, `local_search` and `update_pheromone`: docs/colonies.md."""

    objectives = (("stations", "area"),)
    compiled = True
    _keeps_logs: ClassVar[bool] = False

    heuristic: bool = True
    """False makes the blind variant."""
    ants: int = 10
    beta: float = 1.0
    thresholds: tuple[float, ...] = (0.2, 0.4, 0.6, 0.7, 0.9)
    floor: float = 1e-12
    """No pheromone level counts as less."""

    def __post_init__(self) -> None:
        if type(self) is not built_in(type(self)):
            refuse_slips(self)
        require(2 <= self.ants <= 1000, "ants must be from 2 to 1000.")
        require(bool(self.thresholds) and all(0 <= t <= 1 for t in self.thresholds), "thresholds must be from 0 to 1.")
        power = max(1.0, sum(value for name, value in self._parameters.items() if name.startswith("alpha")))
        require(power <= 10, "alpha must be at most 10, over both matrices together.")
        # Weights must stay within the range of a double.
        require(10 ** (-200 / power) <= self.floor <= 1, f"floor must be from 1e-{int(200 / power)} to 1.")
        for name, value in self._parameters.items():
            kind = name.partition("_")[0]
            require(kind not in ("alpha", "beta") or 0 <= value <= 10, f"{name} must be from 0 to 10.")
            require(kind != "rho" or 0 <= value <= 0.999, f"{name} must be from 0 to 0.999.")
            require(kind not in ("q0", "gamma") or 0 <= value <= 1, f"{name} must be from 0 to 1.")
            require(
                kind not in ("initial", "deposit") or 1e-100 <= value <= 1e3, f"{name} must be from 1e-100 to 1000."
            )

    def heuristic_information(self, graph: public.Graph, rng: np.random.Generator) -> ArrayLike:
        """How much each task is wanted: an array for stations and one for area, or one for both. Asked once a run."""
        return published(graph.times, graph.areas, graph.followers)

    def local_search(self, state: ColonyState, ant: int, line: Array) -> tuple[ArrayLike, int]:
        """The line that takes the place of an ant's, and how many lines were evaluated to find it."""
        return line, 0

    def update_pheromone(self, state: ColonyState) -> None:
        """Change `state.pheromone` at the end of an iteration."""
        state._update_as_published()

    @property
    def lines_per_iteration(self) -> int:
        return self._all_ants

    @property
    def pacer(self) -> Solver:
        return replace(self, heuristic=True)

    def start(self, problem: Problem, context: Context) -> Search:
        kind, parameters = type(self), self._parameters
        # The kernels rely on these checks, which a subclass's own __post_init__ may have left out.
        built_in(kind).__post_init__(self)
        graph, count = graph_of(problem), self._all_ants
        ants = Ants(
            nest=np.zeros(count, np.int64),
            mix=np.tile([1.0, 0.0], (count, 1)),
            eta=np.empty((count, graph.size)),
            threshold=np.resize(spread(self.thresholds, self.ants), count),
            lines=np.zeros((count, graph.size), np.int32),
            stations=np.zeros(count, np.int64),
            area=np.zeros(count, np.int64),
            outlook=np.empty((0, 0)),
        )
        colony = Colony(
            ants=ants,
            pheromone=new_pheromone(
                graph.size,
                parameters.get("colonies", 1),
                parameters.get("initial", 1.0),
                self.floor,
                logs=self._keeps_logs,
            ),
            archive=new_archive(graph.size),
            rng=new_rng(context.seed),
            alpha=float(parameters.get("alpha", 1.0)),
            q0=float(parameters.get("q0", 0.0)),
            rho=float(parameters.get("rho", 0.0)),
            area_unit=1 / problem.scaled.area_scale,
            tasks=np.zeros((2, graph.size + 1), np.int64),
            weights=np.zeros((3, graph.size + 1)),
        )
        search = self._search(graph, colony, self._eta(problem, graph, context.seed))
        if not (replaces(kind, "local_search") or replaces(kind, "update_pheromone")):
            return search
        return HookedSearch(
            name=kind.__name__,
            local_search=self.local_search if replaces(kind, "local_search") else None,
            update_pheromone=self.update_pheromone,
            search=search,
            problem=problem,
            graph=public.graph_of(problem),
            rng=_generator(context.seed, 1),
        )

    def warm_up(self, problem: Problem) -> None:
        search = self.start(problem, Context(seed=0))
        search.advance(1)
        if isinstance(search, HookedSearch):
            search.load_kernels()
        if not self.heuristic and replaces(type(self), "heuristic_information"):
            # A class is warmed once, so this is also for its twin, whose own run will report any fault.
            with suppress(Exception):
                self.heuristic_information(public.graph_of(problem), np.random.default_rng(0))

    def _search(self, graph: Graph, colony: Colony, eta: Eta) -> ColonySearch:
        """Set the ants up in this colony's own way."""
        raise NotImplementedError

    def _eta(self, problem: Problem, graph: Graph, seed: int) -> Eta:
        if not (self.heuristic and replaces(type(self), "heuristic_information")):
            return Eta(published(graph.times, graph.areas, graph.followers), self.beta * self.heuristic)
        returned = self.heuristic_information(public.graph_of(problem), _generator(seed, 0))
        values = checked(returned, graph.size, f"{type(self).__name__}.heuristic_information")
        return Eta(values, self.beta, any_scale=True)

    @property
    def _all_ants(self) -> int:
        return self.ants

    @property
    def _parameters(self) -> dict[str, Any]:
        """Those of the built-in colony. A subclass's own mean nothing to us, whatever they are called."""
        return {field.name: getattr(self, field.name) for field in fields(built_in(type(self)))}


def _generator(seed: int, stream: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed % 2**64, spawn_key=(stream,)))


def spread(thresholds: tuple[float, ...], ants: int) -> Array:
    """The thresholds in order, each for an equal run of ants."""
    return np.array(thresholds, np.float64)[np.arange(ants) * len(thresholds) // ants]
