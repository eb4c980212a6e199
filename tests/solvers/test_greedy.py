from fractions import Fraction

import tsalbp
from tests.naive import instance_of
from tsalbp.model.instance import Tool
from tsalbp.model.problem import Problem


def line_of(instance, **limits):
    return tsalbp.solve(Problem(instance, cycle_time=100, area=10, **limits), "greedy").lines[0]


def test_borrowing_from_the_next_station_saves_one():
    chain = instance_of([1] * 3, [6, 6, 8], [(0, 1), (1, 2)])
    assert line_of(chain).stations == 3
    assert line_of(chain, space_limit=2).borrowed == (0, -2)


def test_the_last_station_does_not_borrow_from_beyond_the_end():
    assert line_of(instance_of([1, 1], [6, 6]), space_limit=2).assignment == (1, 2)
    lent = line_of(instance_of([1], [12]), space_limit=2)
    assert (lent.stations, lent.shared_space) == (2, 2)


def test_a_tool_that_is_there_attracts_its_tasks_and_is_paid_once():
    tools = (Tool("drill", Fraction(2)), Tool("saw", Fraction(2)))
    line = line_of(instance_of([9, 2, 1], [3, 3, 3], tools=tools, needs=((0,), (1,), (0,))))
    assert (line.assignment, line.tool_units) == ((1, 2, 1), 2)
