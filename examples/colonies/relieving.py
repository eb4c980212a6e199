"""MACS with a local search: move tasks out of the station with the most area, while that helps."""

from dataclasses import dataclass

import numba
import numpy as np

import tsalbp


@numba.njit
def relieve(graph, line, tries, rng):
    load, area = np.bincount(line, graph.times), np.bincount(line, graph.areas)
    for _ in range(tries):
        worst = area.argmax()
        tasks = np.flatnonzero(line == worst)
        task = tasks[rng.integers(0, len(tasks))]
        before = graph.predecessors[graph.first_predecessor[task] : graph.first_predecessor[task + 1]]
        after = graph.successors[graph.first_successor[task] : graph.first_successor[task + 1]]
        first = line[before].max() if len(before) else 0
        last = line[after].min() if len(after) else len(area) - 1
        to, time, space = rng.integers(first, last + 1), graph.times[task], graph.areas[task]
        if load[to] + time <= graph.cycle_time and area[to] + space < area[worst]:
            line[task] = to
            load[worst], area[worst] = load[worst] - time, area[worst] - space
            load[to], area[to] = load[to] + time, area[to] + space
    return line


@dataclass(frozen=True)
class Relieving(tsalbp.Macs):
    tries: int = 50

    def local_search(self, state, ant, line):
        if ant not in state.nondominated:
            return line, 0
        return relieve(state.graph, line, self.tries, state.rng), self.tries

    @property
    def lines_per_iteration(self):  # the most that an iteration evaluates
        return super().lines_per_iteration * (1 + self.tries)
