"""The list of bounds. To add one, write a function like those below and name it in BOUND_FUNCTIONS.

A bound is a weight per task and a capacity that no station's load can exceed, as in a dual feasible function. So any
set of tasks needs weight / capacity stations. `StationBounds` takes the strongest few, for the whole line, for heads
and tails, and for the kernel's test of every state. tests/solvers/beam/test_bounds.py tries all that are listed.

A bound of another form goes into `StationBounds.least_stations` if it is on the whole line, into its `tails_among` if
on a task and its followers, into `Conflicts` if on a pair of tasks, and into `kernel.level.can_finish` if on a state.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.kernel.row import BOUNDS

MAX_PARTS = 12  # Fekete and Schepers' k. The higher it is, the nearer their function comes to the plain sum
MAX_THRESHOLDS = 40  # spread evenly over the sizes, so that the cost stays linear in the tasks


class Station(NamedTuple):
    """The most that any one station can have, in scaled units."""

    cycle_time: int
    area: int
    """With all that it may borrow; 0 if areas do not matter."""
    crew: int


class Bound(NamedTuple):
    weights: Array
    """Integers, in the file's order of tasks."""
    capacity: int


def packed_sizes(problem: Problem, station: Station) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The times and the areas, with tasks that stay together as one. A crew may still share out their times."""
    times, areas = problem.scaled.times, problem.scaled.areas
    if not problem.restrictions:
        return times, areas
    return problem.restrictions.merged(times) if station.crew == 1 else times, problem.restrictions.merged(areas)


def demand_plans(problem: Problem, station: Station) -> list[Bound]:
    """On a robust line, the times of every plan must fit."""
    return [Bound(np.array(times, np.int64), max(station.cycle_time, 1)) for times in problem.scaled.time_rows[1:]]


def bin_packing_of_times(problem: Problem, station: Station) -> list[Bound]:
    """Each worker is a bin."""
    times, _ = packed_sizes(problem, station)
    functions = zip(*dual_feasible(times, station.cycle_time, BOUNDS)) if station.cycle_time else ()
    return [Bound(weights, capacity * station.crew) for weights, capacity in functions]


def bin_packing_of_areas(problem: Problem, station: Station) -> list[Bound]:
    _, areas = packed_sizes(problem, station)
    return list(map(Bound, *dual_feasible(areas, station.area, BOUNDS))) if station.area else []


BOUND_FUNCTIONS: list[Callable[[Problem, Station], list[Bound]]] = [
    demand_plans,
    bin_packing_of_times,
    bin_packing_of_areas,
]


@lru_cache(maxsize=256)
def dual_feasible(sizes: tuple[int, ...], capacity: int, keep: int) -> tuple[Array, Array]:
    """The strongest few dual feasible functions of the sizes, a row each, and their capacities."""
    x, distinct = np.array(sizes, np.int64), np.unique(sizes)
    thresholds = np.unique(np.concatenate([distinct, capacity - distinct + 1]))
    thresholds = thresholds[(thresholds > 0) & (2 * thresholds <= capacity)]
    e = thresholds[:: len(thresholds) // MAX_THRESHOLDS + 1, None]
    k = np.arange(1, MAX_PARTS + 1)[:, None]
    # Fekete and Schepers' two families, and that of Carlier, Clautiaux and Moukrim.
    rounded = np.where(x * (k + 1) % capacity == 0, x * (k + 1) // capacity * k, x * (k + 1) // capacity * (k + 1))
    trimmed = np.where(x > capacity - e, capacity, np.where(x < e, 0, x))
    counted = np.where(2 * x > capacity, 2 * (capacity // e - (capacity - x) // e), 2 * (x // e))
    counted = np.where(2 * x == capacity, capacity // e, counted)
    weights = np.concatenate([rounded, trimmed, counted])
    capacities = np.concatenate([k * (k + 1), np.full_like(e, capacity), 2 * (capacity // e)])[:, 0]
    strength = weights.sum(axis=1) / capacities
    _, first = np.unique(-strength, return_index=True)
    return weights[first[:keep]], capacities[first[:keep]]
