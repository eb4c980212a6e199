from fractions import Fraction
from itertools import product

import pytest

from tests.naive import VARIANTS, all_lines, exact_front, front_of, instance_of, random_problem
from tsalbp.model.checker import InvalidLine, check, placement_of
from tsalbp.model.front import Front
from tsalbp.model.instance import Plan, Tool
from tsalbp.model.line import point
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem

TOY = instance_of([4, 3, 5], [2, 6, 1], [(0, 1)])
PLANNED = instance_of([4, 3], plans=(Plan("rush", (Fraction(9), Fraction(3))),))
MANNED = Problem(TOY, cycle_time=8, area=9, max_workers=2)


def test_a_line_is_measured_by_its_fullest_stations():
    line = check(Problem(TOY), Placement([1, 2, 1]))
    assert (line.stations, line.cycle_time, line.area) == (2, 9, 6)


@pytest.mark.parametrize(
    ("limits", "assignment", "message"),
    [
        ({}, [2, 1, 1], '"b" is at station 1, ahead of its predecessor "a"'),
        ({"cycle_time": 8}, [1, 2, 1], "station 1 takes 9, over the cycle time 8"),
        ({"area": 7}, [1, 1, 2], "station 1 needs an area of 8, over the limit 7"),
        ({"stations": 2}, [1, 2, 3], "3 stations, more than the 2 allowed"),
        ({"area": 4, "space_limit": 1}, [1, 2, 2], "what its neighbours can lend"),
        ({}, [1, 1], "to 2 tasks, but there are 3"),
        ({}, [0, 1, 1], '"a" has station 0'),
        ({}, [1, 1.5, 1], "whole number"),
        ({}, [1, 10**9, 1], "more than any line can need"),
    ],
)
def test_each_broken_rule_is_named(limits, assignment, message):
    with pytest.raises(InvalidLine, match=message):
        check(Problem(TOY, **limits), Placement(assignment))


@pytest.mark.parametrize(
    ("worker", "start", "message"),
    [
        ([1, 1, 3], [0, 4, 0], "worker 3, of at most 2"),
        ([1, 1, 2], [0, 4, 4], "ends at 9, after the cycle time 8"),
        ([1, 2, 2], [0, 0, 3], "starts before its predecessor"),
        ([1, 2, 1], [0, 4, 3], '"a" and "c" at once'),
        ([1, 1, 2], [-1, 4, 0], "start -1"),
        (None, None, "gives a worker to 0 tasks"),
    ],
)
def test_each_broken_rule_of_a_schedule_is_named(worker, start, message):
    with pytest.raises(InvalidLine, match=message):
        check(MANNED, Placement([1, 1, 1], worker=worker, start=start))


def test_two_workers_do_more_than_one_cycle_of_work():
    line = check(MANNED, Placement([1, 1, 1], worker=[1, 1, 2], start=[0, 4, 0]))
    assert (line.stations, line.workers, line.cycle_time) == (1, 2, 7)


def test_a_tenth_and_two_tenths_fit_in_three_tenths():
    instance = instance_of([0.1, 0.2], [0.1, 0.2])
    line = check(Problem(instance, cycle_time=0.3, area=0.1 + 0.2), Placement([1, 1]))
    assert (line.cycle_time, line.area) == (0.3, 0.3)
    with pytest.raises(InvalidLine):
        check(Problem(instance, cycle_time=0.299999), Placement([1, 1]))


def test_a_tool_is_paid_once_at_each_station_that_needs_it():
    instance = instance_of([1, 1, 1], [1, 1, 1], tools=(Tool("drill", Fraction(3)),), needs=((0,), (0,), (0,)))
    line = check(Problem(instance, cycle_time=5), Placement([1, 1, 2]))
    assert (line.area, line.tool_units) == (5, 2)


def test_empty_stations_lend_their_space_and_count():
    problem = Problem(instance_of([1], [8]), cycle_time=1, area=4, space_limit=2)
    line = check(problem, Placement([2], stations=3))
    assert (line.stations, line.borrowed, line.shared_space) == (3, (0, 2, -2), 4)


def test_a_robust_line_must_fit_under_every_plan():
    assert check(Problem(PLANNED, cycle_time=10), Placement([1, 1])).r3 == 1
    with pytest.raises(InvalidLine, match='12 under plan "rush"'):
        check(Problem(PLANNED, cycle_time=10, robust=True), Placement([1, 1]))


def test_empty_stations_cannot_thin_out_r3():
    with pytest.raises(InvalidLine, match="station 2 holds no task"):
        check(Problem(PLANNED, cycle_time=8, minimize="stations,r3"), Placement([1, 3]))


@pytest.mark.parametrize("variant", [name for name in VARIANTS if name != "manned"])
@pytest.mark.parametrize("seed", range(4))
def test_the_checker_and_the_enumeration_agree_on_lines_and_fronts(variant, seed):
    problem = random_problem(seed, **VARIANTS[variant] | {"size": 4}, zeros=seed == 1, decimals=seed == 2)
    expected = {(assignment, box.stations): box for box, assignment in all_lines(problem)}
    front = Front(problem)
    for (assignment, stations), box in expected.items():
        line = check(problem, Placement(assignment, stations=stations))
        assert point(line) == box
        front.add(line)
    assert front_of(problem, front) == exact_front(problem)
    for assignment in product(range(1, 5), repeat=4):
        if len(set(assignment)) == max(assignment) and (assignment, max(assignment)) not in expected:
            with pytest.raises(InvalidLine):
                check(problem, Placement(assignment))


@pytest.mark.parametrize("seed", range(3))
def test_the_checker_and_the_enumeration_agree_on_fronts_with_two_workers(seed):
    instance = instance_of([1, 2, 2 - seed], [1, 1, 1], [(0, 2)])
    problem = Problem(instance, cycle_time=3, area=3, max_workers=2)
    front = Front(problem)
    for assignment, worker, start in product(*(product(values, repeat=3) for values in ((1, 2), (1, 2), range(3)))):
        try:
            front.add(check(problem, Placement(assignment, worker=worker, start=start)))
        except InvalidLine:
            continue
    assert front_of(problem, front) == exact_front(problem) != []


def test_starts_are_not_rounded_into_a_valid_schedule():
    instance = instance_of([2, 2], None, [(0, 1)])
    problem = Problem(instance, cycle_time=4, max_workers=2)
    fields = {"assignment": [1, 1], "worker": [1, 2]}
    assert check(problem, placement_of(problem, fields | {"start": [0, 2.0001]})).start == (0, 2)
    with pytest.raises(InvalidLine, match="finer decimals"):
        placement_of(problem, fields | {"start": [0.4, 1.6]})
