"""A line, station by station, as an engineer looks at it."""

from dataclasses import dataclass
from fractions import Fraction
from math import sqrt

from tsalbp.model.line import Line
from tsalbp.model.numbers import plain
from tsalbp.model.problem import Problem


@dataclass(frozen=True)
class Station:
    tasks: list[int]
    """In an order in which they can be done."""
    time: float
    area: float
    tools: list[str]
    workers: int


def stations_of(problem: Problem, line: Line) -> list[Station]:
    instance = problem.instance
    held: list[list[int]] = [[] for _ in range(line.stations)]
    for task in sorted(instance.precedence.order, key=lambda task: line.start[task] if line.start else 0):
        held[line.assignment[task] - 1].append(task)
    stations = []
    for tasks in held:
        tools = [
            instance.tools[tool] for tool in sorted({tool for task in tasks for tool in problem.scaled.needs[task]})
        ]
        areas = [*(instance.areas[task] for task in tasks if instance.areas), *(tool.area for tool in tools)]
        time = plain(sum((instance.times[task] for task in tasks), Fraction(0)))
        workers = len({line.worker[task] for task in tasks}) if line.worker else int(bool(tasks))
        stations.append(Station(tasks, time, plain(sum(areas, Fraction(0))), [tool.name for tool in tools], workers))
    return stations


def pace(problem: Problem, line: Line) -> float:
    """The cycle time that the line runs at: the given one, or its own where that is minimised."""
    given = problem.cycle_time is not None and "cycle_time" not in problem.minimize
    return plain(problem.cycle_time) if given and problem.cycle_time else line.cycle_time


def balance(problem: Problem, line: Line) -> dict[str, float]:
    """Efficiency, idle time, and the smoothness index: the root of the squared gaps to the busiest worker."""
    loads: dict[tuple[int, int], float] = {}
    for task, time in enumerate(problem.instance.times):
        worker = (line.assignment[task], line.worker[task] if line.worker else 1)
        loads[worker] = loads.get(worker, 0) + float(time)
    paid, work, busiest = pace(problem, line) * len(loads), sum(loads.values()), max(loads.values())
    return {
        "efficiency": work / paid if paid else 1.0,
        "idle_time": round(paid - work, 9),
        "smoothness": sqrt(sum((busiest - load) ** 2 for load in loads.values())),
    }
