"""Units and decimal marks hold for every number of a table: times, areas, tools and demand."""

from fractions import Fraction

import pytest

from tests.instances.tables.files import read, text_file
from tsalbp import InputError


def test_the_decimal_mark_holds_for_the_demand_table(tmp_path):
    tasks = text_file(tmp_path, "task;small;large\na;10,5;20\nb;4;4")
    demand = text_file(tmp_path, "plan;small;large\nusual;1.500;500", "demand.csv")
    assert read(tasks, demand=demand, decimal=",").instance.times[0] == Fraction("12.875")


def test_the_decimal_mark_holds_for_tools(tmp_path):
    tasks = text_file(tmp_path, "task;time;area;tool;tool area\na;5;2000;saw;1.500\nb;4;100;;")
    assert read(tasks, decimal=",").instance.tools[0].area == 1500


@pytest.mark.parametrize(("minutes", "seconds"), [("minutos", "segundos"), ("Minuten", "Sekunden")])
def test_a_column_of_units_in_another_language(tmp_path, minutes, seconds):
    tasks = text_file(tmp_path, f"task,time,unit\na,2,{minutes}\nb,30,{seconds}\nc,45,{seconds}")
    assert read(tasks).instance.times == (120, 30, 45)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("task,time,unit\na,2,min\nb,30,ticks\nc,45,ticks", '"ticks" is none'),
        ("task,time,area,tool\na,2,1 m2,drill (5000 cm2)\nb,3,1 m2,", "mix the units cm2 and m2"),
        ("task,time,area,tool,tool area\na,2,1,drill (2),5\nb,3,1,,", "given twice, and differs"),
        ("task,time,area,tool,tool area\na,2,1,drill,5\nb,3,1,,2", "but no tool"),
    ],
)
def test_no_number_loses_its_unit_or_is_dropped(tmp_path, text, complaint):
    with pytest.raises(InputError, match=complaint):
        read(text_file(tmp_path, text))


def test_a_tools_area_may_be_given_twice_alike(tmp_path):
    instance = read(text_file(tmp_path, "task,time,area,tool,tool area\na,2,1,drill (2),2\nb,3,1,,0")).instance
    assert instance.needs == ((0,), ()) and instance.tools[0].area == 2


def test_tool_areas_without_tools_are_named_as_unused(tmp_path):
    assert '"tool area"' in read(text_file(tmp_path, "task,time,area,tool area\na,2,1,5\nb,3,1,2")).notes
