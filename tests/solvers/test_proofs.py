"""The solvers that prove things, against enumeration and against each other."""

import os

import numpy as np
import pytest

import tsalbp
from tests.naive import VARIANTS, exact_front, front_of, random_problem
from tsalbp.model.problem import Problem
from tsalbp.solvers import registry
from tsalbp.solvers.beam.bounds.packing import PackingProgram, dual_feasible

# TSALBP_PROOF_ROUNDS=10 makes a longer hunt for a false proof.
ROUNDS = int(os.environ.get("TSALBP_PROOF_ROUNDS", "1"))


def small_problems(options, count):
    for seed in range(count * ROUNDS):
        shape = {"zeros": seed % 4 == 0, "decimals": seed % 5 == 0, "density": (0.1, 0.3, 0.6)[seed % 3]}
        yield seed, random_problem(1000 + seed, **{"size": 5 + seed % 2} | options | shape)


@pytest.mark.parametrize("variant", [name for name in VARIANTS if name not in ("r3", "manned")])
def test_the_beam_finds_and_proves_the_true_front(variant):
    for seed, problem in small_problems(VARIANTS[variant], 120):
        truth, width = exact_front(problem), len(problem.minimize)
        result = tsalbp.solve(problem, "beam", iterations=60 if problem.tie_breaks else 5000, seed=seed)
        found = front_of(problem, result.lines)
        assert [vector[:width] for vector in found] == [vector[:width] for vector in truth], seed
        assert set(front_of(problem, [line for line in result.lines if line.proven])) <= set(truth), seed
        assert problem.tie_breaks or result.status == ("optimal" if truth else "infeasible"), seed


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("name", ["cpsat", "milp", "auto"])
def test_an_exact_solver_proves_the_true_front_with_its_tie_breaks(name, variant):
    if registry.create(name).refuses(random_problem(1, **VARIANTS[variant])):
        pytest.skip("not a problem that it takes")
    for seed, problem in small_problems(VARIANTS[variant], 5):
        result = tsalbp.solve(problem, name, seconds=60)
        assert front_of(problem, result.lines) == exact_front(problem), seed
        assert result.status in ("optimal", "infeasible"), seed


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


@pytest.mark.parametrize("seed", range(40))
def test_no_load_that_fits_outweighs_a_bounds_capacity(seed):
    rng = np.random.default_rng(seed)
    cycle_time, area = rng.integers(5, 25, 2).tolist()
    times, areas = rng.integers(0, cycle_time + 1, 10), rng.integers(0, area + 1, 10)
    loads = np.arange(1024)[:, None] >> np.arange(10) & 1
    weights, capacities = dual_feasible(tuple(times.tolist()), cycle_time, 1000)
    assert (loads[loads @ times <= cycle_time] @ weights.T <= capacities).all()
    program = PackingProgram(times, areas, cycle_time, area)
    while program.improve():
        pass
    fitting = loads[(loads @ times <= cycle_time) & (loads @ areas <= area)]
    assert (fitting @ program.weights).max() == program.capacity
    assert program.weights.sum() / program.capacity > times.sum() / cycle_time - 0.01


@pytest.mark.parametrize("options", [{}, {"tools": 2}, {"minimize": ("cycle_time",)}, {"max_workers": 3, "size": 4}])
def test_with_several_workers_the_beams_lines_are_valid_and_its_proofs_true(options):
    for seed, problem in small_problems(VARIANTS["manned"] | options, 15):
        result, truth = tsalbp.solve(problem, "beam", iterations=40, seed=seed), exact_front(problem)
        assert set(front_of(problem, [line for line in result.lines if line.proven])) <= set(truth), seed
        assert bool(result.lines) == bool(truth), seed
