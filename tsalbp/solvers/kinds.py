"""A problem's restrictions as arrays. Tasks under the same restrictions are of one kind, to keep the tables small."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import Array

FREE = 0
"""The kind that may go to any station, beside any task."""


class Kinds(NamedTuple):
    of_task: Array
    allows: Array
    """Indexed by a station from 0 and a kind. The last row stands for all stations beyond the named ones."""
    clashes: Array
    """Whether two kinds never share a station."""
    bundles: Array
    """Per task, the first task of its bundle; -1 if it is in none."""

    def allowed_at(self, stations: Array) -> Array:
        return np.asarray(self.allows[np.minimum(stations, len(self.allows) - 1)])


def kinds_of(problem: Problem) -> Kinds:
    size, restrictions = len(problem.instance.tasks), problem.restrictions
    bundles = np.full(size, -1, np.int64)
    if not restrictions:
        return Kinds(np.zeros(size, np.int64), np.ones((1, 1), np.bool_), np.zeros((1, 1), np.bool_), bundles)
    sides = defaultdict(list)
    for number, separation in enumerate(restrictions.separations):
        for side, tasks in enumerate(separation):
            for task in tasks:
                sides[task].append((number, side))
    kinds: dict[tuple[frozenset[int] | None, tuple[tuple[int, int], ...]], int] = {(None, ()): FREE}
    marks = ((restrictions.allowed.get(task), tuple(sides[task])) for task in range(size))
    of_task = np.array([kinds.setdefault(mark, len(kinds)) for mark in marks], np.int64)
    allows = np.ones((restrictions.last_named + 1, len(kinds)), np.bool_)
    for (stations, _), kind in kinds.items():
        if stations is not None:
            allows[:, kind] = np.isin(np.arange(1, len(allows) + 1), list(stations))
    clashes = np.zeros((len(kinds), len(kinds)), np.bool_)
    for separation in restrictions.separations:
        kind, side = np.unique([(of_task[task], k) for k, tasks in enumerate(separation) for task in tasks], axis=0).T
        clashes[np.ix_(kind, kind)] |= side[:, None] != side
    for bundle in restrictions.bundles:
        bundles[list(bundle)] = bundle[0]
    return Kinds(of_task, allows, clashes, bundles)
