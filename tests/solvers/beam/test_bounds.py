"""No bound of the beam rules out a load that fits."""

from random import Random

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.naive import VARIANTS, all_lines
from tests.soak.eager import eager_beam
from tests.solvers.small import small_problems
from tsalbp.model.knowledge import Knowledge
from tsalbp.solvers.beam.bounds.conflicts import Conflicts
from tsalbp.solvers.beam.bounds.functions import BOUND_FUNCTIONS, Station, dual_feasible
from tsalbp.solvers.beam.bounds.packing import PackingProgram
from tsalbp.solvers.beam.direction import Direction
from tsalbp.solvers.beam.kernel.row import AREA, STATION, TIME
from tsalbp.solvers.beam.strategy.gaps import Gap, Kind
from tsalbp.solvers.beam.strategy.searcher import Searcher
from tsalbp.solvers.beam.strategy.shared import Shared


@pytest.mark.parametrize("seed", range(40))
def test_no_load_that_fits_outweighs_a_bounds_capacity(seed):
    rng = np.random.default_rng(seed)
    cycle_time = int(rng.integers(5, 25))
    times = rng.integers(0, cycle_time + 1, 10)
    loads = np.arange(1024)[:, None] >> np.arange(10) & 1
    weights, capacities = dual_feasible(tuple(times.tolist()), cycle_time, 1000)
    assert (loads[loads @ times <= cycle_time] @ weights.T <= capacities).all()


@pytest.mark.parametrize("seed", range(60))
def test_the_packing_program_reaches_its_optimum_and_no_load_outweighs_it(seed, monkeypatch):
    rng, exact = np.random.default_rng(seed), seed % 3
    if not exact:  # pricing is cut short, and must still err upward
        monkeypatch.setattr("tsalbp.solvers.beam.bounds.packing.NODES_PER_TASK", 1)
        monkeypatch.setattr("tsalbp.solvers.beam.bounds.packing.MAX_NODES", 1)
    cycle_time, area = (rng.integers(5, 25, 2) * rng.choice([1, 997, 10**11], 2)).tolist()
    times, areas = rng.integers(0, cycle_time // (1 + seed % 2) + 1, 10), rng.integers(0, area // 2 + 1, 10)
    conflicts = np.triu(rng.random((10, 10)) < 0.15, 1)
    loads = np.arange(1024)[:, None] >> np.arange(10) & 1
    apart = ~((loads @ conflicts) * loads).any(axis=1)
    fitting = loads[(loads @ times <= cycle_time) & (loads @ areas <= area) & apart]
    program = PackingProgram(times, areas, Station(cycle_time, area, 1), conflicts | conflicts.T, np.zeros(10))
    for to_place in (np.ones(10, np.bool_), rng.random(10) < 0.7):
        program.begin(to_place, np.zeros(10))
        while not program.is_solved:
            program.round()
            assert (fitting @ program.best.weights).max() <= program.best.capacity
        optimum = linprog(np.ones(len(fitting)), -fitting.T, -1.0 * to_place).fun
        assert optimum - (0.01 if exact else np.inf) <= program.lower <= optimum + 1e-9


@pytest.mark.parametrize("variant", ["1/2/3", "salbp-2", "tools", "sharing", "manned"])
def test_no_line_has_two_tasks_in_conflict_at_one_station(variant):
    found = 0
    for seed, problem in small_problems(VARIANTS[variant] | {"size": 4}, 9):
        conflicts = Conflicts(Direction(problem, False))
        for box, assignment in all_lines(problem):
            pairs = conflicts.at(
                Station(box.cycle_time, box.area + 2 * problem.scaled.space_limit, problem.max_workers)
            )
            assert not (pairs & np.equal.outer(assignment, assignment)).any(), seed
            found += pairs.sum()
    assert found


@pytest.mark.parametrize("variant", ["1", "salbp-1", "tools", "robust"])
def test_every_line_keeps_to_the_idle_times_and_the_cuts_that_proofs_have_learnt(variant):
    idle = 0
    for seed, problem in small_problems(VARIANTS[variant] | {"size": 7, "density": 0.3}, 8):
        lines = [(box.stations, np.array(assignment) - min(assignment)) for box, assignment in all_lines(problem)]
        for stations in {count for count, _ in sorted(lines, key=lambda line: line[0])[:20]}:
            question = proofs_at(problem, stations)
            bounds = question.bounds
            idle += question.idle.sum()
            for count, line in (each for each in lines if each[0] <= stations):
                assert all(np.bincount(line, cut).max() <= STATION for cut in bounds.cuts), seed
                for column in (TIME, AREA) if question.with_areas else (TIME,):
                    unused = bounds.capacities[column] - np.bincount(line, bounds.weights[:, column])
                    assert (unused.cumsum() >= question.idle[0, 1 : count + 1, column]).all(), seed
                    assert (unused[::-1].cumsum() >= question.idle[1, 1 : count + 1, column]).all(), seed
    assert idle


def proofs_at(problem, stations):
    """The question, after proofs from both ends that were each stopped a little later than the last."""
    shared = Shared(Knowledge(problem))
    searcher, question = (
        Searcher(shared, Random(1), 1),
        shared.question(problem.scaled.limits.but("stations", stations)),
    )
    program = question.bounds.new_program()
    while not program.is_solved:
        program.round()
    question.bounds.take(program, 0)
    with eager_beam():
        gap = Gap(question.box, tie_break=False)
        for _ in range(14):
            list(searcher._attempt(gap, searcher.planner._plan_proof(gap, question, Kind.PROOF)))
    return question


@pytest.mark.parametrize("variant", ["1/2/3", "salbp-2", "tools", "sharing", "robust", "manned"])
@pytest.mark.parametrize("function", BOUND_FUNCTIONS, ids=lambda function: function.__name__)
def test_a_listed_bound_holds_at_every_station_of_every_line(function, variant):
    for seed, problem in small_problems(VARIANTS[variant] | {"size": 4}, 5):
        for box, assignment in all_lines(problem):
            station = Station(box.cycle_time, box.area + 2 * problem.scaled.space_limit, problem.max_workers)
            for weights, capacity in function(problem, station):
                assert np.bincount(assignment, weights).max() <= capacity, seed
