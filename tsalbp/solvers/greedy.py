"""The greedy rule of the thesis on space and tool sharing."""

from dataclasses import dataclass

from tsalbp.model.box import Box
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.model.rules.sharing import first_cramped
from tsalbp.solvers.contract import Context, Solver, Step


@dataclass(frozen=True)
class Greedy(Solver):
    objectives = (("stations",),)
    features = frozenset({"an area limit", "space sharing", "squared sharing", "tools", "robustness"})
    deterministic = True

    def start(self, problem: Problem, context: Context) -> "_Once":
        return _Once(problem)


@dataclass
class _Once:
    problem: Problem

    def advance(self, iterations: int) -> Step:
        line = greedy_line(self.problem, self.problem.scaled.limits)
        return Step(1, 1, [line], finished=True) if line else Step(1, 0, finished=True)


def greedy_line(problem: Problem, limits: Box) -> Placement | None:
    """A line under this cycle time and area with one worker per station, or None where the rule gives up."""
    scaled, precedence = problem.scaled, problem.instance.precedence
    lendable = scaled.space_limit
    waits = [len(before) for before in precedence.predecessors]
    ready = {task for task, count in enumerate(waits) if not count}
    priority = [
        100 * time // max(limits.cycle_time, 1) + 100 * area // max(limits.area, 1)
        for time, area in zip(scaled.times, scaled.footprints)
    ]
    stations: list[list[int]] = []
    inherited = 0
    while ready:
        held: list[int] = []
        tools: set[int] = set()
        loads, room = [0] * len(scaled.time_rows), limits.area + inherited
        while True:
            needs = {
                task: scaled.areas[task]
                + sum(scaled.tool_areas[tool] for tool in scaled.needs[task] if tool not in tools)
                for task in ready
                if all(load + times[task] <= limits.cycle_time for load, times in zip(loads, scaled.time_rows))
            }
            bonus = {task: len(scaled.tool_areas) for task in needs if tools.intersection(scaled.needs[task])}
            ranked = [
                (priority[task] + bonus.get(task, 0), -task) for task, need in needs.items() if need <= room + lendable
            ]
            if not ranked:
                break
            task = -max(ranked)[1]
            held.append(task)
            tools.update(scaled.needs[task])
            loads, room = [load + times[task] for load, times in zip(loads, scaled.time_rows)], room - needs[task]
            ready.remove(task)
            for after in precedence.successors[task]:
                waits[after] -= 1
                ready.update([after] * (not waits[after]))
        stations.append(held)
        if len(stations) > 2 and not any(stations[-3:]):
            return None
        inherited = min(lendable, room)
    return _settled(problem, limits, stations)


def _settled(problem: Problem, limits: Box, stations: list[list[int]]) -> Placement | None:
    """The last station may not borrow from beyond the end: its last task moves on, or empty stations lend."""
    scaled, (*earlier, last) = problem.scaled, stations
    endings: list[list[list[int]]] = [[last], [last[:-1], last[-1:]], [last, []], [last, [], []]]
    for line in (earlier + ending for ending in endings):
        if first_cramped(list(map(scaled.area_of, line)), limits.area, scaled.space_limit) is None:
            station = {task: k for k, tasks in enumerate(line, 1) for task in tasks}
            return Placement([station[task] for task in sorted(station)], stations=len(line))
    return None
