"""What the kernels of a colony work on, and the questions that several update rules ask of it."""

from typing import NamedTuple

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.kernels.archive import Archive, offer
from tsalbp.solvers.kernels.jit import inlined, kernel
from tsalbp.solvers.kernels.pheromone import Pheromone


class Ants(NamedTuple):
    """One row per ant: how it chooses, and the line that it last built."""

    nest: Array
    mix: Array
    """Its share in each matrix: as exponents of a product if logs are kept, else as weights of a sum."""
    eta: Array
    """The heuristic's whole factor for each task, powers taken."""
    threshold: Array
    lines: Array
    stations: Array
    area: Array
    outlook: Array
    """Per task, the highest level among the candidates of the step after it. Empty unless a rule reads it."""


class Colony(NamedTuple):
    ants: Ants
    pheromone: Pheromone
    archive: Archive
    rng: Array
    alpha: float
    """The power of the sum of matrices."""
    q0: float
    """The chance of taking the heaviest candidate without a draw. No colony that keeps logs has one."""
    rho: float
    area_unit: float
    tasks: Array
    """Scratch, two rows: each task's open predecessors, and the ready tasks."""
    weights: Array
    """Scratch, three rows: the ready tasks' weights, the running sum of those that fit, and their times."""


@kernel
def archive_all(colony: Colony) -> bool:
    ants, improved = colony.ants, False
    for ant in range(len(ants.stations)):
        improved |= offer(colony.archive, ants.stations[ant], ants.area[ant], ants.lines[ant])
    return improved


@kernel
def is_dominated(ants: Ants, ant: int) -> bool:
    """Within this iteration."""
    stations, area = ants.stations[ant], ants.area[ant]
    for other in range(len(ants.stations)):
        no_worse = ants.stations[other] <= stations and ants.area[other] <= area
        if no_worse and ants.stations[other] + ants.area[other] < stations + area:
            return True
    return False


@inlined
def in_units(colony: Colony, area: int) -> float:
    """An area in the data's own units; never zero, since the rules divide by it."""
    return max(area, 1) * colony.area_unit


@inlined
def objective(colony: Colony, ant: int, which: int) -> float:
    """0 is the ant's stations, 1 its area."""
    return in_units(colony, colony.ants.area[ant]) if which else float(colony.ants.stations[ant])


@kernel
def best_after(ants: Ants, which: int, previous: int, start: int, end: int) -> int:
    """Of ants start..end, the next in rank after `previous` (or -1) by one objective, then the other, then number."""
    first, second = (ants.area, ants.stations) if which else (ants.stations, ants.area)
    best = -1
    for ant in range(start, end):
        key = (first[ant], second[ant], ant)
        later = previous < 0 or key > (first[previous], second[previous], previous)
        if later and (best < 0 or key < (first[best], second[best], best)):
            best = ant
    return best
