"""The run of a subclass with a local search or an update of its own: compiled parts, with Python in between."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tsalbp.model.checker import InvalidLine, check
from tsalbp.model.errors import SolverError
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.solvers.ants.heuristic import described
from tsalbp.solvers.ants.matrices import as_line
from tsalbp.solvers.ants.search import ColonySearch
from tsalbp.solvers.ants.state import archive_all
from tsalbp.solvers.ants.view import ColonyState
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.contract import Step
from tsalbp.solvers.graph import Graph
from tsalbp.solvers.kernels.archive import drain
from tsalbp.solvers.kernels.jit import kernel


@dataclass
class HookedSearch:
    name: str
    """The subclass's, for messages."""
    local_search: Callable[[ColonyState, int, Array], object] | None
    update_pheromone: Callable[[ColonyState], object]
    search: ColonySearch
    problem: Problem
    graph: Graph
    rng: np.random.Generator
    memory: dict[str, Any] = field(default_factory=dict)
    iteration: int = 0

    def advance(self, iterations: int) -> Step:
        """One iteration, however many are asked for.

        Nobody knows beforehand how long a user's code takes or how much it evaluates. A longer step could
        overrun a budget in evaluations by an amount that depends on the clock.
        """
        search, colony = self.search, self.search.colony
        self.iteration += 1
        search.construct(search.graph, colony, search.rules)
        archive_all(colony)
        evaluations = len(colony.ants.lines)
        if self.local_search:
            evaluations += self._search_locally(self.local_search)
            archive_all(colony)
        if (returned := self.update_pheromone(self._state())) is not None:
            raise SolverError(
                f"{self.name}.update_pheromone must change state.pheromone and return nothing, "
                f"not {described(returned)}"
            )
        search.regroup(colony, search.rules)
        return Step(1, evaluations, drain(colony.archive))

    def load_kernels(self) -> None:
        """Call those that a user's code may first need late in a run. This spoils the search."""
        state = self._state()
        state._update_as_published()
        state.pheromone.evaporate(0.5)
        state.pheromone.clip(0.0, 1.0)
        state.pheromone.deposit(state.lines[0], 0.0)
        self._measured(state.lines[0].copy())

    def _state(self) -> ColonyState:
        return ColonyState(self.search, self.graph, self.rng, self.memory, self.iteration)

    def _search_locally(self, local_search: Callable[[ColonyState, int, Array], object]) -> int:
        ants, state, total, changed = self.search.colony.ants, self._state(), 0, []
        for ant, built in enumerate(state.lines):
            line, evaluations = self._unpacked(local_search(state, ant, built.copy()))
            if line.tobytes() != built.tobytes():
                changed.append((ant, self._measured(line)))
                evaluations = max(evaluations, 1)
            total += evaluations
        # Only now, so that every call sees the iteration as it was built.
        for ant, measured in changed:
            ants.lines[ant], ants.stations[ant], ants.area[ant] = measured
        return total

    def _unpacked(self, returned: object) -> tuple[Array, int]:
        hook, size = f"{self.name}.local_search", self.graph.size
        if not isinstance(returned, tuple) or len(returned) != 2:
            raise SolverError(f"{hook} must return a pair (line, evaluations), not {described(returned)}")
        line, evaluations = as_line(returned[0], size), returned[1]
        if line is None:
            raise SolverError(f"{hook} must return a line of {size} whole numbers, not {described(returned[0])}")
        if not isinstance(evaluations, int | np.integer) or not 0 <= evaluations < 2**40:
            raise SolverError(f"{hook} must count its evaluations as a whole number from 0, not {evaluations!r:.40}")
        return line, int(evaluations)

    def _measured(self, line: Array) -> tuple[Array, int, int]:
        """The line without empty stations, their number, and its area."""
        totals = np.empty((3, self.graph.size), np.int64)
        stations, area = measure(self.graph, line, totals)
        if stations:
            return line, stations, area
        if line.min() < 0:
            raise SolverError(f"{self.name}.local_search returned a line with station {line.min()}; they count from 0")
        line = np.unique(line, return_inverse=True)[1].astype(np.int64)
        stations, area = measure(self.graph, line, totals)
        if not stations:
            try:
                check(self.problem, Placement((line + 1).tolist()))
            except InvalidLine as error:
                raise SolverError(
                    f"{self.name}.local_search returned an invalid line (stations counted from 1 here): {error}"
                ) from None
        return line, stations, area


@kernel
def measure(graph: Graph, line: Array, totals: Array) -> tuple[int, int]:
    """A line's stations and area, or zeros if it is invalid or has an empty station. `totals` is scratch."""
    tasks, load, space = totals[0], totals[1], totals[2]
    for station in range(graph.size):
        tasks[station] = load[station] = space[station] = 0
    stations = area = 0
    for task in range(graph.size):
        station = line[task]
        if not 0 <= station < graph.size:
            return 0, 0
        for arc in range(graph.first_successor[task], graph.first_successor[task + 1]):
            if line[graph.successors[arc]] < station:
                return 0, 0
        tasks[station] += 1
        load[station] += graph.times[task]
        space[station] += graph.areas[task]
        stations, area = max(stations, station + 1), max(area, space[station])
    for station in range(stations):
        if not tasks[station] or load[station] > graph.cycle_time:
            return 0, 0
    return stations, area
