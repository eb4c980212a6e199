"""MACS with another heuristic: a task's own time or area, plus a share of all that must follow it."""

from dataclasses import dataclass

import numpy as np

import tsalbp


@dataclass(frozen=True)
class Positional(tsalbp.Macs):
    share: float = 0.1

    def heuristic_information(self, graph, rng):
        follows = np.zeros((graph.size, graph.size), bool)
        for task in graph.order[::-1]:
            for after in graph.successors[graph.first_successor[task] : graph.first_successor[task + 1]]:
                follows[task] |= follows[after]
                follows[task, after] = True
        for_stations = graph.times + self.share * (follows @ graph.times)
        for_area = graph.areas + self.share * (follows @ graph.areas)
        return for_stations, for_area
