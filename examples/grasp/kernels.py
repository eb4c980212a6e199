"""The compiled parts of the GRASP. Tasks and stations count from 0 here."""

import numba
import numpy as np


@numba.njit(cache=True)
def construct(graph, most_area, greed, rng):
    """Fill one station after another, each time with one of the bulkiest tasks that are ready and fit."""
    line, waits = np.full(graph.size, -1), graph.waits.copy()
    bulk = graph.times / graph.cycle_time + graph.areas / most_area
    station = time = area = 0
    while line.min() < 0:
        fits = (time + graph.times <= graph.cycle_time) & (area + graph.areas <= most_area)
        candidates = np.flatnonzero((line < 0) & (waits == 0) & fits)
        if len(candidates) == 0:
            station, time, area = station + 1, 0, 0
            continue
        shortlist = candidates[bulk[candidates] >= greed * bulk[candidates].max()]
        task = shortlist[rng.integers(0, len(shortlist))]
        line[task], time, area = station, time + graph.times[task], area + graph.areas[task]
        for arc in range(graph.first_successor[task], graph.first_successor[task + 1]):
            waits[graph.successors[arc]] -= 1
    return line


@numba.njit(cache=True)
def improve(graph, line, tries, rng):
    """Move random tasks to emptier stations, where time and precedence allow. Gives the largest area left."""
    times, areas = np.bincount(line, graph.times), np.bincount(line, graph.areas)
    for _ in range(tries):
        task = rng.integers(0, graph.size)
        first, last = 0, len(areas) - 1
        for arc in range(graph.first_predecessor[task], graph.first_predecessor[task + 1]):
            first = max(first, line[graph.predecessors[arc]])
        for arc in range(graph.first_successor[task], graph.first_successor[task + 1]):
            last = min(last, line[graph.successors[arc]])
        old, new = line[task], rng.integers(first, last + 1)
        if times[new] + graph.times[task] <= graph.cycle_time and areas[new] + graph.areas[task] < areas[old]:
            line[task] = new
            times[old], times[new] = times[old] - graph.times[task], times[new] + graph.times[task]
            areas[old], areas[new] = areas[old] - graph.areas[task], areas[new] + graph.areas[task]
    return areas.max()
