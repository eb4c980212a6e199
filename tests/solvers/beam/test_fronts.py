"""The beam's fronts and proofs, against enumeration and against CP-SAT."""

from itertools import combinations
from random import Random

import pytest

import tsalbp
from tests.naive import VARIANTS, exact_front, front_of, instance_of, random_problem
from tests.soak.eager import eager_beam
from tests.solvers.small import ROUNDS, small_problems
from tsalbp.model.problem import Problem


@pytest.mark.parametrize("variant", [name for name in VARIANTS if name not in ("r3", "manned")])
def test_the_beam_finds_and_proves_the_true_front(variant):
    for seed, problem in small_problems(VARIANTS[variant], 120):
        truth, width = exact_front(problem), len(problem.minimize)
        result = tsalbp.solve(problem, "beam", iterations=60 if problem.tie_breaks else 5000, seed=seed)
        found = front_of(problem, result.lines)
        assert [vector[:width] for vector in found] == [vector[:width] for vector in truth], seed
        assert set(front_of(problem, [line for line in result.lines if line.proven])) <= set(truth), seed
        assert problem.tie_breaks or result.status == ("optimal" if truth else "infeasible"), seed


@pytest.mark.parametrize("variant", ["1", "1/3", "2", "salbp-1", "tools", "sharing", "robust"])
def test_the_beam_and_cpsat_agree_on_middling_instances(variant):
    for seed in range(3 * ROUNDS):
        problem = random_problem(seed, **VARIANTS[variant] | {"size": 16, "density": 0.15})
        problem = Problem(problem.instance, **problem.arguments() | {"stations": problem.stations and 9})
        ours, theirs = tsalbp.solve(problem, "beam", iterations=400), tsalbp.solve(problem, "cpsat", seconds=60)
        assert theirs.status in ("optimal", "infeasible")
        width = len(problem.minimize)
        assert [v[:width] for v in front_of(problem, ours.lines)] == [
            v[:width] for v in front_of(problem, theirs.lines)
        ]


def test_several_threads_and_little_memory_give_the_same_proven_front():
    problem = Problem(tsalbp.load("generated/n18-4"))
    plain = tsalbp.solve(problem, "beam", seconds=60)
    tight = tsalbp.solve(problem, "beam", seconds=60, threads=2, parameters={"memory_mb": 2})
    assert plain.status == tight.status == "optimal"
    assert front_of(problem, plain.lines) == front_of(problem, tight.lines)


@pytest.mark.parametrize("options", [{}, {"tools": 2}, {"minimize": ("cycle_time",)}, {"max_workers": 3, "size": 4}])
def test_with_several_workers_the_beams_lines_are_valid_and_its_proofs_true(options):
    for seed, problem in small_problems(VARIANTS["manned"] | options, 15):
        result, truth = tsalbp.solve(problem, "beam", iterations=40, seed=seed), exact_front(problem)
        assert set(front_of(problem, [line for line in result.lines if line.proven])) <= set(truth), seed
        assert bool(result.lines) == bool(truth), seed


@pytest.mark.parametrize("seed", range(6 * ROUNDS))
def test_with_two_tasks_a_station_proofs_by_cuts_agree_with_cpsat(seed):
    rng = Random(seed)
    arcs = [arc for arc in combinations(range(22), 2) if rng.random() < 0.15]
    problem = Problem(instance_of([rng.randint(25, 70) for _ in range(22)], arcs=arcs), cycle_time=100)
    with eager_beam():
        ours = tsalbp.solve(problem, "beam", iterations=5000, seed=seed)
    theirs = tsalbp.solve(problem, "cpsat", seconds=60)
    assert (ours.status, ours.lines[0].stations) == (theirs.status, theirs.lines[0].stations)


def test_a_bound_climbs_while_the_best_line_is_out_of_reach_of_a_proof():
    # Behind a chain that wastes half of each of its stations lie too many loads for any proof to finish.
    rng = Random(1)
    times = [51] * 12 + [rng.randint(11, 40) for _ in range(150)]
    areas = [50] * 12 + [rng.randint(11, 40) for _ in range(150)]
    arcs = [(task, task + 1) for task in range(11)] + [(11, task) for task in range(12, 162)]
    problem = Problem(instance_of(times, areas, arcs), cycle_time=100, area=100)
    (line,) = tsalbp.solve(problem, "beam", iterations=150).lines
    assert 11 + sum(times[11:]) / 100 <= line.bounds["stations"] <= line.stations


def test_with_several_workers_the_beam_proves_what_a_chain_rules_out():
    instance = instance_of([6, 6, 6, 1, 1], arcs=[(0, 1), (1, 2)])
    result = tsalbp.solve(Problem(instance, cycle_time=10, max_workers=2, minimize=["stations"]), "beam", iterations=50)
    assert (result.status, result.lines[0].stations) == ("optimal", 3)


@pytest.mark.parametrize("options", [{"max_workers": 2}, {"area": 130, "space_limit": 20}])
def test_auto_takes_the_same_course_whatever_the_clock_says(options, monkeypatch):
    problem = Problem(tsalbp.load("generated/n40-3"), **options)
    first = tsalbp.solve(problem, iterations=150)
    monkeypatch.setattr("tsalbp.solvers.loop.CHUNK_SECONDS", 1e-6)
    second = tsalbp.solve(problem, iterations=150, clock="cpu")
    assert (first.iterations, first.lines) == (second.iterations, second.lines)
