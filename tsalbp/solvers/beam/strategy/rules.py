"""A problem's restrictions and today's line, as one attempt sees them."""

import numpy as np

from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.bounds.moves import Homes
from tsalbp.solvers.beam.kernel.restrictions import AT_HOME, MARK, MAX_RUSHES, RUSH, SUMMARY, Rules
from tsalbp.solvers.beam.kernel.state import MAX_CANDIDATES
from tsalbp.solvers.kinds import kinds_of


class RuleMaker:
    def __init__(self, problem: Problem) -> None:
        assert problem.restrictions is not None
        self._kinds = kinds_of(problem)
        self._earliest = np.array(problem.restrictions.earliest) - 1
        self._latest = np.array(problem.restrictions.latest) - 1
        bundles = self._kinds.bundles
        self._bundle_sizes = np.bincount(bundles + 1)[bundles + 1] * (bundles >= 0)

    def rules(self, order: Array, stations: range, backward: bool, homes: Homes | None) -> Rules:
        """For an attempt that fills these stations, counted from 0. `order` has its tasks' places in the file."""
        kinds, levels = self._kinds, np.array(stations[::-1] if backward else stations, np.int64)
        deadlines = stations[-1] - self._earliest if backward else self._latest - stations[0]
        home_levels = stayers = np.zeros(0, np.int64)
        if homes:
            home_levels = np.where(homes.of_task < 0, -1, abs(homes.of_task - levels[0]))[order]
            stayers = homes.stayers[levels]
        return Rules(
            kinds=kinds.of_task[order],
            allows=kinds.allowed_at(levels),
            clashes=kinds.clashes,
            bundles=kinds.bundles[order],
            bundle_sizes=self._bundle_sizes[order],
            deadlines=deadlines.clip(None, len(stations) - 1)[order],
            homes=home_levels,
            stayers=stayers,
            marks=np.zeros(MAX_CANDIDATES, MARK),
            summary=np.zeros(1, SUMMARY),
            rushes=np.zeros(MAX_RUSHES, RUSH),
            pending=np.zeros((len(stations), AT_HOME + 1), np.int64),
        )
