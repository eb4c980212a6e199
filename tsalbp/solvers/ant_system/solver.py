"""The Ant System's parameters and set-up, forward, reversed or both."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from tsalbp.model.bounds import least_stations
from tsalbp.model.errors import require
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.solvers.ant_system.colony import STATE, Colony, Rules, take_turns
from tsalbp.solvers.ant_system.local_search import Layout
from tsalbp.solvers.contract import Context, Solver, Step
from tsalbp.solvers.kernels.graph import graph_of
from tsalbp.solvers.kernels.pheromone import new_pheromone
from tsalbp.solvers.kernels.rng import new_rng


@dataclass(frozen=True, kw_only=True)
class AntSystem(Solver):
    """An iteration is one build, rejected or not. With both directions, two separate searches take turns."""

    objectives = (("stations",),)
    features = frozenset({"an area limit"})
    compiled = True

    direction: Literal["forward", "reversed", "both"] = "both"
    reading: Literal["direct", "cumulative"] = "direct"
    alpha: float = 5.0
    beta: float = 1.0
    rho: float = 0.1
    initial: float = 0.5
    floor: float = 1e-12
    step: float = 0.01
    """The share of the given limits by which the working limits move."""
    patience: int = 50
    """Pheromone is reset after this many builds per task without success."""
    local_search: bool = True

    def __post_init__(self) -> None:
        require(0 <= self.alpha <= 10 and 0 <= self.beta <= 10, "alpha and beta must be from 0 to 10.")
        require(0 < self.rho <= 0.999 and 0 < self.step <= 1, "rho must be in (0, 0.999] and step in (0, 1].")
        least = 10 ** (-200 / max(self.alpha, 1))
        require(
            least <= self.floor <= self.initial <= 1000, f"floor must be from {least:.0e} up to initial, at most 1000."
        )
        require(1 <= self.patience <= 10**9, "patience must be at least 1.")

    def start(self, problem: Problem, context: Context) -> "_Search":
        backward = {"forward": [False], "reversed": [True], "both": [False, True]}[self.direction]
        colonies = [(self._colony(problem, 2 * context.seed + turned, turned), turned) for turned in backward]
        graph, layout = colonies[0][0].graph, colonies[0][0].layout
        rules = Rules(
            alpha=float(self.alpha),
            rho=float(self.rho),
            initial=float(self.initial),
            cumulative=self.reading == "cumulative",
            local_search=self.local_search,
            time_step=max(1, int(self.step * graph.cycle_time)),
            area_step=max(1, int(self.step * layout.area)),
            patience=self.patience * graph.size,
        )
        return _Search(colonies, rules, least_stations(problem, problem.scaled.limits))

    def _colony(self, problem: Problem, seed: int, backward: bool) -> Colony:
        graph, area = graph_of(problem, backward=backward), problem.scaled.limits.area
        graph = graph._replace(cycle_time=max(graph.cycle_time, 1))
        if problem.area is None:  # the paper's way to state SALBP-1
            graph, area = graph._replace(areas=graph.times), graph.cycle_time
        area, size = max(area, 1), graph.size
        priority = graph.areas / area + graph.times / graph.cycle_time + graph.followers / max(graph.followers.max(), 1)
        priority = np.maximum(priority, 1 / graph.cycle_time)
        state = np.zeros(1, STATE)
        state["best"] = size + 1
        return Colony(
            graph,
            Layout(np.zeros(size, np.int32), np.zeros(size, np.int64), np.zeros(size, np.int64), area),
            new_pheromone(size, 1, self.initial, self.floor, logs=True),
            priority,
            np.maximum(priority**self.beta, 1e-30).astype(np.float32).astype(np.float64),
            state,
            new_rng(seed),
            np.zeros((2, size + 1), np.int64),
            np.zeros((3, size + 1)),
        )


@dataclass
class _Search:
    colonies: list[tuple[Colony, bool]]
    """Each with whether it runs backward; the one whose turn it is comes first."""
    rules: Rules
    bound: int

    def advance(self, iterations: int) -> Step:
        before = self._lines()
        done, found = take_turns(self.colonies[0][0], self.colonies[-1][0], self.rules, iterations)
        if done % 2:
            self.colonies.reverse()
        if not found:
            return Step(done, self._lines() - before)
        colony, backward = self.colonies[-1]
        # The local search may have emptied a station.
        used, line = np.unique(-colony.layout.line if backward else colony.layout.line, return_inverse=True)
        colony.state["best"] = len(used)
        return Step(done, self._lines() - before, [Placement((line + 1).tolist())], finished=len(used) <= self.bound)

    def _lines(self) -> int:
        return sum(int(colony.state["lines"][0]) for colony, _ in self.colonies)
