"""MONACO: a matrix per objective, in which only the cells that ants used evaporate, and every ant deposits."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tsalbp.solvers.ants.colony import ColonySolver
from tsalbp.solvers.ants.construction import build_all
from tsalbp.solvers.ants.heuristic import Eta
from tsalbp.solvers.ants.search import ColonySearch
from tsalbp.solvers.ants.state import Colony, archive_all, objective
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.kernels.graph import Graph
from tsalbp.solvers.kernels.jit import flat, kernel
from tsalbp.solvers.kernels.pheromone import cell_of
from tsalbp.solvers.kernels.powers import log2


class Rules(NamedTuple):
    rho_stations: float
    rho_area: float
    deposit: float
    before: Array
    """Scratch: per ant and task, the two levels before this iteration."""


@dataclass(frozen=True, kw_only=True)
class Monaco(ColonySolver):
    _keeps_logs = True

    alpha_stations: float = 1.0
    alpha_area: float = 1.0
    rho_stations: float = 0.2
    rho_area: float = 0.2
    deposit: float = 1.0
    """The paper's Q."""
    initial: float = 0.1

    def _search(self, graph: Graph, colony: Colony, eta: Eta) -> ColonySearch:
        colony.ants.mix[:] = self.alpha_stations, self.alpha_area
        colony.ants.eta[:] = eta(1, 1)
        before = np.zeros((self.ants, graph.size, 2))
        rules = Rules(float(self.rho_stations), float(self.rho_area), float(self.deposit), before)
        return ColonySearch(iterate, graph, colony, rules, update=update, matrices=(1, 2), reads_scale=False)


@kernel
def update(colony: Colony, rules: Rules) -> None:
    pheromone, (count, size) = colony.pheromone, colony.ants.lines.shape
    stored, logs, before = flat(pheromone.stored), flat(pheromone.logs), flat(rules.before)
    lines = flat(colony.ants.lines)
    # All levels are read before any is written, so that a cell used by several ants evaporates once.
    for ant in range(count):
        for task in range(size):
            use, cell = ant * size + task, cell_of(pheromone, 0, lines[ant * size + task], task)
            before[2 * use], before[2 * use + 1] = stored[cell], stored[cell + 1]
    for ant in range(count):
        for task in range(size):
            use, cell = ant * size + task, cell_of(pheromone, 0, lines[ant * size + task], task)
            stored[cell] = max(pheromone.floor, before[2 * use] * (1.0 - rules.rho_stations))
            stored[cell + 1] = max(pheromone.floor, before[2 * use + 1] * (1.0 - rules.rho_area))
    for ant in range(count):
        for_stations, for_area = rules.deposit / objective(colony, ant, 0), rules.deposit / objective(colony, ant, 1)
        for task in range(size):
            cell = cell_of(pheromone, 0, lines[ant * size + task], task)
            first, second = stored[cell] + for_stations, stored[cell + 1] + for_area
            stored[cell], stored[cell + 1] = first, second
            logs[cell], logs[cell + 1] = log2(first), log2(second)


@kernel
def iterate(graph: Graph, colony: Colony, rules: Rules, iterations: int) -> int:
    for done in range(1, iterations + 1):
        build_all(graph, colony)
        update(colony, rules)
        if archive_all(colony):
            return done
    return iterations
