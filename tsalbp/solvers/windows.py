"""The earliest and latest station of each task, from the work that must come before and after it."""

from collections.abc import Sequence

import numpy as np

from tsalbp.model.box import Box
from tsalbp.model.precedence import Precedence
from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import closure


def stations_of_chains(precedence: Precedence, times: Sequence[int], cycle_time: int) -> list[int]:
    """Per task, the stations of the longest chain that starts with it. Workers cannot share a chain."""
    chain = [(1, 0)] * precedence.size
    for task in reversed(precedence.order):
        stations, load = max((chain[after] for after in precedence.successors[task]), default=(1, 0))
        fits = load + times[task] <= cycle_time
        chain[task] = (stations, load + times[task]) if fits else (stations + 1, times[task])
    return [stations for stations, _ in chain]


def _stations_from(problem: Problem, precedence: Precedence, box: Box) -> list[int]:
    """Per task, how many stations it and its followers need."""
    scaled, reach = problem.scaled, closure(precedence)
    cycle_time = max(1, min(box.cycle_time, max(map(sum, scaled.time_rows))))
    work = np.max([reach @ np.array(times, np.int64) for times in scaled.time_rows], axis=0)
    # One end of that stretch is an end of the line, so it can borrow across one border only.
    space = reach @ np.array(scaled.areas, np.int64) - scaled.space_limit
    needed = np.maximum(-(-work // (cycle_time * problem.max_workers)), -(-space // max(box.area, 1))).clip(1).tolist()
    chains = stations_of_chains(precedence, scaled.times, cycle_time)
    for task in reversed(precedence.order):
        needed[task] = max(needed[task], chains[task], *(needed[after] for after in precedence.successors[task]))
    return list(needed)


def windows(problem: Problem, box: Box) -> list[range]:
    """Stations from 0, for a line of at most `box.stations`. An empty range means that there is no line."""
    precedence = problem.instance.precedence
    heads, tails = _stations_from(problem, precedence.reversed, box), _stations_from(problem, precedence, box)
    lasts = [box.stations + 1 - tail for tail in tails]
    if restrictions := problem.restrictions:
        heads, lasts = list(map(max, heads, restrictions.earliest)), list(map(min, lasts, restrictions.latest))
    return [range(head - 1, last) for head, last in zip(heads, lasts)]


def concrete(problem: Problem, box: Box) -> Box:
    """The same box, with a cycle time and an area no larger than any line can use."""
    scaled = problem.scaled
    return box._replace(
        cycle_time=min(box.cycle_time, max(map(sum, scaled.time_rows))), area=min(box.area, sum(scaled.footprints))
    )
