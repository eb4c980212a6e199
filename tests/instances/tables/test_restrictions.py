"""Columns of allowed stations, of tasks to keep together or apart, and of zones."""

import datetime
import json

import pytest

from tests.instances.tables.files import read, text_file, workbook
from tsalbp.cli.main import main
from tsalbp.instances.formats.document import to_document
from tsalbp.model.errors import InputError

WORDS, NUMBERS = ("weld", "seal", "glue", "paint"), "1234"


def table(folder, names=WORDS, separator="\t", linked=True, **columns):
    rows = {"Task": names, "Time": ["14", "25", "36", "17"]} | (
        {"Predecessors": ["", names[0], "", ""]} if linked else {}
    )
    rows |= {header: [*cells, *[""] * 4][:4] for header, cells in columns.items()}
    lines = [list(rows), *zip(*rows.values())]
    return text_file(folder, "".join(separator.join(line) + "\n" for line in lines))


def document(path, **options):
    return to_document(read(path, **options).instance)


def of_tasks(path, key, **options):
    return [task.get(key) for task in document(path, **options)["tasks"]]


HEADERS = {
    "stations": "Allowed stations|Eligible Stations|Fixed station|Must be at|allowed_station(s)|Station (fixed)"
    "|Estaciones permitidas|Zulässige Stationen|Postes autorisés|Estações permitidas",
    "together": "Together with|Same station as|Linked tasks|Must be together with|Zusammen mit|Misma estación que"
    "|Même poste que|Junto com",
    "apart": "Apart from|Not with|Incompatible tasks|Not together with|Not same station as|Getrennt von|Nicht mit"
    "|Tareas incompatibles|Incompatible avec|Separado de",
    "zone": "Zone|Work zone|WorkZone|Zona de trabajo|Arbeitszone|Zone de travail",
}


@pytest.mark.parametrize(("role", "header"), [(r, h) for r, headers in HEADERS.items() for h in headers.split("|")])
def test_a_usual_header_is_read_with_a_note_and_can_be_left_out(tmp_path, role, header):
    plain = document(table(tmp_path, NUMBERS, linked=False))
    path = table(tmp_path, NUMBERS, linked=False, **{header: ["", "", "1"]})
    found = document(path)
    assert found.get(role, found["tasks"][2].get(role)) == {"stations": [1], "zone": "1"}.get(role, [["1", "3"]])
    assert not read(path).instance.arcs
    assert f'"{header}" (--column {role}=none' in read(path).notes
    assert document(path, columns={role: "none"}) == plain


@pytest.mark.parametrize(
    "header", ["Station", "Workstation", "Current station", "Stations", "Side", "Forbidden stations", "Time zone name"]
)
def test_other_columns_leave_the_instance_as_it_is(tmp_path, header):
    plain = document(table(tmp_path, NUMBERS, linked=False))
    path = table(tmp_path, NUMBERS, linked=False, **{header: ["", "1", "1", "2"] if "tation" in header else "LRLE"})
    assert document(path) == plain
    assert f'"{header}"' in read(path).notes
    assert ("--from" in read(path).notes) == ("tation" in header and "Forbidden" not in header)


@pytest.mark.parametrize("header", ["Exclusions", "Zoning constraints", "Better apart"])
def test_companions_under_another_header_are_no_precedences(tmp_path, header):
    result = read(table(tmp_path, linked=False, **{header: ["", "weld", "seal"]}))
    assert not result.instance.arcs
    assert f'did not use the column "{header}"' in result.notes


def test_any_column_can_be_given_a_role(tmp_path):
    path = table(tmp_path, Stations=["2"], Buddy=["glue"], Foe=["paint"], Bay=["top"], Where="1122")
    roles = {"stations": "Stations", "together": "Buddy", "apart": "Foe", "zone": "Bay", "station": "Where"}
    found = document(path, columns=roles)
    assert (found["together"], found["apart"]) == ([["weld", "glue"]], [["weld", "paint"]])
    assert (found["tasks"][0]["stations"], found["tasks"][0]["zone"]) == ([2], "top")


