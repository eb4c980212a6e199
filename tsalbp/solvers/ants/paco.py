"""Pareto ant colony: each ant mixes the two matrices by random weights, and the two best per objective deposit."""

from dataclasses import dataclass
from typing import NamedTuple

from tsalbp.model.errors import require
from tsalbp.solvers.ants.colony import ColonySolver
from tsalbp.solvers.ants.construction import build
from tsalbp.solvers.ants.heuristic import Eta
from tsalbp.solvers.ants.search import ColonySearch
from tsalbp.solvers.ants.state import Colony, archive_all, best_after, objective
from tsalbp.solvers.kernels.graph import Graph
from tsalbp.solvers.kernels.jit import kernel
from tsalbp.solvers.kernels.pheromone import blend, evaporate
from tsalbp.solvers.kernels.rng import uniform


class Rules(NamedTuple):
    tau0: float


@dataclass(frozen=True, kw_only=True)
class Paco(ColonySolver):
    alpha: float = 1.0
    rho: float = 0.2
    q0: float = 0.2
    initial: float = 0.1
    tau0: float = 1.0
    """The level toward which each step moves its cell."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(1e-100 <= self.tau0 <= 1e9, "tau0 must be from 1e-100 to 1e9.")

    def _search(self, graph: Graph, colony: Colony, eta: Eta) -> ColonySearch:
        colony.ants.eta[:] = eta(1, 1)
        rules = Rules(float(self.tau0))
        return ColonySearch(iterate, graph, colony, rules, construct=construct, update=update, matrices=(1, 2))


@kernel
def construct(graph: Graph, colony: Colony, rules: Rules) -> None:
    ants, rho = colony.ants, colony.rho
    for ant in range(len(ants.stations)):
        first, second = 1.0 - uniform(colony.rng), 1.0 - uniform(colony.rng)
        ants.mix[ant, 0], ants.mix[ant, 1] = first / (first + second), second / (first + second)
        build(graph, colony, ant)
        for which in range(2):
            blend(colony.pheromone, 0, which, ants.lines[ant], 1.0 - rho, rho * rules.tau0)


@kernel
def update(colony: Colony, rules: Rules) -> None:
    ants, rho = colony.ants, colony.rho
    evaporate(colony.pheromone, rho)
    for which in range(2):
        ant = -1
        for _ in range(2):
            ant = best_after(ants, which, ant, 0, len(ants.stations))
            blend(colony.pheromone, 0, which, ants.lines[ant], 1.0, rho / objective(colony, ant, which))


@kernel
def iterate(graph: Graph, colony: Colony, rules: Rules, iterations: int) -> int:
    for done in range(1, iterations + 1):
        construct(graph, colony, rules)
        update(colony, rules)
        if archive_all(colony):
            return done
    return iterations
