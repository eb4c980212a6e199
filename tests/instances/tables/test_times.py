"""Which column gives the times, and how its cells are meant."""

import re
from datetime import time

import pytest

from tests.instances.tables.files import read, text_file, workbook
from tsalbp import InputError

TIMES = (14, 25, 36, 11)
NEAR, OTHER_NEAR = (12, 24, 33, 10), (16, 27, 39, 13)
SMALL, FAR, SAME = (2, 3, 2, 1), (900, 150, 420, 700), (60, 60, 60, 60)


def table(folder, columns):
    rows = zip("abcd", *columns.values(), ["", "a", "a", "b;c"])
    return text_file(folder, "\n".join(",".join(map(str, row)) for row in [["Task", *columns, "After"], *rows]))


@pytest.mark.parametrize(
    "columns",
    [
        {"Min": NEAR, "Max": OTHER_NEAR, "Average": TIMES},
        {"Min (s)": NEAR, "Max (s)": OTHER_NEAR, "Mode (s)": TIMES},
        {"Walking time": SMALL, "Cycle time": TIMES},
        {"Machine time": FAR, "Käsityö": TIMES},
        {"Observed time": NEAR, "Standard": TIMES},
        {"Tiempo observado": NEAR, "Suplementado": TIMES},
        {"Average time": NEAR, "Std time": TIMES},
        {"Optimistic time": NEAR, "Most likely": TIMES, "Pessimistic": OTHER_NEAR},
        {"Time 1": NEAR, "Time 2": OTHER_NEAR, "Avg": TIMES},
        {"Time": NEAR, "2": OTHER_NEAR, "3": TIMES},
        {"Elapsed time": (14, 39, 75, 86), "Reading": TIMES},
        {"Time (min)": (0.5, 1, 1.5, 2), "Time (s)": TIMES},
    ],
    ids=" ".join,
)
def test_rivals_for_the_time_are_all_offered_in_a_way_that_chooses_them(tmp_path, columns):
    path = table(tmp_path, columns)
    with pytest.raises(InputError, match="the time could be in") as error:
        read(path)
    offers = [number or name for number, name in re.findall(r'(?:column (\d+) \()?"(.*?)"', str(error.value))]
    assert [read(path, columns={"time": offer}).instance.times for offer in offers] == list(columns.values())


@pytest.mark.parametrize(
    "columns",
    [
        {"Task time (s)": TIMES, "Skill": SMALL},
        {"Time": TIMES, "Max": OTHER_NEAR},
        {"AverageTime": TIMES, "StandardDeviation": SMALL},
        {"Average time": TIMES, "Std": SMALL},
        {"Average time": TIMES, "Obs 1": NEAR, "Obs 2": OTHER_NEAR},
        {"Sewing time": TIMES, "Torque": FAR},
        {"Manual time": TIMES, "Takt time": SAME},
        {"Observed time": TIMES, "Total time": (14, 39, 75, 86)},
        {"Duration": TIMES, "Start time": (0, 14, 39, 75), "End time": (14, 39, 75, 86)},
    ],
    ids=" ".join,
)
def test_the_plain_choice_is_taken_and_named(tmp_path, columns):
    result = read(table(tmp_path, columns))
    assert result.instance.times == TIMES
    assert f'took "{next(iter(columns))}" for the times' in result.notes


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"Start time": (0, 14, 39, 75), "End time": (14, 39, 75, 86)}, "not how long"),
        ({"Begin": (0, 14, 39, 75), "End": (14, 39, 75, 86)}, "not how long"),
        ({"Min": SMALL, "Sec": TIMES}, "split between"),
        ({"Hours": SMALL, "Minutes": TIMES}, "split between"),
        ({"Time": TIMES, "Qty": SMALL, "Total": (28, 75, 72, 11)}, '"Total", which is that times "Qty"'),
    ],
)
def test_times_that_no_one_column_surely_holds_are_refused(tmp_path, columns, cause):
    with pytest.raises(InputError, match=cause):
        read(table(tmp_path, columns))


def test_a_frequency_gets_a_note_unless_it_is_always_one(tmp_path):
    assert "how often" in read(table(tmp_path, {"Time": TIMES, "Freq.": SMALL})).notes
    assert "how often" not in read(table(tmp_path, {"Time": TIMES, "Freq.": (1, 1, 1, 1)})).notes


@pytest.mark.parametrize("merged", [[], ["B1:C1"]])
def test_numbered_observations_are_part_of_the_header(tmp_path, merged):
    rows = [["No", "Observed time", None, "Avg"], [None, 1, 2], *zip([1, 2, 3, 4], NEAR, OTHER_NEAR, TIMES)]
    path = workbook(tmp_path, rows, merged=merged)
    with pytest.raises(InputError, match=r'"Observed time 1" or .*2.* or "Avg"'):
        read(path)
    assert read(path, columns={"time": "Avg"}).instance.times == TIMES


@pytest.mark.parametrize(
    ("header", "cells", "seconds"),
    [
        ("Duration (hh:mm)", ["1:30", "0:45"], (5400, 2700)),
        ("Duration (h)", ["1:30", "0:45"], (5400, 2700)),
        ("Time [h.mm]", [1.3, 2], (5400, 7200)),
        ("Time (mm.ss)", [1.3, 0.45], (90, 45)),
        ("Time min,sec", ["1,05", "0:45"], (65, 45)),
        ("Time (hh.mm.ss)", ["0.01.30", "1.00.00"], (90, 3600)),
        ("Time (mm:ss)", [time(1, 30), time(0, 45)], (90, 45)),
        ("Time (mm:ss)", [time(0, 1, 30), time(0, 2)], (90, 120)),
    ],
)
def test_a_format_in_the_header_holds(tmp_path, header, cells, seconds):
    assert read(workbook(tmp_path, [["Task", header], *zip("ab", cells)])).instance.times == seconds


@pytest.mark.parametrize(("header", "cell"), [("Time (mm.ss)", "1.75"), ("Time (mm:ss)", "1.5")])
def test_a_cell_that_contradicts_the_format_is_refused(tmp_path, header, cell):
    with pytest.raises(InputError, match="as its header says"):
        read(text_file(tmp_path, f"Task,{header}\na,{cell}\n"))


@pytest.mark.parametrize(
    ("header", "areas", "is_doubted"),
    [("Work area", (10, 10, 20, 30), True), ("Area", (1, 1, 2, 2), True), ("Work area (m2)", (1, 1, 2, 2), False)],
)
def test_areas_that_may_be_zones_get_a_note(tmp_path, header, areas, is_doubted):
    assert ("area=none" in read(table(tmp_path, {"Time": TIMES, header: areas})).notes) == is_doubted
