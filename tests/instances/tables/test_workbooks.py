"""Cells that are merged, hidden, errors, dates or formulas."""

import re
import zipfile
from datetime import date, time
from fractions import Fraction

import pytest
from openpyxl import load_workbook
from openpyxl.styles import Font

from tests.instances.tables.files import read, text_file, workbook
from tsalbp import InputError

HEADER = ["Task", "Time", "After"]
TASKS = [HEADER, ["a", 14], ["b", 25, "a"], ["c", 36, "a"]]
LINE = ((14, 25, 36), ((0, 1), (0, 2)))


def rewritten(path, pattern, replacement):
    """The workbook as another program would have stored it."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, re.sub(pattern, replacement, text))
    return path


@pytest.mark.parametrize("column", range(5))
@pytest.mark.parametrize(
    ("cell", "cause"), [("#N/A", "#N/A"), ("#DIV/0!", "DIV"), ("=B2", "formula"), (date(2026, 1, 2), "date")]
)
def test_a_cell_without_a_value_is_refused_in_any_column_that_is_read(tmp_path, column, cell, cause):
    last = ["b", 2, "a", 1, "saw"]
    last[column] = cell
    with pytest.raises(InputError, match=f"row 3: .*{cause}"):
        read(workbook(tmp_path, [[*HEADER, "Area", "Tools"], ["a", 1, None, 1, "saw"], last]))


@pytest.mark.parametrize("header", [HEADER, ["vaihe", "kesto", "edeltäjät"]])
def test_a_whole_column_of_uncomputed_formulas_is_refused(tmp_path, header):
    for rows in ([["a", "=1+1"], ["b", "=2+2", "a"]], [["a", 1], ["b", 2, "=A2"], ["c", 5, "=A3"]]):
        with pytest.raises(InputError, match="formula"):
            read(workbook(tmp_path, [header, *rows]))


def test_such_cells_do_no_harm_where_they_are_not_read(tmp_path):
    rows = [[*HEADER, "Checked"], ["a", 14, None, date(2026, 1, 2)], ["b", 25, "a", "#N/A"], ["c", 36, "a", "=1"]]
    assert read(workbook(tmp_path, [*rows, ["Total", "=SUM(B2:B4)"]])).shape == LINE


def test_a_zero_that_stands_in_for_a_formula_is_no_value(tmp_path):
    path = rewritten(workbook(tmp_path, [*TASKS, ["d", 5, "=A2"]]), "<v ?/>|<v></v>", "<v>0</v>")
    with pytest.raises(InputError, match="formula"):
        read(path)


def test_a_formula_that_gave_empty_text_is_none(tmp_path):
    path = rewritten(workbook(tmp_path, [HEADER, ["a", 14, '=""'], *TASKS[2:]]), '<c r="C2">', '<c r="C2" t="str">')
    assert read(path).shape == LINE


def test_results_of_formulas_stay_exact_or_are_rounded_with_a_note(tmp_path):
    assert read(workbook(tmp_path, [HEADER, ["a", 100 / 3], ["b", 50 / 3]])).instance.times[0] == Fraction(100, 3)
    result = read(workbook(tmp_path, [HEADER, ["a", 2**0.5]]))
    assert result.instance.times == (Fraction("1.414214"),)
    assert "rounded" in result.notes


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        ([HEADER, ["a", 14], ["b", 25, "a"], ["c", 36]], ["C3:C4"]),
        ([["Pump line, cycle time 60"], *TASKS], ["A1:C1"]),
        ([*TASKS[:2], ["Second part"], *TASKS[2:]], ["A3:C3"]),
        ([["Task", "Time", "After"], [None, "(s)"], *TASKS[1:]], ["A1:A2", "C1:C2"]),
        ([["Task", None, "After"], ["Name", "Time"], *TASKS[1:]], ["A1:B1", "C1:C2"]),
        ([[row[0], None, *row[1:]] for row in TASKS], [f"A{n}:B{n}" for n in range(1, 5)]),
        ([[*row[:2], None, *row[2:]] for row in TASKS], [f"B{n}:C{n}" for n in range(1, 5)]),
        ([["Station", *HEADER], [1, "a", 14], [None, "b", 25, "a"], [2, "c", 36, "a"]], ["A2:A3"]),
        ([HEADER, ["a", 14], [], *TASKS[2:]], ["A2:A3", "B2:B3"]),
    ],
)
def test_a_merged_cell_holds_for_all_that_it_covers(tmp_path, rows, merged):
    assert read(workbook(tmp_path, rows, merged=merged)).shape == LINE


def test_a_merged_time_holds_for_each_task_and_is_noted(tmp_path):
    result = read(workbook(tmp_path, [HEADER, ["a", 14], ["b"], ["c", 3]], merged=["B2:B3"]))
    assert result.instance.times == (14, 14, 3)
    assert '"Time" has merged cells' in result.notes


def test_a_task_merged_over_its_predecessors_is_one_task(tmp_path):
    rows = [*TASKS, ["d", 11, "b"], [None, None, "c"]]
    assert read(workbook(tmp_path, rows, merged=["A5:A6", "B5:B6"])).instance.arcs == ((0, 1), (0, 2), (1, 3), (2, 3))


def test_a_task_merged_over_several_times_is_refused(tmp_path):
    with pytest.raises(InputError, match="merged over rows"):
        read(workbook(tmp_path, [*TASKS, [None, 5]], merged=["A4:A5"]))


@pytest.mark.parametrize(("hidden", "said"), [(3, "hidden row 3"), ("C", 'hidden column "After"')])
def test_what_is_hidden_is_read_and_named(tmp_path, hidden, said):
    result = read(workbook(tmp_path, TASKS, hidden=[hidden]))
    assert result.shape == LINE
    assert said in result.notes


def test_a_hidden_column_gives_way_to_a_visible_one(tmp_path):
    rows = [[*HEADER, "Old time", "Old predecessors"], ["a", 14, None, 1], ["b", 25, "a", 1], ["c", 36, "a", 1, "b"]]
    result = read(workbook(tmp_path, rows, hidden=["D", "E"]))
    assert result.shape == LINE
    assert '"Old time", "Old predecessors"' in result.notes


@pytest.mark.parametrize("header", [HEADER, ["vaihe", "kesto", "edeltäjät"]])
def test_a_hidden_sheet_gives_way_unless_it_is_asked_for(tmp_path, header):
    sheets = {"Now": [header, *TASKS[1:]], "Old": [HEADER, ["x", 1]], "Cover": [["Pump"], ["Order", 7]]}
    path = workbook(tmp_path, sheets, hidden=["Old"])
    assert read(path).shape == LINE
    assert '"Old" (hidden), "Cover"' in read(path).notes
    assert read(path, sheet="Old").instance.tasks == ("x",)


def test_a_slip_in_one_sheet_does_not_hand_the_choice_to_another(tmp_path):
    with pytest.raises(InputError, match="--sheet"):
        read(workbook(tmp_path, {"Now": [*TASKS, ["d", None]], "Old": TASKS}))


def test_times_typed_as_hours_are_noted(tmp_path):
    result = read(workbook(tmp_path, [HEADER, ["a", time(1, 30)], ["b", time(0, 45)]]))
    assert result.instance.times == (5400, 2700)
    assert "type 0:01:30" in result.notes


def test_a_demand_table_is_read_as_carefully(tmp_path):
    tasks = text_file(tmp_path, "task,small,large\na,10,20\n")
    rows = [["Demand 2026"], ["plan", "small", "large"], ["usual", 1, 3]]
    result = read(tasks, demand=workbook(tmp_path, {"Units": rows, "More": [["x"]]}, merged=["A1:C1"]))
    assert result.instance.times == (17.5,)
    assert "Demand 2026" in result.notes and '"More"' in result.notes
    with pytest.raises(InputError, match="formula"):
        read(tasks, demand=workbook(tmp_path, [*rows, ["peak", "=B3*2", "=C3*2"]]))


def test_a_struck_row_is_read_with_a_note(tmp_path):
    book = load_workbook(path := workbook(tmp_path, [["task", "time"], ["a", 5], ["b", 7]]))
    book.active["A3"].font = book.active["C2"].font = Font(strike=True)
    book.save(path)
    result = read(path)
    assert result.instance.times == (5, 7)
    assert "read row 3 too, though text there is struck through" in result.notes
