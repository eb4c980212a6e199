from fractions import Fraction

import pytest

from tests.naive import instance_of
from tsalbp.instances.formats.document import from_document
from tsalbp.instances.generator import PUBLISHED_PLANS
from tsalbp.model.checker import check
from tsalbp.model.instance import Plan
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.model.result import line_fields


def test_a_time_under_a_plan_is_the_demand_weighted_mean():
    times = dict(zip("abcdefghi", [64.8, 61.2, 60, 54, 58.8, 55.2, 63, 66, 57]))
    plans = {plan: dict(zip(times, PUBLISHED_PLANS[plan])) for plan in ("1", "12")}
    instance = from_document({"plans": plans, "tasks": [{"name": "x", "times": times}]}, "engines")
    assert instance.times == (60,)
    assert float(instance.plans[0].times[0]) == pytest.approx(59.44, abs=0.005)


def test_overload_is_the_share_of_the_cycle_time_by_which_a_plan_exceeds_it():
    rows = {"x": ("12", "10"), "y": ("10.5", "9"), "z": ("10", "10")}
    plans = tuple(Plan(name, tuple(map(Fraction, times))) for name, times in rows.items())
    line = check(problem := Problem(instance_of([8, 8], plans=plans), cycle_time=10), Placement([1, 2]))
    summary = line_fields(problem, line)["robustness"]
    assert summary["overload"] == [[0.2, 0.05, 0], [0, 0, 0]]
    assert (line.r3, summary["overloading_plans"], summary["overloaded_stations"]) == (2 / 6, 2 / 3, 1 / 2)
    assert (summary["station_max"], summary["plan_mean"]) == ([0.2, 0], [0.1, 0.025, 0])
