"""Multiple Ant Colony System: one matrix, which the archive reinforces, or resets when it has improved."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tsalbp.solvers.ants.colony import ColonySolver
from tsalbp.solvers.ants.construction import build
from tsalbp.solvers.ants.heuristic import Eta
from tsalbp.solvers.ants.search import ColonySearch
from tsalbp.solvers.ants.state import Colony, archive_all, in_units
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.kernels.archive import holds
from tsalbp.solvers.kernels.graph import Graph
from tsalbp.solvers.kernels.jit import kernel
from tsalbp.solvers.kernels.pheromone import blend, open_row, reset


class Rules(NamedTuple):
    tau0: Array
    """One number."""


@dataclass(frozen=True, kw_only=True)
class Macs(ColonySolver):
    rho: float = 0.2
    q0: float = 0.2

    def _search(self, graph: Graph, colony: Colony, eta: Eta) -> ColonySearch:
        ants = colony.ants
        # A greedy line per heuristic: always the heaviest candidate, and no station closed early.
        ants.eta[:2] = eta([1, 0], [0, 1])
        greedy = colony._replace(q0=1.0, ants=ants._replace(threshold=np.full(2, 2.0)))
        for ant in range(2):
            build(graph, greedy, ant)
        tau0 = 1 / (ants.stations[:2].mean() * np.maximum(ants.area[:2], 1).mean() * colony.area_unit)
        colony.pheromone.rows[0], colony.pheromone.unopened[:] = 0, tau0
        lam = np.linspace(0, 1, self.ants)
        ants.eta[:] = eta(lam, 1 - lam)
        rules = Rules(np.array([tau0]))
        return ColonySearch(
            iterate, graph, colony, rules, construct=construct, update=update, matrices=(1, 1), tau0=rules.tau0
        )


@kernel
def construct(graph: Graph, colony: Colony, rules: Rules) -> None:
    for ant in range(len(colony.ants.stations)):
        build(graph, colony, ant)
        # An ant never reads a cell that it has used, so its step-by-step updates can wait for the line's end.
        blend(colony.pheromone, 0, 0, colony.ants.lines[ant], 1.0 - colony.rho, colony.rho * rules.tau0[0])


@kernel
def update(colony: Colony, rules: Rules) -> None:
    archive, rho = colony.archive, colony.rho
    members, all_stations, all_area = 0, 0.0, 0.0
    for stations in range(1, len(archive.area)):
        if holds(archive, stations):
            members, all_stations = members + 1, all_stations + stations
            all_area += in_units(colony, archive.area[stations])
    tau0 = members * members / (all_stations * all_area)
    if tau0 > rules.tau0[0]:
        rules.tau0[0] = tau0
        reset(colony.pheromone, tau0)
        return
    for stations in range(1, len(archive.area)):
        if holds(archive, stations):
            while colony.pheromone.rows[0] < stations:
                open_row(colony.pheromone)
            reward = rho / (stations * in_units(colony, archive.area[stations]))
            blend(colony.pheromone, 0, 0, archive.lines[stations], 1.0 - rho, reward)


@kernel
def iterate(graph: Graph, colony: Colony, rules: Rules, iterations: int) -> int:
    for done in range(1, iterations + 1):
        construct(graph, colony, rules)
        improved = archive_all(colony)
        update(colony, rules)
        if improved:
            return done
    return iterations
