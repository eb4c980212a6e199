"""Pairs of tasks that can never share a station: by a restriction, or as all between them would have to join."""

from functools import cached_property

import numpy as np

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.bounds.functions import Station
from tsalbp.solvers.beam.direction import Direction
from tsalbp.solvers.kinds import kinds_of


class Conflicts:
    def __init__(self, forward: Direction) -> None:
        self._forward = forward

    def _between(self, sizes: Array) -> Array:
        """Entry (i, j) sums i, j and the tasks between them; 0 unless j follows i. Sums below 2^53 are exact."""
        reach = self._forward.reach
        assert reach is not None
        return np.asarray((reach * sizes) @ reach)

    @cached_property
    def _times(self) -> Array:
        return self._between(self._forward.times)

    @cached_property
    def _areas(self) -> Array:
        return self._between(self._forward.areas)

    @cached_property
    def _chains(self) -> Array:
        """The time of the longest path from i to j, which no second worker shortens."""
        precedence, times = self._forward.precedence, self._forward.times
        chains = np.full((len(times), len(times)), -np.inf)
        for task in reversed(precedence.order):
            for after in precedence.successors[task]:
                np.maximum(chains[task], chains[after], out=chains[task])
            chains[task, task] = 0
            chains[task] += times[task]
        return chains

    @cached_property
    def _clashes(self) -> Array:
        """Each task's, also on the first of its bundle, which stands for them all in the packing program."""
        kinds = kinds_of(self._forward.problem)
        clashes = kinds.clashes[np.ix_(kinds.of_task, kinds.of_task)]
        for task in np.flatnonzero(kinds.bundles >= 0):
            clashes[kinds.bundles[task]] |= clashes[task]
            clashes[:, kinds.bundles[task]] |= clashes[:, task]
        return clashes

    def at(self, station: Station) -> Array:
        """A symmetric matrix."""
        conflicts = self._times > station.cycle_time * station.crew
        if station.area:
            conflicts |= self._areas > station.area
        if station.crew > 1:
            conflicts |= self._chains > station.cycle_time
        if self._forward.problem.restrictions:
            conflicts |= self._clashes
        return np.asarray(conflicts | conflicts.T)
