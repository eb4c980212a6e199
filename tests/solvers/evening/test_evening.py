from itertools import combinations, permutations, product
from pathlib import Path
from random import Random

import numpy as np
import pytest

import tsalbp
from tests import naive
from tests.folders import make_folder
from tests.soak.plants import in_a_plant
from tsalbp.model.checker import InvalidLine, check, layout_of
from tsalbp.model.line import point
from tsalbp.model.rules import sharing
from tsalbp.model.rules.evenness import squares
from tsalbp.solvers.evening.borders import least_shared
from tsalbp.solvers.evening.state import STATION, Limits

PUMP = Path(__file__).parents[3] / "examples/pump.csv"


def squares_of(problem, line):
    return squares(layout_of(problem, line))


def placements(problem, stations):
    """Every assignment, and with several workers every choice of them and every order in which they start tasks."""
    instance, times = problem.instance, problem.scaled.times
    size = len(times)
    orders = [
        order
        for order in (permutations(range(size)) if problem.max_workers > 1 else ())
        if not any((later, earlier) in instance.arcs for earlier, later in combinations(order, 2))
    ]
    for station in product(range(1, stations + 1), repeat=size):
        if any(station[before] > station[after] for before, after in instance.arcs):
            continue
        if problem.max_workers == 1:
            yield tsalbp.Placement(station, stations=stations if problem.space_limit else None)
        for worker, order in product(product(range(1, problem.max_workers + 1), repeat=size), orders):
            start, free = [0] * size, {}
            for task in order:
                ends = [start[i] + times[i] for i, j in instance.arcs if j == task and station[i] == station[task]]
                start[task] = max([free.get((station[task], worker[task]), 0), *ends])
                free[station[task], worker[task]] = start[task] + times[task]
            yield tsalbp.Placement(station, worker=worker, start=start)


def least_squares(problem, line):
    kept = [*problem.minimize, *problem.tie_breaks, *["workers"] * (problem.max_workers > 1)]
    stations = problem.stations if problem.stations and "stations" not in kept else line.stations
    found = []
    for placement in placements(problem, stations):
        try:
            other = check(problem, placement)
        except InvalidLine:
            continue
        if all(point(other).of(name) <= point(line).of(name) for name in kept):
            found.append(squares_of(problem, other))
    return min(found)


@pytest.mark.parametrize("variant", [name for name in naive.VARIANTS if name != "r3"])
@pytest.mark.parametrize("in_plant", [False, True])
def test_small_lines_are_as_even_as_enumeration_allows(variant, in_plant):
    size = 4 if variant == "manned" or "sharing" in variant else 5
    for seed in range(3):
        problem = naive.random_problem(seed, **naive.VARIANTS[variant] | {"size": size})
        problem = in_a_plant(Random(seed), problem) if in_plant else problem
        rough, even = tsalbp.solve(problem, smooth=False), tsalbp.solve(problem)
        assert (even.status, naive.front_of(problem, even.lines)) == (
            rough.status,
            naive.front_of(problem, rough.lines),
        )
        for line in even.lines:
            assert squares_of(problem, line) == least_squares(problem, line)


def test_it_keeps_r3():
    for seed in range(6):
        problem = naive.random_problem(seed, **naive.VARIANTS["r3"] | {"size": 5})
        result = tsalbp.solve(problem, "cpsat", smooth=True)
        assert naive.front_of(problem, result.lines) == naive.exact_front(problem)


def test_the_pump_is_no_longer_lopsided_and_still_proven():
    problem = tsalbp.Problem(tsalbp.load(PUMP, areas="none"), cycle_time=80)
    (line,) = tsalbp.solve(problem).lines
    loads = layout_of(problem, line).loads
    assert line.proven and len(loads) == 6 and max(loads) - min(loads) <= 4


def test_under_iterations_it_repeats_and_follows_the_same_search():
    problem = tsalbp.Problem(tsalbp.load("generated/n60-2"), area=7)
    first, second, rough = (tsalbp.solve(problem, iterations=5, smooth=smooth) for smooth in (None, None, False))
    assert first.lines == second.lines and first.iterations == rough.iterations
    assert squares_of(problem, first.lines[0]) < squares_of(problem, rough.lines[0])


def test_a_study_evens_only_when_asked_and_then_under_other_ids(tmp_path):
    keys = {"algorithms": ["auto"], "budget": {"iterations": 5}, "instances": ["generated/n20-1"]}
    runs = [
        tsalbp.open_results(make_folder(tmp_path / name, problem={"areas": "none"} | more, **keys)).runs
        for name, more in {"plain": {}, "no": {"smooth": False}, "yes": {"smooth": True}}.items()
    ]
    plain, no, yes = ((each["run_id"][0], each["front"][0][0]["cycle_time"]) for each in runs)
    assert plain == no and yes[0] != plain[0] and yes[1] < plain[1]


def test_the_compiled_shared_space_is_the_checkers():
    rng = Random(1)
    limits = Limits(*[0] * len(Limits._fields))._replace(robust=False, counts_overloads=False)
    for _ in range(1000):
        used, area, reach = rng.choices(range(15), k=rng.randint(1, 9)), rng.randint(6, 10), rng.randint(1, 6)
        squared = rng.random() < 0.5
        if sharing.first_cramped(used, area, reach) is None:
            stations = np.zeros(len(used), STATION)
            stations["area"] = used
            given = limits._replace(area=area, space_limit=reach, squared=squared)
            shared = least_shared(stations, given, np.zeros((6, len(used) + 1), np.int64))
            assert shared == naive.least_shared(tuple(used), area, reach, squared)
