"""What a subclass's local search and pheromone update are shown of a run."""

from functools import cached_property
from typing import Any

import numpy as np

from tsalbp.model.errors import SolverError
from tsalbp.solvers.ants.matrices import CEILING, Matrices, open_rows
from tsalbp.solvers.ants.search import ColonySearch
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.graph import Graph, read_only


class ColonyState:
    """A run after its ants have built their lines. It holds for the call that it was given to.

    A line is each task's station, counted from 0. Arrays are read-only copies.
    """

    graph: Graph
    rng: np.random.Generator
    """Seeded by the run, and apart from the ants' own draws."""
    memory: dict[str, Any]
    """Empty when a run starts, for whatever must last from one call to the next."""
    iteration: int
    """From 1."""

    def __init__(
        self, search: ColonySearch, graph: Graph, rng: np.random.Generator, memory: dict[str, Any], iteration: int
    ) -> None:
        self._search, self._colony = search, search.colony
        self.graph, self.rng, self.memory, self.iteration = graph, rng, memory, iteration

    @cached_property
    def pheromone(self) -> Matrices:
        return Matrices(self._search)

    @cached_property
    def lines(self) -> Array:
        """A row per ant."""
        return read_only(self._colony.ants.lines)

    @cached_property
    def objectives(self) -> Array:
        """Per ant, its stations and its area, in the data's own units and never 0."""
        return self._measured(self._colony.ants.stations, self._colony.ants.area)

    @cached_property
    def nondominated(self) -> Array:
        """The ants that no other of this iteration dominates, by rising stations."""
        stations, area = self._colony.ants.stations, self._colony.ants.area
        no_worse = (stations[:, None] <= stations) & (area[:, None] <= area)
        ants = np.flatnonzero(~(no_worse & ~no_worse.T).any(axis=0))
        return read_only(ants[np.argsort(stations[ants], kind="stable")])

    @cached_property
    def colony_of(self) -> Array:
        """Per ant."""
        return read_only(self._search.colony_of(self._colony, self._search.rules))

    @cached_property
    def archive_lines(self) -> Array:
        """The run's front so far, this iteration included, by rising stations."""
        return read_only(self._colony.archive.lines[self._front])

    @cached_property
    def archive_objectives(self) -> Array:
        return self._measured(self._front, self._colony.archive.area[self._front])

    @property
    def tau0(self) -> float:
        """In MACS, the level toward which each step of an ant moves its cell. It may be set."""
        return float(self._tau0[0])

    @tau0.setter
    def tau0(self, level: float) -> None:
        if not 0 < level <= CEILING:
            raise SolverError(f"tau0 must be above 0 and at most {CEILING:g}, not {level}")
        self._tau0[0] = level

    @property
    def _tau0(self) -> Array:
        if self._search.tau0 is None:
            raise AttributeError("only a subclass of Macs has state.tau0")
        return self._search.tau0

    @cached_property
    def _front(self) -> Array:
        area = self._colony.archive.area
        return np.flatnonzero(area[1:] < area[:-1]) + 1

    def _measured(self, stations: Array, area: Array) -> Array:
        objectives = np.column_stack([stations, np.maximum(area, 1) * self._colony.area_unit])
        objectives.flags.writeable = False
        return objectives

    def _update_as_published(self) -> None:
        # The kernels count on the rows of every ant's line, which a local search may have lengthened.
        open_rows(self._colony.pheromone, self._colony.ants.stations.max())
        self._search.update(self._colony, self._search.rules)

    def __setattr__(self, name: str, value: object) -> None:
        # `state.pheromone = levels` would otherwise be accepted, and change nothing.
        if name != "tau0" and "iteration" in vars(self):
            raise SolverError(f"state.{name} cannot be set. Use state.pheromone.write(...), or state.memory[...]")
        super().__setattr__(name, value)
