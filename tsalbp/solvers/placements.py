"""Turning what a search has found into a Placement."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem


def tidy(problem: Problem, line: Sequence[int], stations: int) -> Placement:
    """From stations counted from 0. Empty ones stay only where they may lend space, or keep others at their numbers."""
    if problem.scaled.space_limit:
        return Placement([station + 1 for station in line], stations=stations)
    named = problem.restrictions.last_named if problem.restrictions else 0
    number = {station: k for k, station in enumerate(sorted({*range(named), *line}), 1)}
    return Placement([number[station] for station in line])


def one_worker_each(problem: Problem, placement: Placement) -> Placement:
    """The schedule in which one worker does a station's tasks in turn."""
    if problem.max_workers == 1:
        return placement
    start, clock = [0] * len(placement.assignment), Counter[int]()
    for task in problem.instance.precedence.order:
        start[task] = clock[placement.assignment[task]]
        clock[placement.assignment[task]] += problem.scaled.times[task]
    return replace(placement, worker=[1] * len(start), start=start)
