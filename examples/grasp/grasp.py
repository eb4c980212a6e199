"""A GRASP for the trade-off between stations and area. docs/tutorial.md takes it from here to a paper's tables."""

from dataclasses import dataclass

import numpy as np
from kernels import construct, improve

import tsalbp


@dataclass(frozen=True)
class Grasp(tsalbp.Solver):
    objectives = (("stations", "area"),)
    compiled = True

    greed: float = 0.2
    """From 0, any task that fits, to 1, always the bulkiest."""
    tries: int = 10
    """Moves that the local search tries on each line."""

    def start(self, problem, context):
        return Search(self, tsalbp.graph_of(problem), np.random.default_rng(context.seed))


class Search:
    def __init__(self, grasp, graph, rng):
        self.grasp, self.graph, self.rng = grasp, graph, rng
        self.least_area = {}  # by number of stations

    def advance(self, iterations):
        placements = []
        for _ in range(iterations):
            # Each line gets its own limit on the area, so that together they spread over the front.
            most_area = int(max(1, self.graph.areas.max()) * 4 ** self.rng.random())
            line = construct(self.graph, most_area, self.grasp.greed, self.rng)
            area, stations = improve(self.graph, line, self.grasp.tries, self.rng), line.max() + 1
            if area < self.least_area.get(stations, np.inf):
                self.least_area[stations] = area
                placements.append(tsalbp.Placement(line + 1))
        return tsalbp.Step(iterations, evaluations=iterations, placements=placements)
