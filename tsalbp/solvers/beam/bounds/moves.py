"""A bound on moves: the tasks that must leave each of today's stations, because it is overfull or closed to them."""

from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import Array


class Homes(NamedTuple):
    of_task: Array
    """Today's station, from 0; -1 for a task that is new or cannot stay."""
    stayers: Array
    """Per station, the most tasks that can stay there."""
    forced: int
    """The moves that this makes."""


def homes_within(problem: Problem, stations: int, cycle_time: int, area: int) -> Homes:
    """`area` is 0 if areas do not matter."""
    scaled, restrictions, held = problem.scaled, problem.restrictions, defaultdict(list)
    assert restrictions is not None
    for task, home in enumerate(problem.today):
        is_open = restrictions.earliest[task] <= home <= min(stations, restrictions.latest[task])
        if is_open and home in restrictions.allowed.get(task, [home]):
            held[home - 1].append(task)
    limits = [(times, cycle_time) for times in scaled.time_rows] + [(scaled.areas, area)] * bool(area)
    of_task, stayers = np.full(len(problem.today), -1, np.int64), np.zeros(stations, np.int64)
    for station, tasks in held.items():
        of_task[tasks] = station
        stayers[station] = min(
            bisect_right(list(accumulate(sorted(sizes[task] for task in tasks))), limit) for sizes, limit in limits
        )
    return Homes(of_task, stayers, int(np.count_nonzero(problem.today) - stayers.sum()))
