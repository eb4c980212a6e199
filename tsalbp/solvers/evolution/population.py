"""The encoding that NSGA-II and IDEA share: a feasible task order, with separators between stations."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tsalbp.model.errors import require
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.contract import Solver, Step
from tsalbp.solvers.evolution.orders import copy, order_crossover, scramble, two_cuts
from tsalbp.solvers.evolution.ranking import Ranking, new_ranking
from tsalbp.solvers.kernels.graph import Graph
from tsalbp.solvers.kernels.jit import flat, inlined, kernel, short_loop
from tsalbp.solvers.kernels.rng import closes, new_rng, uniform


class Population(NamedTuple):
    """Room for the parents and as many children."""

    orders: Array
    opens: Array
    """Per individual and position, whether a separator comes before it."""
    overtime: Array
    members: Array
    """The parents, then the children."""
    ranking: Ranking
    elite: Array
    """The non-dominated vectors so far; unused rows are infinite."""
    novel: Array
    """Per individual, whether it entered the elite in the last generation."""
    time_rows: Array
    """Indexed by task and row; each row's sum at a station must fit the cycle time."""
    loads: Array
    """Scratch, indexed by station and row."""
    scratch: Array
    rng: Array
    thresholds: Array
    crossover: float
    mutation: float


@dataclass(frozen=True, kw_only=True)
class EvolutionSolver(Solver):
    compiled = True

    population: int = 100
    crossover: float = 0.8
    mutation: float = 0.1
    thresholds: tuple[float, ...] = (0.2, 0.4, 0.6, 0.7, 0.9)
    """For cutting the first population into stations."""

    def __post_init__(self) -> None:
        require(2 <= self.population <= 10_000, "population must be from 2 to 10,000.")
        shares = (self.crossover, self.mutation, *self.thresholds)
        require(bool(self.thresholds) and all(0 <= s <= 1 for s in shares), "rates and thresholds must be from 0 to 1.")

    @property
    def lines_per_iteration(self) -> int:
        return self.population

    def new_population(self, problem: Problem, seed: int) -> Population:
        size, slots, rows = len(problem.instance.tasks), 2 * self.population, problem.scaled.time_rows
        return Population(
            orders=np.tile(np.array(problem.instance.precedence.order, np.int32), (slots, 1)),
            opens=np.zeros((slots, size), np.uint8),
            overtime=np.zeros(slots, np.int64),
            members=np.arange(slots),
            ranking=new_ranking(slots),
            elite=np.full((4 * size + 1000, 3), np.inf),
            novel=np.zeros(slots, np.bool_),
            time_rows=np.array(rows, np.int64).T.copy(),
            loads=np.zeros((size + 1, len(rows)), np.int64),
            scratch=np.zeros((4, max(size, slots) + 2), np.int64),
            rng=new_rng(seed),
            thresholds=np.array(self.thresholds, np.float64),
            crossover=float(self.crossover),
            mutation=float(self.mutation),
        )


@dataclass
class EvolutionSearch:
    evolve: Callable[[Graph, Population, Any, bool, int], int]
    """Generations up to the first that betters the elite. The very first one is the initial population."""
    graph: Graph
    population: Population
    rules: Any
    begun: bool = False

    def advance(self, iterations: int) -> Step:
        people = self.population
        done, self.begun = self.evolve(self.graph, people, self.rules, self.begun, iterations), True
        novel = np.flatnonzero(people.novel).tolist()
        people.novel[:] = False
        return Step(done, done * len(people.members) // 2, [Placement(line_of(people, one)) for one in novel])


def line_of(people: Population, one: int) -> list[int]:
    line = np.empty(people.orders.shape[1], np.int64)
    line[people.orders[one]] = np.cumsum(people.opens[one])
    return list(line.tolist())


@inlined
def fits(graph: Graph, people: Population, station: int, task: int) -> bool:
    rows, fitting = people.loads.shape[1], True
    for row in range(rows):
        short_loop()
        fitting &= (
            flat(people.loads)[station * rows + row] + flat(people.time_rows)[task * rows + row] <= graph.cycle_time
        )
    return fitting


@inlined
def add_load(people: Population, station: int, task: int, keep: int, sign: int) -> None:
    """``load = keep * load + sign * time``, in every row."""
    rows, loads = people.loads.shape[1], flat(people.loads)
    for row in range(rows):
        short_loop()
        cell = station * rows + row
        loads[cell] = keep * loads[cell] + sign * flat(people.time_rows)[task * rows + row]


@kernel
def separate(graph: Graph, people: Population, one: int, start: int, end: int, threshold: float) -> None:
    """Place the separators from `start` to `end` afresh, by the ants' closing rule."""
    order, opens, first = people.orders[one], people.opens[one], max(start - 1, 0)
    while first and not opens[first]:
        first -= 1
    for i in range(first, end):
        if i >= start:
            full = i == 0 or not fits(graph, people, 0, order[i])
            opens[i] = full or closes(people.rng, people.loads[0, 0], graph.cycle_time, threshold)
        add_load(people, 0, order[i], 1 - opens[i], 1)


@kernel
def randomise(graph: Graph, people: Population, one: int) -> None:
    scramble(graph, people.rng, people.orders[one], 0, graph.size, people.scratch)
    separate(graph, people, one, 0, graph.size, people.thresholds[one % len(people.thresholds)])


@kernel
def mate(people: Population, first: int, second: int, pair: int) -> bool:
    """Make the children at `pair` and the next place among the members. True if they are not mere copies."""
    crossed = uniform(people.rng) < people.crossover
    start, end = two_cuts(people.rng, people.orders.shape[1]) if crossed else (0, 0)
    for place in range(pair, min(pair + 2, len(people.members))):
        child = people.members[place]
        order_crossover(people.orders[first], people.orders[second], people.orders[child], start, end, people.scratch)
        copy(people.opens[first], people.opens[child])
        first, second = second, first
    return crossed


@kernel
def evaluate(graph: Graph, people: Population, one: int) -> None:
    """Stations, area and total overtime."""
    order, opens = flat(people.orders[one]), flat(people.opens[one])
    stations = load = space = area = overtime = 0
    for i in range(graph.size):
        new = 1 if opens[i] else 0
        overtime += new * max(0, load - graph.cycle_time)
        load, space = (
            (load & (new - 1)) + flat(graph.times)[order[i]],
            (space & (new - 1)) + flat(graph.areas)[order[i]],
        )
        stations, area = stations + new, max(area, space)
    people.overtime[one] = overtime + max(0, load - graph.cycle_time)
    people.ranking.objectives[one, 0], people.ranking.objectives[one, 1] = stations, area
    people.ranking.objectives[one, 2] = 0.0


@kernel
def admit(people: Population, one: int) -> bool:
    """Enter a feasible individual into the elite, unless one there is as good."""
    elite, (a, b, c) = people.elite, people.ranking.objectives[one]
    size = 0
    while size < len(elite) and elite[size, 0] < np.inf:
        if elite[size, 0] <= a and elite[size, 1] <= b and elite[size, 2] <= c:
            return False
        size += 1
    kept = 0
    for i in range(size):
        if elite[i, 0] < a or elite[i, 1] < b or elite[i, 2] < c:
            copy(elite[i], elite[kept])
            kept += 1
    for i in range(kept, size):
        elite[i, 0] = np.inf
    if kept < len(elite):
        elite[kept, 0], elite[kept, 1], elite[kept, 2] = a, b, c
    people.novel[one] = True
    return True
