"""Zamzam and Elakkad's genetic algorithm (2021) for several workers at a station."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from tsalbp.model.bounds import ceil_div
from tsalbp.model.errors import require
from tsalbp.model.placement import Placement
from tsalbp.model.precedence import members
from tsalbp.model.problem import Problem, restated
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.solver import Beam
from tsalbp.solvers.budget import Budget
from tsalbp.solvers.contract import Context, Solver, Step
from tsalbp.solvers.evolution.crews import Crews, decode, new_crews
from tsalbp.solvers.evolution.orders import copy, order_crossover, precedence_crossover, scramble, two_cuts
from tsalbp.solvers.evolution.ranking import Ranking, assign_ranks, new_ranking, sort_by
from tsalbp.solvers.kernels.graph import Graph, graph_of
from tsalbp.solvers.kernels.jit import kernel
from tsalbp.solvers.kernels.rng import below, new_rng, uniform
from tsalbp.solvers.loop import run_solver

SMALL = 45
BOUND_ITERATIONS = 50  # of the beam, which proves the paper's cases well within them


class Individuals(NamedTuple):
    orders: Array
    """Two generations: the present one, and room for the next."""
    ranking: Ranking
    members: Array
    pool: Array
    fewest: Array
    """Per number of stations, the fewest workers found with that many or fewer."""
    schedules: Array
    """Per individual of the last generation: each task's station, worker and start."""
    novel: Array
    scratch: Array
    rng: Array
    elites: int
    crossover: float
    mutation: float
    as_shares: bool
    shuffles: bool


@dataclass(frozen=True, kw_only=True)
class MannedGa(Solver):
    """Sizes left out are the paper's, which depend on the number of tasks."""

    objectives = (("stations", "workers"), ("stations",))
    features = frozenset({"an area limit", "several workers"})
    compiled = True

    population: int | None = None
    elites: int | None = None
    generations: int | None = None
    crossover: float = 0.75
    mutation: float = 0.25
    beta: float = 2.0
    worker_bound: Literal["total", "line"] = "total"
    """The W of the limit for idle time: from the total time, or the stations of the best line with one worker each."""
    rates: Literal["chances", "shares"] = "chances"
    """Each child may be crossed and may be mutated, or those shares of the children are the one or the other."""
    shuffle_pool: bool = False

    def __post_init__(self) -> None:
        require(self.population is None or 4 <= self.population <= 10_000, "population must be from 4 to 10,000.")
        require((self.elites or 0) >= 0 and (self.generations or 0) >= 0, "elites and generations cannot be negative.")
        require(0 <= self.crossover <= 1 and 0 <= self.mutation <= 1, "crossover and mutation must be from 0 to 1.")
        require(
            self.rates == "chances" or self.crossover + self.mutation <= 1,
            "as shares, the rates cannot sum to more than 1.",
        )

    @property
    def lines_per_iteration(self) -> int:
        return self.population or 60

    @property
    def further_kernels(self) -> bool:
        return self.worker_bound == "line"

    def start(self, problem: Problem, context: Context) -> "_Search":
        graph = graph_of(problem)
        chosen = (self.population, self.elites, self.generations)
        usual = (25, 3, 100) if graph.size <= SMALL else (60, 6, 1000)
        size, elites, generations = (paper if own is None else own for own, paper in zip(chosen, usual))
        orders = np.tile(np.array(problem.instance.precedence.order, np.int32), (2, size, 1))
        orders[0, :4] = _seed_orders(problem)
        individuals = Individuals(
            orders=orders,
            ranking=new_ranking(size),
            members=np.arange(size),
            pool=np.zeros(size + 1, np.int64),
            fewest=np.full(graph.size + 1, graph.size + 1),
            schedules=np.zeros((size, 3, graph.size), np.int64),
            novel=np.zeros(size, np.bool_),
            scratch=np.zeros((2, graph.size + 1), np.int64),
            rng=new_rng(context.seed),
            elites=min(elites, size - 1),
            crossover=float(self.crossover),
            mutation=float(self.mutation),
            as_shares=self.rates == "shares",
            shuffles=self.shuffle_pool,
        )
        total = sum(problem.scaled.times)
        workers = (
            _fewest_stations(problem) if self.worker_bound == "line" else max(1, ceil_div(total, graph.cycle_time))
        )
        idle_limit = self.beta * (graph.cycle_time * workers - total) / workers
        return _Search(graph, individuals, new_crews(problem, idle_limit), generations + 1)


def _fewest_stations(problem: Problem) -> int:
    """With one worker each and no areas. In all 29 cases of the paper's Table 3, this is the bound that it prints."""
    plain = restated(problem, max_workers=1, area=None, minimize=("stations",), smooth=None)
    return run_solver(Beam(), plain, Budget(iterations=BOUND_ITERATIONS)).lines[0].stations


