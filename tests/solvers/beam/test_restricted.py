"""Problems too large to enumerate, on which the beam needs its bounds, its rushes and its segments."""

from dataclasses import replace
from random import Random

import pytest

import tsalbp
from tests.naive import front_of
from tests.soak.eager import eager_beam
from tsalbp.instances.loading import load

AIMS = [
    {"minimize": "stations"},
    {"minimize": "cycle_time", "stations": 6},
    {"minimize": "stations,area"},
    {"minimize": "cycle_time,moves", "today": True},
    {"minimize": "stations", "today": True},
    {"minimize": "area", "today": True, "max_moves": 4},
]


def problem_for(seed, today=False, **terms):
    instance = load(
        f"generated/n18-{seed}", generator={"restricted": 0.4, "order_strength": 0.45, "tasks_per_station": 4}
    )
    if today:
        (line,) = tsalbp.solve(tsalbp.Problem(replace(instance, rule_data=()), minimize=[]), "beam", seed=seed).lines
        terms["from_line"] = {
            task: k for task, k in zip(instance.tasks, line.assignment) if Random(task).random() < 0.9
        }
    return tsalbp.Problem(instance, **terms)


@pytest.mark.parametrize("aim", range(len(AIMS)))
@pytest.mark.parametrize("seed", [1, 2])
def test_the_beam_and_cpsat_prove_the_same_front(aim, seed):
    problem = problem_for(seed, **AIMS[aim])
    exact = tsalbp.solve(problem, "cpsat", seconds=60)
    results = [tsalbp.solve(problem, "beam", iterations=5000)]
    with eager_beam():
        results.append(tsalbp.solve(problem, "beam", iterations=20_000))
    assert exact.status in ("optimal", "infeasible")
    for result in results:
        assert (result.status, front_of(problem, result.lines)) == (exact.status, front_of(problem, exact.lines))
