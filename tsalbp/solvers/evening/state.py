"""What the annealing works on. Stations and workers count from 0."""

from typing import NamedTuple

import numpy as np

from tsalbp.model.box import Box
from tsalbp.model.checker import layout_of
from tsalbp.model.line import Line
from tsalbp.model.problem import Problem
from tsalbp.model.rules.demand import most_overloads
from tsalbp.solvers.arrays import Array, packed
from tsalbp.solvers.kinds import kinds_of

# `excess` is above 0 if the station breaks a limit. `squares` and it are in units of an average task.
STATION = np.dtype(
    [(name, np.float64) for name in ("squares", "excess")]
    + [(name, np.int64) for name in ("area", "tool_units", "workers", "overloads", "moves")]
)
SEAT = np.dtype([("station", np.int64), ("worker", np.int64), ("rank", np.float64)])
"""A task's place. A crew takes its tasks in the order of their ranks, which follows the precedences."""


class Tasks(NamedTuple):
    times: Array
    areas: Array
    plan_times: Array
    """Indexed by plan and task: those that must fit, or whose overloads are counted."""
    first_predecessor: Array
    predecessors: Array
    first_successor: Array
    successors: Array
    first_tool: Array
    tools: Array
    tool_areas: Array
    kinds: Array
    allows: Array
    clashes: Array
    next_mate: Array
    """A ring through each bundle. A task in none is its own."""
    homes: Array
    """Today's station, or -1."""
    usual_time: float
    usual_area: float


class Limits(NamedTuple):
    stations: int
    cycle_time: int
    area: int
    crew: int
    space_limit: int
    squared: bool
    robust: bool
    counts_overloads: bool
    plan_cycle_time: int
    # Of the whole line:
    workers: int
    tool_units: int
    shared_space: int
    overloads: int
    moves: int


class State(NamedTuple):
    seats: Array
    best: Array
    following: Array
    """Links the tasks of a station. Entry `tasks + k` heads the list of station k, and -1 ends it."""
    stations: Array
    saved: Array
    """The two stations of a step, before it."""
    undo_tasks: Array
    undo_seats: Array
    stretch: Array
    """The tasks of this round."""
    held: Array
    ends: Array
    crew: Array
    """Per worker, the load and when the last task ends."""
    has_tool: Array
    borders: Array


def tasks_of(problem: Problem) -> Tasks:
    scaled, precedence, kinds = problem.scaled, problem.instance.precedence, kinds_of(problem)
    next_mate = np.arange(precedence.size)
    for bundle in problem.restrictions.bundles if problem.restrictions else ():
        next_mate[list(bundle)] = np.roll(bundle, 1)
    plans = scaled.plan_times if problem.robust or "r3" in problem.minimize else ()
    return Tasks(
        np.array(scaled.times, np.int64),
        np.array(scaled.areas, np.int64),
        np.array(plans, np.int64).reshape(len(plans), precedence.size),
        *packed(precedence.predecessors),
        *packed(precedence.successors),
        *packed(list(map(list, scaled.needs))),
        np.array(scaled.tool_areas, np.int64),
        kinds.of_task,
        kinds.allows,
        kinds.clashes,
        next_mate,
        np.array(problem.today, np.int64) - 1,
        *(max(1.0, sum(sizes) / precedence.size) for sizes in (scaled.times, scaled.footprints)),
    )


def limits_of(problem: Problem, box: Box) -> Limits:
    """From a box of finite stations, cycle time and area."""
    scaled, counts_overloads = problem.scaled, "r3" in problem.minimize
    return Limits(
        stations=box.stations,
        cycle_time=box.cycle_time,
        area=box.area,
        crew=min(problem.max_workers, len(scaled.times)),
        space_limit=scaled.space_limit,
        squared=problem.squared_sharing,
        robust=problem.robust,
        counts_overloads=counts_overloads,
        plan_cycle_time=scaled.plan_cycle_time,
        workers=box.workers,
        tool_units=box.tool_units,
        shared_space=box.shared_space,
        overloads=most_overloads(box.r3, box.stations * len(scaled.plan_times)) if counts_overloads else 0,
        moves=box.moves,
    )


def state_of(problem: Problem, line: Line, limits: Limits) -> State:
    layout, size = layout_of(problem, line), len(line.assignment)
    seats = np.zeros(size, SEAT)
    seats["station"] = np.array(layout.station) - 1
    order = [task for tasks in layout.tasks_by_station() for task in tasks]
    seats["rank"][order] = np.arange(1, size + 1) / (size + 1)
    numbers: dict[int, dict[int, int]] = {}
    for task, worker in enumerate(layout.per_task.get("worker", ())):
        own = numbers.setdefault(layout.station[task], {})
        seats["worker"][task] = own.setdefault(worker, len(own))
    following = np.full(size + limits.stations, -1, np.int64)
    for task, station in enumerate(seats["station"].tolist()):
        following[task], following[size + station] = following[size + station], task
    return State(
        seats=seats,
        best=seats.copy(),
        following=following,
        stations=np.zeros(limits.stations, STATION),
        saved=np.zeros(2, STATION),
        undo_tasks=np.zeros(size + 1, np.int64),
        undo_seats=np.zeros(size + 1, SEAT),
        stretch=np.zeros(size, np.int64),
        held=np.zeros(size, np.int64),
        ends=np.zeros(size, np.int64),
        crew=np.zeros((limits.crew, 2), np.int64),
        has_tool=np.zeros(len(problem.scaled.tool_areas), np.bool_),
        borders=np.zeros((6, limits.stations + 1), np.int64),
    )
