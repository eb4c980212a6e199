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
from tsalbp.solvers.kernels.jit import flat, kernel, short_loop
from tsalbp.solvers.kernels.pheromone import cell_of
from tsalbp.solvers.kernels.powers import log2

TO_EVAPORATE = -(2**31)  # the logarithm of no level


class Rules(NamedTuple):
    keep: Array
    """What stays of a cell's two levels: a row for the first ant that used it in an iteration, and one for the rest."""
    deposit: float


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
        keep = 1.0 - np.array([[self.rho_stations, self.rho_area], [0.0, 0.0]])
        rules = Rules(keep, float(self.deposit))
        return ColonySearch(iterate, graph, colony, rules, update=update, matrices=(1, 2), reads_scale=False)


@kernel
def update(colony: Colony, rules: Rules) -> None:
    pheromone, (count, size) = colony.pheromone, colony.ants.lines.shape
    stored, logs, keep = flat(pheromone.stored), flat(pheromone.logs), flat(rules.keep)
    # A cell that several ants used evaporates once: the first of them overwrites the mark that is put in its logs.
    for ant in range(count):
        line = flat(colony.ants.lines[ant])
        for task in range(size):
            logs[cell_of(pheromone, 0, line[task], task)] = TO_EVAPORATE
    for ant in range(count):
        line = flat(colony.ants.lines[ant])
        for_stations, for_area = rules.deposit / objective(colony, ant, 0), rules.deposit / objective(colony, ant, 1)
        for task in range(size):
            short_loop()
            cell = cell_of(pheromone, 0, line[task], task)
            again = int(logs[cell] != TO_EVAPORATE)
            first = max(pheromone.floor, stored[cell] * keep[2 * again]) + for_stations
            second = max(pheromone.floor, stored[cell + 1] * keep[2 * again + 1]) + for_area
            stored[cell], stored[cell + 1], logs[cell], logs[cell + 1] = first, second, log2(first), log2(second)


@kernel
def iterate(graph: Graph, colony: Colony, rules: Rules, iterations: int) -> int:
    for done in range(1, iterations + 1):
        build_all(graph, colony)
        update(colony, rules)
        if archive_all(colony):
            return done
    return iterations
