"""A colony's run: whole iterations in one kernel, and the same in parts, for a subclass to step in between."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from tsalbp.solvers.ants.construction import build_all
from tsalbp.solvers.ants.state import Colony
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.contract import Step
from tsalbp.solvers.kernels.archive import drain
from tsalbp.solvers.kernels.graph import Graph


@dataclass
class ColonySearch:
    iterate: Callable[[Graph, Colony, Any, int], int]
    """The colony's own kernel. It stops after an iteration that improves the archive, and says how many it did."""
    graph: Graph
    colony: Colony
    rules: Any
    _: KW_ONLY
    construct: Callable[[Graph, Colony, Any], None] = lambda graph, colony, rules: build_all(graph, colony)
    """A line from every ant, with whatever its steps do to the pheromone."""
    update: Callable[[Colony, Any], None]
    """The pheromone update that ends an iteration."""
    regroup: Callable[[Colony, Any], None] = lambda colony, rules: None
    """What else ends it."""
    colony_of: Callable[[Colony, Any], Array] = lambda colony, rules: colony.ants.nest
    matrices: tuple[int, int]
    """As the paper counts them: the colonies, and the matrices of each."""
    reads_scale: bool = True
    """False if the kernels take what is stored for the level, so that evaporation cannot be put off."""
    tau0: Array | None = None
    """One number, if the update may change the level toward which steps move their cells."""

    def advance(self, iterations: int) -> Step:
        done = self.iterate(self.graph, self.colony, self.rules, iterations)
        return Step(done, done * len(self.colony.ants.stations), drain(self.colony.archive))
