"""A slice of `make soak`, and proof that the soak would notice a fault."""

from dataclasses import replace
from random import Random

import pytest

import tsalbp
from tests import naive
from tests.soak import enumeration
from tests.soak.cases import case
from tests.soak.trial import false_claims, trial
from tsalbp.solvers.contract import PLANT_FEATURES, PUBLISHED_FEATURES

pytestmark = pytest.mark.filterwarnings("ignore::tsalbp.model.errors.InputWarning")


@pytest.mark.parametrize("first", range(0, 200, 25))
def test_no_solver_claims_what_is_false(first):
    assert [verdict for verdict in map(trial, range(first, first + 25)) if verdict.faults] == []


def test_the_slice_has_every_variant_and_rule():
    problems = list(map(case, range(200)))
    assert {problem.minimize for problem in problems} >= set(naive.CLASSIC.values())
    assert set().union(*(problem.features for problem in problems)) == PUBLISHED_FEATURES | PLANT_FEATURES
    assert {problem.scaled.exceeds_32_bits for problem in problems} == {False, True}


@pytest.mark.parametrize("variant", [name for name in naive.VARIANTS if name != "r3"])
def test_the_enumeration_agrees_with_the_slower_one(variant):
    for seed in range(8):
        problem = naive.random_problem(seed, **{"size": 5} | naive.VARIANTS[variant])
        assert enumeration.true_front(problem) == naive.exact_front(problem)


def test_the_few_border_positions_that_it_tries_hold_the_best():
    rng = Random(1)
    for _ in range(500):
        used, area, reach = tuple(rng.choices(range(15), k=rng.randint(1, 6))), rng.randint(5, 10), rng.randint(1, 6)
        for squared in (False, True):
            least = naive.least_shared(used, area, reach, squared)
            assert (least is None) == (enumeration.least_area(used, reach) > area)
            assert least is None or enumeration.least_shared(used, area, reach, squared) == least


def test_a_false_status_proof_and_bound_are_each_noticed():
    result = tsalbp.solve(tsalbp.Problem(naive.instance_of([3, 3, 3]), cycle_time=3), "cpsat")
    assert list(false_claims(result, [(3,)])) == []
    assert len(list(false_claims(result, [(2,)]))) == 3
    assert list(false_claims(replace(result, status="infeasible", lines=()), [(3,)]))