def _seed_orders(problem: Problem) -> list[list[int]]:
    """By largest positional weight, longest time, most successors and earliest start."""
    times, precedence = problem.scaled.times, problem.instance.precedence
    earliest = [0] * len(times)
    for task in precedence.order:
        earliest[task] = max((earliest[before] + times[before] for before in precedence.predecessors[task]), default=0)
    weights = [
        -time - sum(times[after] for after in members(tasks)) for time, tasks in zip(times, precedence.followers)
    ]
    keys = (weights, [-time for time in times], [-tasks.bit_count() for tasks in precedence.followers], earliest)
    return [precedence.ordered_by(key) for key in keys]


@dataclass
class _Search:
    graph: Graph
    individuals: Individuals
    crews: Crews
    last: int
    done: int = 0

    def advance(self, iterations: int) -> Step:
        individuals = self.individuals
        done = evolve(self.graph, individuals, self.crews, self.done, min(iterations, self.last - self.done))
        self.done += done
        found = [
            Placement(station, worker=worker, start=start)
            for station, worker, start in individuals.schedules[individuals.novel].tolist()
        ]
        individuals.novel[:] = False
        return Step(done, done * len(individuals.members), found, finished=self.done == self.last)


@kernel
def fill_pool(individuals: Individuals) -> None:
    """Stochastic remainder selection, with weights ``1 / sqrt(rank)``."""
    size, share = len(individuals.members), individuals.ranking.crowding
    total, filled = 0.0, 0
    for one in range(size):
        share[one] = 1.0 / np.sqrt(individuals.ranking.rank[one] + 1.0)
        total += share[one]
    for one in range(size):
        share[one] *= size / total
        while share[one] >= 1.0 and filled < size:
            individuals.pool[filled], share[one], filled = one, share[one] - 1.0, filled + 1
    while filled < size:
        one = below(individuals.rng, size)
        if uniform(individuals.rng) < share[one]:
            individuals.pool[filled], filled = one, filled + 1
    for place in range(size - 1 if individuals.shuffles else 0, 0, -1):
        other = below(individuals.rng, place + 1)
        individuals.pool[place], individuals.pool[other] = individuals.pool[other], individuals.pool[place]


@kernel
def breed(graph: Graph, individuals: Individuals, parents: Array, children: Array) -> None:
    size, rng, ranking = len(individuals.members), individuals.rng, individuals.ranking
    assign_ranks(ranking, individuals.members)
    for one in range(size):
        ranking.keys[one, 0] = ranking.rank[one]
    sort_by(ranking.keys, individuals.members, ranking.links[2])
    fill_pool(individuals)
    for place in range(individuals.elites):
        copy(parents[individuals.members[place]], children[place])
        copy(ranking.objectives[individuals.members[place]], ranking.keys[place])
    for place in range(individuals.elites):
        copy(ranking.keys[place], ranking.objectives[place])
        ranking.keys[place, 1] = 0.0
    children_made = size - individuals.elites
    crossed = individuals.elites + round(individuals.crossover * children_made)
    mutated = individuals.elites + round((individuals.crossover + individuals.mutation) * children_made)
    for place in range(individuals.elites, size):
        first, second = parents[individuals.pool[place]], parents[individuals.pool[below(rng, size)]]
        if place >= crossed if individuals.as_shares else uniform(rng) >= individuals.crossover:
            copy(first, children[place])
        elif place % 2:
            precedence_crossover(rng, first, second, children[place], individuals.scratch)
        else:
            start, end = two_cuts(rng, graph.size)
            order_crossover(first, second, children[place], start, end, individuals.scratch)
        if crossed <= place < mutated if individuals.as_shares else uniform(rng) < individuals.mutation:
            start, end = two_cuts(rng, graph.size)
            scramble(graph, rng, children[place], start, end, individuals.scratch)


@kernel
def evolve(graph: Graph, individuals: Individuals, crews: Crews, born: int, generations: int) -> int:
    """Generations up to the first that finds a better pair. The very first one is the initial population."""
    size = len(individuals.members)
    for done in range(1, generations + 1):
        age, improved = born + done - 1, False
        orders = individuals.orders[age % 2]
        if age:
            breed(graph, individuals, individuals.orders[1 - age % 2], orders)
        for one in range(individuals.elites if age else 0, size):
            if not age and one >= 4:
                scramble(graph, individuals.rng, orders[one], 0, graph.size, individuals.scratch)
            stations, workers = decode(graph, crews, individuals.rng, orders[one], individuals.schedules[one])
            individuals.ranking.objectives[one, 0], individuals.ranking.objectives[one, 1] = stations, workers
            if workers < individuals.fewest[stations]:
                improved = individuals.novel[one] = True
                for more in range(stations, len(individuals.fewest)):
                    individuals.fewest[more] = min(individuals.fewest[more], workers)
        if improved:
            return done
    return generations
