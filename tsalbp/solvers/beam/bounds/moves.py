"""A bound on moves: the tasks that must leave each of today's stations, because it is overfull or closed to them."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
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


def homes_within(problem: Problem, to_place: Iterable[int], stations: range, cycle_time: int, area: int) -> Homes:
    """For these tasks at these stations, counted from 0. `area` is 0 if areas do not matter."""
    scaled, restrictions, held = problem.scaled, problem.restrictions, defaultdict(list)
    assert restrictions is not None
    homes = {task: home for task in to_place if (home := problem.today[task])}
    for task, home in homes.items():
        is_open = home - 1 in stations and restrictions.earliest[task] <= home <= restrictions.latest[task]
        if is_open and home in restrictions.allowed.get(task, [home]):
            held[home - 1].append(task)
    limits = [(times, cycle_time) for times in scaled.time_rows] + [(scaled.areas, area)] * bool(area)
    of_task, stayers = np.full(len(problem.today), -1, np.int64), np.zeros(stations.stop, np.int64)
    for station, tasks in held.items():
        of_task[tasks] = station
        stayers[station] = min(
            bisect_right(list(accumulate(sorted(sizes[task] for task in tasks))), limit) for sizes, limit in limits
        )
    return Homes(of_task, stayers, len(homes) - int(stayers.sum()))
