"""No bound of the beam rules out a load that fits."""

import numpy as np
import pytest

from tests.naive import VARIANTS, all_lines
from tests.solvers.small import small_problems
from tsalbp.solvers.beam.bounds.functions import BOUND_FUNCTIONS, Station, dual_feasible
from tsalbp.solvers.beam.bounds.packing import PackingProgram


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


@pytest.mark.parametrize("variant", ["1/2/3", "salbp-2", "tools", "sharing", "robust", "manned"])
@pytest.mark.parametrize("function", BOUND_FUNCTIONS, ids=lambda function: function.__name__)
def test_a_listed_bound_holds_at_every_station_of_every_line(function, variant):
    for seed, problem in small_problems(VARIANTS[variant] | {"size": 4}, 5):
        for box, assignment in all_lines(problem):
            station = Station(box.cycle_time, box.area + 2 * problem.scaled.space_limit, problem.max_workers)
            for weights, capacity in function(problem, station):
                assert np.bincount(assignment, weights).max() <= capacity, seed