STATIONS = {
    **dict.fromkeys(["3", "3.0", "03", "WS3", "ws 3", "St. 3", "Station 3", "WS-3", "C", "OP30", "#3"], (3,)),
    **dict.fromkeys(["1;2", "1,2", "2, 1", "[1, 2]", "1 2", "1 or 2", "1/2", "WS1 WS2", "St 1; St 2", "A,B"], (1, 2)),
    **dict.fromkeys(["2-4", "2 - 4", "2..4", "2 to 4", "WS2-WS4", "WS2-4", "2,3-4", "B-D", "OP20-OP40"], (2, 3, 4)),
    **dict.fromkeys(["", "any", "All", "-", "n/a"]),
    "10": (10,),
    "1,10": (1, 10),
}


@pytest.mark.parametrize("cell", STATIONS)
def test_allowed_stations_are_read_as_people_write_them(tmp_path, cell):
    stations = of_tasks(table(tmp_path, **{"Allowed stations": [cell]}), "stations")[0]
    assert (stations and tuple(stations)) == STATIONS[cell]


@pytest.mark.parametrize(
    "cell",
    [
        *("1.2", "2,1", "1,20", "02-Apr", "2026-02-04", "1/2/26", "46057", "4-2", "1-2-3", "3+", ">3", "-1", "#REF!"),
        *("not 3", "max 3", "from 3", "end", "last", "x", "yes", "L", "OP15", "3a", "1-99999999"),
    ],
)
def test_a_doubtful_station_is_refused_with_its_row_and_a_way_out(tmp_path, cell):
    with pytest.raises(InputError, match=r"(?s)t\.csv, row 3: .*--column stations=none"):
        read(table(tmp_path, separator=";", **{"Allowed stations": ["", cell]}))


def test_a_list_that_a_workbook_made_a_date_or_a_decimal_is_refused(tmp_path):
    rows = [["Task", "Time", "Allowed stations"], ["a", 4, datetime.date(2026, 2, 4)], ["b", 5, 1.2], ["c", 6, 3]]
    with pytest.raises(InputError, match=r"(?s)row 2: .* a date.*row 3: .* a decimal"):
        read(workbook(tmp_path, rows))


def test_a_list_runs_on_past_unquoted_commas(tmp_path):
    path = text_file(tmp_path, "task,time,allowed stations\na,4,1,2\nb,5,\nc,7,3\n")
    assert of_tasks(path, "stations") == [[1, 2], None, [3]]
    path = text_file(tmp_path, "task,time,not with\na,4,b,c\nb,5,\nc,7,\n")
    assert document(path)["apart"] == [["a", "b"], ["a", "c"]]
    assert not read(path, columns={"apart": "none"}).instance.arcs


def test_a_fixed_station_must_be_among_the_allowed_ones(tmp_path):
    columns = {"Allowed stations": ["1-3", "2"], "Fixed station": ["2", "", "4"]}
    assert of_tasks(table(tmp_path, **columns), "stations") == [[2], [2], [4], None]
    with pytest.raises(InputError, match="row 2: no station is in all"):
        read(table(tmp_path, **columns | {"Fixed station": ["4"]}))


def test_a_task_is_apart_from_each_that_it_lists_and_together_with_all(tmp_path):
    found = document(table(tmp_path, **{"Not with": ["seal; Glue", "weld"]}))
    assert found["apart"] == [["weld", "seal"], ["weld", "glue"]]
    found = document(table(tmp_path, **{"Together with": ["weld, seal, glue", "weld and glue"]}))
    assert found["together"] == [["weld", "seal", "glue"]]


@pytest.mark.parametrize(
    ("names", "header", "cells"),
    [
        (WORDS, "Together with", ["G1", "G2", "g1", "G2"]),
        (WORDS, "Together", ["kit", "box", "kit", "box"]),
        (NUMBERS, "Linked tasks", "ABAB"),
        (NUMBERS, "Together group", "2121"),
        (NUMBERS, "Together with", "1212"),
    ],
)
def test_unmistakable_labels_are_groups(tmp_path, names, header, cells):
    assert document(table(tmp_path, names, **{header: cells}))["together"] == [[*names[::2]], [*names[1::2]]]


