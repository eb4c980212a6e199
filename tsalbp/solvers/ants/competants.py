"""COMPETants: a colony per objective. They spy on each other, and the better one draws more ants."""

from dataclasses import dataclass
from math import ceil
from typing import Literal, NamedTuple

import numpy as np

from tsalbp.model.errors import require
from tsalbp.solvers.ants.colony import ColonySolver
from tsalbp.solvers.ants.construction import build_all
from tsalbp.solvers.ants.heuristic import Eta
from tsalbp.solvers.ants.search import ColonySearch
from tsalbp.solvers.ants.state import Colony, archive_all, best_after, objective
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.kernels.graph import Graph
from tsalbp.solvers.kernels.jit import flat, kernel
from tsalbp.solvers.kernels.pheromone import blend, evaporate
from tsalbp.solvers.kernels.rng import uniform


class Rules(NamedTuple):
    elite_share: float
    loyalty: float
    by_product: bool
    thresholds: Array
    eta: Array
    """A row per colony."""
    border: Array
    """Colony i is the ants from border[i] to border[i + 1], and matrix i is its own."""
    spying: Array
    """Per colony, each ant's chance to be a spy."""


@dataclass(frozen=True, kw_only=True)
class Competants(ColonySolver):
    alpha: float = 1.0
    rho: float = 0.2
    initial: float = 0.1
    elite_share: float = 0.0625
    loyalty: float = 4.0
    """The factor on the other colony's best result in the chance to spy."""
    elite_by: Literal["own", "product"] = "own"
    """A colony ranks its ants by its own objective, or by stations times area, as it judges all else."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 < self.elite_share <= 1 and self.loyalty >= 0, "elite_share must be in (0, 1], loyalty at least 0.")

    @property
    def _all_ants(self) -> int:
        return 2 * self.ants

    def _search(self, graph: Graph, colony: Colony, eta: Eta) -> ColonySearch:
        own, border = eta([1, 0], [0, 1]), np.arange(3) * self.ants
        thresholds = np.array(self.thresholds, np.float64)
        rules = Rules(
            float(self.elite_share),
            float(self.loyalty),
            self.elite_by == "product",
            thresholds,
            own,
            border,
            np.zeros(2),
        )
        return ColonySearch(
            iterate,
            graph,
            colony,
            rules,
            construct=construct,
            update=update,
            regroup=regroup,
            colony_of=colony_of,
            matrices=(2, 1),
        )


def colony_of(colony: Colony, rules: Rules) -> Array:
    return np.arange(2).repeat(np.diff(rules.border))


def construct(graph: Graph, colony: Colony, rules: Rules) -> None:
    enlist(colony, rules)
    build_all(graph, colony)


@kernel
def enlist(colony: Colony, rules: Rules) -> None:
    ants = colony.ants
    for side in range(2):
        for ant in range(rules.border[side], rules.border[side + 1]):
            foreign = 0.5 * (uniform(colony.rng) < rules.spying[side])
            ants.mix[ant, side], ants.mix[ant, 1 - side] = 1.0 - foreign, foreign
            ants.threshold[ant] = rules.thresholds[(ant - rules.border[side]) % len(rules.thresholds)]
            eta, own = flat(ants.eta[ant]), flat(rules.eta[side])
            for task in range(ants.eta.shape[1]):
                eta[task] = own[task]


@kernel
def product_of(colony: Colony, ant: int) -> float:
    return objective(colony, ant, 0) * objective(colony, ant, 1)


@kernel
def least_product_after(colony: Colony, previous: int, start: int, end: int) -> int:
    """Of ants start..end, the next in rank after `previous` (or -1) by stations times area, then by number."""
    best = -1
    for ant in range(start, end):
        key = (product_of(colony, ant), ant)
        is_later = previous < 0 or key > (product_of(colony, previous), previous)
        if is_later and (best < 0 or key < (product_of(colony, best), best)):
            best = ant
    return best


@kernel
def best_and_mean(colony: Colony, start: int, end: int) -> tuple[float, float]:
    best, total = np.inf, 0.0
    for ant in range(start, end):
        cost = product_of(colony, ant)
        best, total = min(best, cost), total + cost
    return best, total / (end - start)


@kernel
def update(colony: Colony, rules: Rules) -> None:
    border = rules.border
    evaporate(colony.pheromone, colony.rho)
    for side in range(2):
        elite, ant = ceil(rules.elite_share * (border[side + 1] - border[side])), -1
        for rank in range(elite):
            if rules.by_product:
                ant = least_product_after(colony, ant, border[side], border[side + 1])
            else:
                ant = best_after(colony.ants, side, ant, border[side], border[side + 1])
            blend(colony.pheromone, 0, side, colony.ants.lines[ant], 1.0, 1.0 - rank / elite)


@kernel
def regroup(colony: Colony, rules: Rules) -> None:
    border = rules.border
    best_first, mean_first = best_and_mean(colony, border[0], border[1])
    best_second, mean_second = best_and_mean(colony, border[1], border[2])
    rules.spying[0] = best_first / (rules.loyalty * best_second + best_first)
    rules.spying[1] = best_second / (rules.loyalty * best_first + best_second)
    joined = 0
    for _ in range(border[2]):
        joined += uniform(colony.rng) < mean_second / (mean_first + mean_second)
    border[1] = min(max(joined, 1), border[2] - 1)


@kernel
def iterate(graph: Graph, colony: Colony, rules: Rules, iterations: int) -> int:
    for done in range(1, iterations + 1):
        enlist(colony, rules)
        build_all(graph, colony)
        update(colony, rules)
        regroup(colony, rules)
        if archive_all(colony):
            return done
    return iterations
