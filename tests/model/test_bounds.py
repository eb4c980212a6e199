from random import Random

import pytest

from tests.naive import VARIANTS, all_lines, instance_of, random_problem
from tsalbp.model.bounds import bins_needed, most_stations, plainly_empty
from tsalbp.model.problem import Problem
from tsalbp.model.reasons import why_infeasible


@pytest.mark.parametrize("variant", VARIANTS)
def test_no_bound_cuts_off_a_line(variant):
    for seed in range(8):
        problem = random_problem(seed, **VARIANTS[variant] | {"size": 4}, zeros=seed % 2, decimals=seed % 3 == 0)
        boxes = sorted({box for box, _ in all_lines(problem)})
        assert not any(plainly_empty(problem, box) for box in boxes)
        assert not (boxes and why_infeasible(problem))
        for box in Random(seed).sample(boxes, min(len(boxes), 20)):
            roomy = box._replace(stations=problem.scaled.limits.stations)
            assert min(other.stations for other in boxes if other.within(roomy)) <= most_stations(problem, roomy)


def test_most_stations_leaves_room_for_several_lenders_on_each_side():
    problem = Problem(instance_of([1], [7]), cycle_time=1, area=1, space_limit=3)
    assert min(box.stations for box, _ in all_lines(problem)) == most_stations(problem, problem.scaled.limits) == 7


@pytest.mark.parametrize(("sizes", "bins"), [((6, 6, 6), 3), ((4,) * 5, 3), ((5, 5), 1), ((0, 0), 1), ((3,) * 7, 3)])
def test_bins_are_counted_by_total_halves_and_thirds(sizes, bins):
    assert bins_needed(sizes, 10) == bins


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"cycle_time": 7}, 'task "b" takes 7.5, more than the cycle time of 7'),
        ({"area": 2}, 'task "a" needs an area of 3'),
        ({"cycle_time": 8, "stations": 1}, "at least 2 stations"),
    ],
)
def test_a_plain_reason_for_having_no_line_is_given(limits, message):
    assert message in why_infeasible(Problem(instance_of([4, 7.5], [3, 1]), **limits))
