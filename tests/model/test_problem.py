from fractions import Fraction

import pytest

from tests.naive import VARIANTS, instance_of, random_problem
from tsalbp.model.errors import InputError
from tsalbp.model.numbers import exact, written
from tsalbp.model.problem import Problem


@pytest.mark.parametrize(
    ("areas", "limits", "minimize"),
    [
        ([1], {}, ("stations", "cycle_time", "area")),
        ([1], {"cycle_time": 2}, ("stations", "area")),
        (None, {"cycle_time": 2}, ("stations",)),
        (None, {"cycle_time": 2, "max_workers": 2}, ("stations", "workers")),
        ([1], {"cycle_time": 2, "area": 2, "stations": 2}, ()),
    ],
)
def test_what_has_data_and_no_limit_is_minimised(areas, limits, minimize):
    assert Problem(instance_of([1], areas), **limits).minimize == minimize


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"minimize": "stations"}, "has no cycle time"),
        ({"minimize": "statons"}, 'Did you mean "stations"'),
        ({"area": 3}, "has no areas"),
        ({"robust": True}, "no demand plans"),
        ({"cycle_time": 0}, "more than 0"),
        ({"stations": 2.5}, "whole number"),
    ],
)
def test_a_contradictory_problem_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        Problem(instance_of([1]), **options)


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_problem_is_made_again_from_its_arguments(variant):
    problem = random_problem(1, **VARIANTS[variant], decimals=True)
    assert Problem(problem.instance, **problem.arguments()) == problem


@pytest.mark.parametrize("value", [float("nan"), float("inf"), -1, "", "1,5", True, None, 10**10, "1e-12", "1/0"])
def test_what_is_not_a_usable_number_is_refused(value):
    with pytest.raises(InputError, match=r"^the time is"):
        exact(value, "the time")


@pytest.mark.parametrize("text", ["0", "20", "0.3", "1/3", "0.000000001", "999999999.999999999", "1/1024"])
def test_a_written_number_reads_back_unchanged(text):
    assert exact(written(Fraction(text)), "it") == Fraction(text)
