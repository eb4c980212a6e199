"""What every registered solver owes the run loop, on each variant that it does not refuse."""

from fractions import Fraction
from itertools import pairwise
from operator import le

import pytest

from tests.naive import VARIANTS, exact_front, front_of, instance_of, problem_of, random_problem
from tsalbp.model.checker import check
from tsalbp.model.front import Front
from tsalbp.model.instance import Plan, Tool
from tsalbp.model.line import point
from tsalbp.model.problem import Problem
from tsalbp.solvers import registry
from tsalbp.solvers.budget import Budget
from tsalbp.solvers.contract import Context
from tsalbp.solvers.loop import run_solver
from tsalbp.solvers.warming import warm

# Times, areas and arcs, for a cycle time and an area of 10 and up to four stations. Each has a line.
CORNERS = {
    "one task": ([3], [2], []),
    "a chain": ([6, 3, 5, 4], [2, 7, 4, 5], list(pairwise([3, 1, 0, 2]))),
    "no arcs": ([6, 3, 5, 4], [2, 7, 4, 5], []),
    "some zeros": ([0, 7, 0, 6], [4, 0, 0, 8], [(0, 1), (1, 2)]),
    "only zeros": ([0, 0, 0], [0, 0, 0], [(2, 0)]),
    "exact fits": ([10, 10, 1], [3, 10, 1], [(0, 2)]),
}

pytestmark = pytest.mark.parametrize("name", registry.names())


def taken(name):
    """The solver, and the variants that it takes."""
    solver = registry.create(name)
    variants = [options for options in VARIANTS.values() if not solver.refuses(random_problem(1, **options))]
    assert variants, f"{name} refuses every variant in tests/naive.py"
    return solver, variants


def corner(case, minimize, *, size=None, areas=True, tools=0, plans=0, **options):
    times, sizes, arcs = CORNERS[case]
    instance = instance_of(
        times,
        sizes if areas else None,
        arcs,
        tools=(Tool("drill", Fraction(1)),) * bool(tools),
        needs=((0,), *[()] * (len(times) - 1)) if tools else (),
        plans=(Plan("same", tuple(map(Fraction, times))),) * bool(plans),
    )
    problem = problem_of(instance, minimize, cycle_time=10, area=10, stations=4, max_workers=options.get("max_workers"))
    return Problem(instance, **problem.arguments() | options)


def run(solver, problem, seed=1, **budget):
    warm(solver, problem)
    budget = budget or ({"seconds": 2} if solver.own_clock else {"iterations": 20})
    return run_solver(solver, problem, Budget(**budget), seed=seed)


def assert_sound(result):
    """The loop has checked each line against the rules; this checks the claims against the true front."""
    problem = result.problem
    truth, found = exact_front(problem), front_of(problem, result.lines)
    width = len(problem.minimize)
    assert all(any(all(map(le, best[:width], each)) and best <= each for best in truth) for each in found)
    assert set(front_of(problem, [line for line in result.lines if line.proven])) <= set(truth)
    assert result.status not in ("optimal", "infeasible") or found == truth


def test_no_line_beats_the_true_front_and_no_proof_is_false(name):
    solver, variants = taken(name)
    for options in variants:
        for seed in range(max(2, 12 // len(variants))):
            assert_sound(run(solver, random_problem(seed, **options, zeros=seed % 2, decimals=seed % 3 == 0), seed))


@pytest.mark.parametrize("case", CORNERS)
def test_a_corner_case_gets_a_sound_line(name, case):
    solver, variants = taken(name)
    for options in variants:
        if not solver.refuses(problem := corner(case, **options)):
            result = run(solver, problem)
            assert result.lines, problem
            assert_sound(result)


def test_the_result_depends_on_seed_and_iterations_but_not_on_chunks(name):
    solver, variants = taken(name)
    if solver.own_clock:
        pytest.skip("it keeps its own clock")

    def outcome(problem, chunk):
        search, front, done, evaluations = solver.start(problem, Context(seed=7)), Front(problem), 0, 0
        while done < 30:
            step = search.advance(min(chunk, 30 - done))
            done, evaluations = done + step.iterations, evaluations + step.evaluations
            for placement in step.placements:
                front.add(check(problem, placement))
            if step.finished:
                break
        return done, evaluations, [(point(line), line.assignment) for line in front]

    for options in variants:
        problem = random_problem(3, **options | {"size": 14})
        if run(solver, problem, iterations=1).iterations:
            assert outcome(problem, 1) == outcome(problem, 7) == outcome(problem, 30)


def test_budgets_are_kept(name):
    solver, variants = taken(name)
    problem = random_problem(3, **variants[-1] | {"size": 14})
    assert run(solver, problem, seconds=0.02).seconds < 10
    if not solver.own_clock:
        allowed = 3 * solver.lines_per_iteration + 1
        assert run(solver, problem, iterations=5).iterations <= 5
        assert run(solver, problem, evaluations=allowed).evaluations <= allowed
