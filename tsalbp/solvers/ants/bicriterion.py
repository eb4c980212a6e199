"""Bi-criterion ants: a matrix per objective, and each ant its own trade-off between the two."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from tsalbp.model.errors import require
from tsalbp.solvers.ants.colony import ColonySolver
from tsalbp.solvers.ants.construction import build_all
from tsalbp.solvers.ants.heuristic import Eta
from tsalbp.solvers.ants.search import ColonySearch
from tsalbp.solvers.ants.state import Colony, archive_all, is_dominated, objective
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.kernels.graph import Graph
from tsalbp.solvers.kernels.jit import kernel
from tsalbp.solvers.kernels.pheromone import deposit, evaporate


class Rules(NamedTuple):
    by_region: bool
    elite: Array
    """Scratch: the non-dominated ants, by rising stations."""


@dataclass(frozen=True, kw_only=True)
class BiCriterion(ColonySolver):
    """bic-0. With ``colonies=10`` it is bic-1, and with ``update="region"`` as well, bic-2."""

    _keeps_logs = True

    colonies: int = 1
    update: Literal["origin", "region"] = "origin"
    alpha: float = 1.0
    rho: float = 0.2
    initial: float = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        require(1 <= self.colonies <= 100, "colonies must be from 1 to 100.")
        require(self.update in ("origin", "region"), f"update must be origin or region, not {self.update!r}.")

    @property
    def _all_ants(self) -> int:
        return self.colonies * self.ants

    def _search(self, graph: Graph, colony: Colony, eta: Eta) -> ColonySearch:
        ants = colony.ants
        ants.nest[:] = np.arange(self.colonies).repeat(self.ants)
        # Neighbouring colonies share half of their range of lambda; a single one spans 0 to 1.
        lam = (ants.nest + np.tile(np.linspace(0, 2, self.ants), self.colonies)) / (self.colonies + 1)
        ants.mix[:] = self.alpha * np.column_stack([lam, 1 - lam])
        ants.eta[:] = eta(lam, 1 - lam)
        rules = Rules(self.update == "region", np.zeros(len(lam), np.int64))
        return ColonySearch(iterate, graph, colony, rules, update=update, matrices=(self.colonies, 2))


@kernel
def reinforce(colony: Colony, nest: int, ant: int) -> None:
    stations, area = objective(colony, ant, 0), objective(colony, ant, 1)
    deposit(colony.pheromone, nest, colony.ants.lines[ant], 1.0 / stations, 1.0 / area)


@kernel
def update(colony: Colony, rules: Rules) -> None:
    ants, elite, count = colony.ants, rules.elite, 0
    evaporate(colony.pheromone, colony.rho)
    for ant in range(len(ants.stations)):
        if not is_dominated(ants, ant):
            place = count
            while place and ants.stations[elite[place - 1]] > ants.stations[ant]:
                elite[place] = elite[place - 1]
                place -= 1
            elite[place] = ant
            count += 1
    nests = colony.pheromone.stored.shape[1]
    if not rules.by_region:
        for place in range(count):
            reinforce(colony, ants.nest[elite[place]], elite[place])
    elif count >= nests:
        for place in range(count):
            reinforce(colony, nests - 1 - place * nests // count, elite[place])
    else:
        for part in range(nests):
            reinforce(colony, nests - 1 - part, elite[(2 * part + 1) * count // (2 * nests)])


@kernel
def iterate(graph: Graph, colony: Colony, rules: Rules, iterations: int) -> int:
    for done in range(1, iterations + 1):
        build_all(graph, colony)
        update(colony, rules)
        if archive_all(colony):
            return done
    return iterations
