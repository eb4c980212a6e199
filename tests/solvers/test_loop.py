"""The run loop, with a solver that follows a script and a clock that only this solver moves."""

import signal
from dataclasses import dataclass, field
from types import SimpleNamespace

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from tests.naive import instance_of
from tsalbp.model.box import Box
from tsalbp.model.checker import InvalidLine
from tsalbp.model.errors import InputError
from tsalbp.model.knowledge import FalseProof
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.solvers.budget import Budget
from tsalbp.solvers.contract import Solver, Step
from tsalbp.solvers.loop import CHUNK_SECONDS, run_solver

CHAIN = instance_of([3, 8, 3], arcs=[(0, 1), (1, 2)])  # needs three stations, though the bounds say two
PROBLEM, LINE = Problem(CHAIN, cycle_time=10), Placement([1, 2, 3])
TICK = 2**-10


@dataclass(frozen=True)
class Scripted(Solver):
    script: object
    asked: list = field(default_factory=list)
    lines_per_iteration = 10

    def start(self, problem, context):
        return self

    def advance(self, iterations):
        self.asked.append(iterations)
        return self.script(iterations)


@pytest.fixture
def run(monkeypatch):
    def run(script=lambda n: Step(n, 10 * n), problem=PROBLEM, target=None, **budget):
        solver = Scripted(script)
        monkeypatch.setattr(Budget, "timer", property(lambda _: lambda: TICK * sum(solver.asked)))
        return run_solver(solver, problem, Budget(**budget or {"iterations": 100}), target=target), solver.asked

    return run


def test_a_time_budget_is_spent_to_within_one_iteration_in_short_chunks(run):
    result, asked = run(seconds=0.7)
    assert 0.7 <= result.seconds < 0.7 + TICK
    assert CHUNK_SECONDS / 2 < max(asked) * TICK <= CHUNK_SECONDS


@pytest.mark.parametrize(
    ("budget", "iterations"),
    [({"iterations": 77}, 77), ({"evaluations": 255}, 25), ({"iterations": 9, "evaluations": 500, "seconds": 9}, 9)],
)
def test_the_first_limit_reached_ends_the_run(run, budget, iterations):
    result, _ = run(**budget)
    assert (result.iterations, result.evaluations) == (iterations, 10 * iterations)


@pytest.mark.parametrize(
    ("step", "stations", "status"),
    [
        (Step(1, 1, finished=True), None, "unknown"),
        (Step(1, 1, [LINE], finished=True), None, "feasible"),
        (Step(1, 1, [LINE], finished=True, empty=[Box(stations=2)]), None, "optimal"),
        (Step(1, 1, finished=True, empty=[Box(stations=2)]), 2, "infeasible"),
    ],
)
def test_the_status_follows_from_lines_and_proofs(run, step, stations, status):
    assert (
        run(lambda _: step, Problem(CHAIN, cycle_time=10, stations=stations, minimize="stations"))[0].status == status
    )


def test_a_task_that_fits_nowhere_is_named_without_a_search(run):
    result, asked = run(problem=Problem(CHAIN, cycle_time=7))
    assert (result.status, asked) == ("infeasible", []) and 'task "b"' in result.reason


def test_the_trace_holds_only_improvements_with_their_time(run):
    result, _ = run(lambda n: Step(n, n, [LINE]))
    assert [(each.seconds, each.iterations) for each in result.trace] == [(TICK, 1)]


def test_a_run_stops_at_its_target(run):
    assert run(lambda n: Step(n, n, [LINE]), target=Box(stations=3))[0].iterations == 1


@pytest.mark.parametrize(
    ("step", "error"),
    [
        (Step(1, 1, [Placement([1, 1, 1])]), InvalidLine),
        (Step(1, 1, [LINE], empty=[Box(stations=3)]), FalseProof),
        (Step(0, 0), ValueError),
        (Step(2, 2), ValueError),
        (None, TypeError),
    ],
)
def test_a_solver_that_breaks_the_contract_is_caught(run, step, error):
    with pytest.raises(error):
        run(lambda _: step)


def test_ctrl_c_ends_the_run_with_what_it_has(run):
    def interrupted(iterations):
        signal.raise_signal(signal.SIGINT)
        return Step(iterations, 1, [LINE])

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result, asked = run(interrupted)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert result.interrupted and len(result.lines) == len(asked) == 1


@pytest.mark.parametrize("limits", [{}, {"seconds": 0}, {"seconds": float("nan")}, {"iterations": -1}])
def test_a_budget_needs_a_positive_limit(limits):
    with pytest.raises(InputError):
        Budget(**limits)


def test_blas_keeps_to_the_runs_threads_and_gets_its_own_back():
    def counts():
        return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}

    class Watching(Solver):
        def start(self, problem, context):
            seen.append(counts())
            return SimpleNamespace(advance=lambda _: Step(0, 0, finished=True))

    seen = []
    with threadpool_limits(2, "blas"):
        run_solver(Watching(), PROBLEM, Budget(iterations=1))
        assert (seen, counts()) == ([{1}], {2})
