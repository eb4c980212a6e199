"""Multi-objective Ant-Q: a family of ants per heuristic, learning one matrix by Q-learning."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tsalbp.solvers.ants.colony import ColonySolver, spread
from tsalbp.solvers.ants.construction import build
from tsalbp.solvers.ants.heuristic import Eta
from tsalbp.solvers.ants.search import ColonySearch
from tsalbp.solvers.ants.state import Colony, archive_all, is_dominated, objective
from tsalbp.solvers.kernels.graph import Graph
from tsalbp.solvers.kernels.jit import flat, kernel
from tsalbp.solvers.kernels.pheromone import cell_of


class Rules(NamedTuple):
    gamma: float


@dataclass(frozen=True, kw_only=True)
class Moaq(ColonySolver):
    alpha: float = 1.0
    rho: float = 0.2
    q0: float = 0.2
    gamma: float = 0.9
    initial: float = 0.1

    def _search(self, graph: Graph, colony: Colony, eta: Eta) -> ColonySearch:
        ants = colony.ants._replace(outlook=np.zeros((self.ants, graph.size)))
        families = (self.ants - self.ants // 2, self.ants // 2)
        ants.eta[:] = eta([1, 0], [0, 1]).repeat(families, axis=0)
        ants.threshold[:] = np.concatenate([spread(self.thresholds, size) for size in families])
        colony, rules = colony._replace(ants=ants), Rules(float(self.gamma))
        return ColonySearch(
            iterate, graph, colony, rules, construct=construct, update=update, matrices=(1, 1), reads_scale=False
        )


@kernel
def learn(colony: Colony, rules: Rules, ant: int, reward: float) -> None:
    pheromone, rho = colony.pheromone, colony.rho
    stored, line, outlook = flat(pheromone.stored), flat(colony.ants.lines[ant]), flat(colony.ants.outlook[ant])
    for task in range(colony.ants.lines.shape[1]):
        cell = cell_of(pheromone, 0, line[task], task)
        stored[cell] = max(pheromone.floor, (1.0 - rho) * stored[cell] + rho * (reward + rules.gamma * outlook[task]))


@kernel
def construct(graph: Graph, colony: Colony, rules: Rules) -> None:
    for ant in range(len(colony.ants.stations)):
        build(graph, colony, ant)
        learn(colony, rules, ant, 0.0)


@kernel
def update(colony: Colony, rules: Rules) -> None:
    for ant in range(len(colony.ants.stations)):
        if not is_dominated(colony.ants, ant):
            learn(colony, rules, ant, 2.0 / (objective(colony, ant, 0) + objective(colony, ant, 1)))


@kernel
def iterate(graph: Graph, colony: Colony, rules: Rules, iterations: int) -> int:
    for done in range(1, iterations + 1):
        construct(graph, colony, rules)
        update(colony, rules)
        if archive_all(colony):
            return done
    return iterations
