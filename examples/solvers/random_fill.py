"""A solver of one's own: fill each station with tasks drawn at random. study.yaml shows how to name it."""

import random
from dataclasses import dataclass

from tsalbp import Context, Placement, Problem, Solver, Step


@dataclass(frozen=True, kw_only=True)
class RandomFill(Solver):
    objectives = (("stations", "area"), ("stations",))

    close_early: float = 0.05
    """The chance of closing a station that has room left. More stations need less area each."""

    def start(self, problem: Problem, context: Context) -> "Search":
        return Search(problem, self.close_early, random.Random(context.seed))


@dataclass
class Search:
    problem: Problem
    close_early: float
    draws: random.Random

    def advance(self, iterations: int) -> Step:
        # tsalbp keeps the clock, checks each line and keeps those that nothing dominates.
        lines = [self.build() for _ in range(iterations)]
        return Step(iterations, evaluations=len(lines), placements=lines)

    def build(self) -> Placement:
        instance, problem = self.problem.instance, self.problem
        areas = instance.areas or [0] * len(instance.tasks)
        assignment = [0] * len(instance.tasks)
        station, time, area = 1, 0, 0
        while not all(assignment):
            fitting = [
                task
                for task, before in enumerate(instance.precedence.predecessors)
                if not assignment[task]
                and all(assignment[other] for other in before)
                and time + instance.times[task] <= problem.cycle_time
                and (problem.area is None or area + areas[task] <= problem.area)
            ]
            if not fitting or (time and self.draws.random() < self.close_early):
                station, time, area = station + 1, 0, 0
            else:
                task = self.draws.choice(fitting)
                assignment[task], time, area = station, time + instance.times[task], area + areas[task]
        return Placement(assignment)
