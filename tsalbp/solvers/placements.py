"""Turning what a search has found into a Placement."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from tsalbp.model.box import Box
from tsalbp.model.checker import InvalidLine, check
from tsalbp.model.line import point
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem


def tidy(problem: Problem, line: Sequence[int], stations: int) -> Placement:
    """From stations counted from 0. Empty ones stay only where they may lend space, or keep others at their numbers."""
    if problem.scaled.space_limit:
        return Placement([station + 1 for station in line], stations=stations)
    named = problem.restrictions.last_named if problem.restrictions else 0
    number = {station: k for k, station in enumerate(sorted({*range(named), *line}), 1)}
    return Placement([number[station] for station in line])


def lies_within(problem: Problem, placement: Placement, box: Box) -> bool:
    try:
        return point(check(problem, placement)).within(box)
    except InvalidLine:
        return False


def todays_line(problem: Problem) -> Placement | None:
    """With each new task as early as it can be. It may break any rule."""
    if not problem.from_line:
        return None
    station, precedence = list(problem.today), problem.instance.precedence
    for task in precedence.order:
        station[task] = station[task] or max((station[before] for before in precedence.predecessors[task]), default=1)
    return Placement(station)


def one_worker_each(problem: Problem, placement: Placement) -> Placement:
    """The schedule in which one worker does a station's tasks in turn."""
    if problem.max_workers == 1:
        return placement
    start, clock = [0] * len(placement.assignment), Counter[int]()
    for task in problem.instance.precedence.order:
        start[task] = clock[placement.assignment[task]]
        clock[placement.assignment[task]] += problem.scaled.times[task]
    return replace(placement, worker=[1] * len(start), start=start)