@pytest.mark.parametrize(
    ("names", "columns", "message"),
    [
        (WORDS, {"Not with": ["pant", "pant"]}, 'Did you mean "paint"'),
        (WORDS, {"Apart": ["pant", "pant"]}, 'Did you mean "paint"'),
        (WORDS, {"Not with": ["drill", "drill"]}, "which is no task"),
        (WORDS, {"Together with": ["G1", "G1", "weld"]}, "which is no task"),
        (WORDS, {"Together with": ["G1", "G1", "G2"]}, "which is no task"),
        (WORDS, {"Together": ["x", "x"]}, "which is no task"),
        (WORDS, {"Not with": ["weld"]}, "only that task itself"),
        (WORDS, {"No": NUMBERS, "Apart": ["4", "4"]}, "which is no task"),
        (NUMBERS, {"Not with": ["7", "7"]}, "which is no task"),
        (NUMBERS, {"Together with": "1122"}, "only that task itself"),
        (NUMBERS, {"Not with": ["2.3"]}, 'write "2;3"'),
        (NUMBERS, {"Together": ["", "", "1", "1"]}, "may be a task or the label of a group"),
        (NUMBERS, {"Linked tasks": "1122"}, "may be a task or the label of a group"),
    ],
)
def test_what_may_be_a_task_or_a_label_is_refused(tmp_path, names, columns, message):
    with pytest.raises(InputError, match=message):
        read(table(tmp_path, names, **columns))


def test_companions_on_another_sheet_are_no_precedences(tmp_path):
    tasks = [["Task", "Time"], ["a", 4], ["b", 5], ["c", 7]]
    result = read(workbook(tmp_path, {"Tasks": tasks, "More": [["Task", "Not with"], ["b", "a"], ["c", "a"]]}))
    assert not result.instance.arcs
    assert 'did not use the sheet "More"' in result.notes


def test_zones_differ_by_more_than_case_and_spacing(tmp_path):
    path = table(tmp_path, Zone=["Under body", "UNDERBODY.", "End", "any"])
    assert of_tasks(path, "zone") == ["Under body", "Under body", "End", None]
    assert of_tasks(table(tmp_path, Zone=["-", "none", "01", "1"]), "zone") == [None, None, "01", "01"]


@pytest.mark.parametrize("cells", [["top;under"], ["top", "under", "top/under"], "LRE", ["#N/A"]])
def test_a_task_has_one_sound_zone(tmp_path, cells):
    with pytest.raises(InputError, match="the zone of task"):
        read(table(tmp_path, Zone=cells))


def test_merged_cells_hold_for_each_row(tmp_path):
    rows = [["Task", "Time", "Zone", "Not with"], ["a", 4, "top", "b"], [None, None, None, "c"], ["b", 5], ["c", 7]]
    path = workbook(tmp_path, rows, merged=["A2:A3", "B2:B3", "C2:C4"])
    assert of_tasks(path, "zone") == ["top", "top", None]
    assert document(path)["apart"] == [["a", "b"], ["a", "c"]]


def test_an_alb_file_gives_linked_and_incompatible_tasks(tmp_path):
    head = "<number of tasks>\n3\n<cycle time>\n9\n<task times>\n1 4\n2 5\n3 6\n"
    plain = document(text_file(tmp_path, f"{head}<end>", "t.alb"))
    path = text_file(tmp_path, f"{head}<linked tasks>\n1,2\n2,1\n<incompatible tasks>\n3,1\n<end>", "t.alb")
    assert document(path) == plain | {"together": [["1", "2"]], "apart": [["1", "3"]]}
    assert "<linked tasks> (--ignore-sections" in read(path).notes
    assert document(path, ignore_sections=True) == plain


def test_info_shows_the_restrictions(tmp_path, capsys):
    path = table(tmp_path, **{"Fixed station": ["2"], "Not with": ["glue"], "Zone": ["", "top", "top"]})
    assert main(["info", str(path)]) == 0
    shown = capsys.readouterr().out
    assert '"weld" must be at station 2' in shown
    assert 'the zone "top" has "seal" and "glue"' in shown
    assert main(["info", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["restrictions"] == {
        "stations": {"weld": [2]},
        "together": [],
        "apart": [["weld", "glue"]],
        "zones": {"top": ["seal", "glue"]},
    }
