"""The public view of a problem as arrays. Our own kernels have theirs in kernels/graph.py, which is free to change."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tsalbp.model.errors import require
from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import Array, packed


class Graph(NamedTuple):
    """A problem's tasks and arcs, as one argument that a ``numba.njit`` function takes.

    Tasks count from 0, in file order. Times and areas are the integers of `Problem.scaled`. Every array is int64 and
    read-only: copy one to change it. Read fields by name, since more may be added.
    """

    size: int
    """The number of tasks."""
    cycle_time: int
    """The most time at a station. If the problem gives none, the sum of all times, which every station keeps."""
    area_limit: int
    """The most area at a station. If the problem gives none, the sum of all areas."""
    has_cycle_time: bool
    has_area_limit: bool
    times: Array
    areas: Array
    """All 0 if the instance has none."""
    waits: Array
    """Per task, its number of direct predecessors."""
    followers: Array
    """Per task, its number of successors, direct or not."""
    order: Array
    """All tasks, each after its predecessors."""
    first_successor: Array
    successors: Array
    """The direct ones of task j are ``successors[first_successor[j]:first_successor[j + 1]]``."""
    first_predecessor: Array
    predecessors: Array


def graph_of(problem: Problem) -> Graph:
    """A problem's tasks, arcs, cycle time and area limit. It holds nothing of further rules, such as tools."""
    require(isinstance(problem, Problem), "graph_of takes a Problem: tsalbp.Problem(tsalbp.load(...)).")
    scaled, precedence = problem.scaled, problem.instance.precedence
    has_cycle_time, has_area_limit = problem.cycle_time is not None, problem.area is not None
    first_successor, successors = packed(precedence.successors)
    first_predecessor, predecessors = packed(precedence.predecessors)
    return Graph(
        size=precedence.size,
        # A stand-in that can be multiplied without overflow, and divided by.
        cycle_time=scaled.limits.cycle_time if has_cycle_time else max(sum(scaled.times), 1),
        area_limit=scaled.limits.area if has_area_limit else max(sum(scaled.areas), 1),
        has_cycle_time=has_cycle_time,
        has_area_limit=has_area_limit,
        times=read_only(scaled.times),
        areas=read_only(scaled.areas),
        waits=read_only(np.diff(first_predecessor)),
        followers=read_only([tasks.bit_count() for tasks in precedence.followers]),
        order=read_only(precedence.order),
        first_successor=read_only(first_successor),
        successors=read_only(successors),
        first_predecessor=read_only(first_predecessor),
        predecessors=read_only(predecessors),
    )


def read_only(values: Sequence[int] | Array) -> Array:
    array = np.array(values, np.int64)
    array.flags.writeable = False
    return array
