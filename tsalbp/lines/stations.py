"""A line, station by station, as an engineer looks at it."""

from collections import Counter
from dataclasses import dataclass

from tsalbp.model.checker import layout_of
from tsalbp.model.line import Line
from tsalbp.model.numbers import plain
from tsalbp.model.problem import Problem
from tsalbp.model.rules.evenness import smoothness, worker_loads
from tsalbp.model.rules.tools import names_by_station
from tsalbp.model.rules.workers import duties


@dataclass(frozen=True)
class Station:
    tasks: list[int]
    """In an order in which they can be done."""
    time: float
    area: float
    tools: list[str]
    workers: int


def stations_of(problem: Problem, line: Line) -> list[Station]:
    layout = layout_of(problem, line)
    crews = Counter(station for station, _ in duties(layout))
    parts = zip(layout.tasks_by_station(), layout.loads, layout.used, names_by_station(layout))
    return [
        Station(tasks, layout.time(load), layout.space(used), tools, crews[station])
        for station, (tasks, load, used, tools) in enumerate(parts, 1)
    ]


def pace(problem: Problem, line: Line) -> float:
    """The cycle time that the line runs at: the given one, or its own where that is minimised."""
    given = problem.cycle_time is not None and "cycle_time" not in problem.minimize
    return plain(problem.cycle_time) if given and problem.cycle_time else line.cycle_time


def balance(problem: Problem, line: Line) -> dict[str, float]:
    """Efficiency, idle time, and the smoothness index."""
    layout = layout_of(problem, line)
    loads = list(map(layout.time, worker_loads(layout)))
    paid, work = pace(problem, line) * len(loads), float(sum(loads))
    return {
        "efficiency": work / paid if paid else 1.0,
        "idle_time": round(paid - work, 9),
        "smoothness": smoothness(layout),
    }
