"""The evolutionary operators, each against its plain definition."""

from itertools import groupby
from operator import le

import numpy as np
import pytest

import tsalbp
from tests.naive import exact_front, front_of, instance_of, random_problem
from tsalbp.model.checker import check
from tsalbp.model.line import point
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.solvers.contract import Context
from tsalbp.solvers.evolution.crews import decode, new_crews
from tsalbp.solvers.evolution.idea import Idea
from tsalbp.solvers.evolution.nsga2 import Nsga2
from tsalbp.solvers.evolution.orders import order_crossover, precedence_crossover, scramble
from tsalbp.solvers.evolution.population import line_of
from tsalbp.solvers.evolution.ranking import new_ranking, rank_and_crowd
from tsalbp.solvers.kernels.graph import graph_of
from tsalbp.solvers.kernels.rng import new_rng

SEEDS = range(12)


def shuffled(problem, rng):
    order = np.array(problem.instance.precedence.order, np.int32)
    scramble(graph_of(problem), rng, order, 0, len(order), np.zeros((2, len(order) + 1), np.int64))
    return order


@pytest.mark.parametrize("seed", SEEDS)
def test_ranks_equal_those_from_peeling_off_fronts(seed):
    ranking, members = new_ranking(60), np.arange(60)
    ranking.objectives[:, : 2 + seed % 2] = np.random.default_rng(seed).integers(0, 6, (60, 2 + seed % 2))
    points = list(map(tuple, ranking.objectives))
    rank_and_crowd(ranking, members)
    left, rank = set(range(60)), 0
    while left:
        front = {
            i for i in left if not any(points[j] != points[i] and all(map(le, points[j], points[i])) for j in left)
        }
        assert {ranking.rank[i] for i in front} == {rank}
        left, rank = left - front, rank + 1
    keys = [(ranking.rank[i], -ranking.crowding[i]) for i in members]
    assert keys == sorted(keys)


def test_crowding_is_the_normalised_gap_between_neighbours():
    ranking = new_ranking(4)
    ranking.objectives[:, :2] = [(0, 10), (1, 6), (3, 5), (4, 0)]
    rank_and_crowd(ranking, np.arange(4))
    assert ranking.crowding.tolist() == [np.inf, 3 / 4 + 5 / 10, 3 / 4 + 6 / 10, np.inf]


@pytest.mark.parametrize("seed", SEEDS)
def test_crossovers_follow_their_definitions_and_keep_precedence(seed):
    problem, rng, scratch = random_problem(seed, size=12, density=0.15), new_rng(seed), np.zeros((2, 13), np.int64)
    first, second, (child, other) = shuffled(problem, rng), shuffled(problem, rng), np.zeros((2, 12), np.int32)
    order_crossover(first, second, child, 3, 9, scratch)
    assert child.tolist() == [*first[:3], *(task for task in second if task in first[3:9]), *first[9:]]
    precedence_crossover(rng, first, second, other, scratch)
    for order in map(list, (first, child, other)):
        assert sorted(order) == list(range(12))
        assert all(order.index(i) < order.index(j) for i, j in problem.instance.arcs)


@pytest.mark.parametrize("options", [{}, {"plans": 2, "robust": True}, {"plans": 2, "minimize": "stations,area,r3"}])
def test_every_individual_of_nsga2_is_a_valid_line_with_its_true_objectives(options):
    problem = random_problem(5, size=25, density=0.1, **options)
    search = Nsga2(population=15, mutation=0.5).start(problem, Context(seed=1))
    search.advance(1)
    for _ in range(15):
        search.advance(1)
        for one, objectives in enumerate(search.population.ranking.objectives):
            line = check(problem, Placement(line_of(search.population, one)))
            r3 = line.r3 if "r3" in problem.minimize else 0
            assert objectives.tolist() == pytest.approx([line.stations, point(line).area, r3])


def test_idea_keeps_its_share_of_infeasible_individuals():
    search = Idea(population=20).start(random_problem(5, size=25, density=0.1), Context(seed=1))
    for _ in range(6):
        search.advance(1)
    infeasible = search.population.overtime[search.population.members] > 0
    assert infeasible.sum() >= 4
    assert infeasible[:20].sum() == max(4, infeasible.sum() - 20)


@pytest.mark.parametrize("name", ["nsga2", "idea"])
def test_the_true_front_of_a_tiny_instance_is_found(name):
    problem = random_problem(8)
    assert front_of(problem, tsalbp.solve(problem, name, iterations=200).lines) == exact_front(problem)


@pytest.mark.parametrize("seed", SEEDS)
def test_decoding_for_one_worker_takes_the_first_task_that_fits(seed):
    problem, rng = random_problem(seed, ("stations",), size=14, density=0.15), new_rng(seed)
    order, schedule, scaled = shuffled(problem, rng), np.zeros((3, 14), np.int64), problem.scaled
    decode(graph_of(problem), new_crews(problem, 0.0), rng, order, schedule)
    line, station, load, space = {}, 1, 0, 0
    while len(line) < 14:
        ready = [t for t in order if t not in line and set(problem.instance.precedence.predecessors[t]) <= set(line)]
        fitting = [
            t for t in ready if load + scaled.times[t] <= problem.cycle_time and space + scaled.areas[t] <= problem.area
        ]
        if fitting:
            line[fitting[0]], load, space = station, load + scaled.times[fitting[0]], space + scaled.areas[fitting[0]]
        else:
            station, load, space = station + 1, 0, 0
    assert schedule[0].tolist() == [line[task] for task in range(14)]


@pytest.mark.parametrize(("idle_limit", "crews"), [(9.0, [2]), (0.5, [1, 1])])
def test_a_station_whose_workers_idle_too_long_is_redone_with_fewer(idle_limit, crews):
    problem, schedule = Problem(instance_of([9, 3]), cycle_time=10, max_workers=2), np.zeros((3, 2), np.int64)
    decode(graph_of(problem), new_crews(problem, idle_limit), new_rng(1), np.arange(2, dtype=np.int32), schedule)
    assert [len(list(workers)) for _, workers in groupby(schedule[0])] == crews
