"""The beam's fronts and proofs, against enumeration and against CP-SAT."""

import pytest

import tsalbp
from tests.naive import VARIANTS, exact_front, front_of, random_problem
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
