"""Today's line, from a line file or from a task table's own stations."""

import json
import warnings

import pytest

from tests.instances.tables.files import read, text_file, workbook
from tsalbp.cli.main import main
from tsalbp.instances.options import Reading
from tsalbp.lines.today import read_today
from tsalbp.model.errors import InputError
from tsalbp.model.instance import Instance
from tsalbp.model.rules.allowed import Allowed

TASKS = ("weld", "seal", "glue", "paint")
TOY = Instance("toy", TASKS, (14, 25, 36, 17))
USUAL = dict(zip(TASKS, (1, 1, 2, 2)))


def today(path, instance=None, **options):
    """With its notes. Without an instance, the file is its own."""
    instance = instance or read(path, **options).instance
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        line = read_today(str(path), instance, Reading(**options))
    return line, "\n".join(str(note.message) for note in notes)


def table(folder, stations, header="Station", allowed=()):
    rows = zip(TASKS, TOY.times, stations, [*allowed, *[""] * 4])
    lines = [f"Task;Time;{header};Allowed stations", *(";".join(map(str, row)) for row in rows)]
    return text_file(folder, "\n".join(lines))


@pytest.mark.parametrize(
    "header", ["Station", "Workstation", "Current station", "Station No.", "Puesto", "Arbeitsplatz"]
)
def test_a_task_table_is_its_own_line(tmp_path, header):
    assert today(table(tmp_path, "1122", header)) == (USUAL, "")


@pytest.mark.parametrize(
    ("labels", "numbers"),
    [
        ("1 2 5 5", (1, 2, 5, 5)),
        ("WS1 ws2 St.3 3", (1, 2, 3, 3)),
        ("OP10 OP20 OP40 OP100", (1, 2, 3, 4)),
        ("OP5 OP10 OP15 OP15", (1, 2, 3, 3)),
        ("30 10 20 25", (4, 1, 2, 3)),
        ("101 102 103 103", (1, 2, 3, 3)),
        ("A b C C", (1, 2, 3, 3)),
    ],
)
def test_labels_are_numbered_in_their_order_with_a_note(tmp_path, labels, numbers):
    line, notes = today(table(tmp_path, labels.split()))
    assert tuple(line.values()) == numbers
    assert ("3, 4 are empty" if 5 in numbers else "numbered the stations") in notes


@pytest.mark.parametrize(
    "labels",
    ["Weld Weld Paint Paint", "L1 R1 L2 R2", "1 2a 2b 3", "0 1 2 3", "1 1.5 2 2", "L R L R", "A B 3 3", "1 1,2 2 2"],
)
def test_labels_without_a_plain_order_are_refused_but_do_no_harm_to_the_instance(tmp_path, labels):
    instance = read(path := table(tmp_path, labels.split())).instance
    with pytest.raises(InputError, match=r"(?s)t\.csv.*row \d.*Number the stations"):
        today(path, instance)


@pytest.mark.parametrize(
    ("labels", "cell"),
    [("OP10 OP15 OP40 OP50", "OP15-OP40"), ("10 20 30 40", "20,30 "), ("A B D E", "B or D"), ("A B C D", "2-3")],
)
def test_allowed_stations_are_numbered_as_todays(tmp_path, labels, cell):
    path = table(tmp_path, labels.split(), allowed=[cell.replace(",", ", ")])
    assert read(path).instance.all_of(Allowed) == [Allowed(0, (2, 3))]
    assert tuple(today(path)[0].values()) == (1, 2, 3, 4)


@pytest.mark.parametrize(("cell", "labels"), [("20", (10, 20, 30, 30)), ("OP40", ("OP10", "OP20", "OP40", "OP40"))])
def test_labels_that_two_files_may_number_differently_are_refused(tmp_path, cell, labels):
    instance = read(table(tmp_path, [""] * 4, allowed=[cell])).instance
    rows = "".join(f"{task},{label}\n" for task, label in zip(TASKS, labels))
    with pytest.raises(InputError, match="may be counted otherwise"):
        today(text_file(tmp_path, f"task,station\n{rows}", "line.csv"), instance)


def test_new_and_dropped_tasks_are_named_in_one_note(tmp_path):
    line, notes = today(text_file(tmp_path, "Operation,Workstation\nWELD,1\nseal,\nglue,2\npant,2\nTotal,2\n"), TOY)
    assert line == {"weld": 1, "glue": 2, "pant": 2}
    assert notes.count("\n") == 0
    assert all(part in notes for part in ("2 new tasks", '"seal", "paint"', "1 dropped", 'If "pant" is "paint"'))


def test_a_blank_is_a_new_task_unless_each_station_is_named_once(tmp_path):
    assert today(table(tmp_path, ["1", "1", "", "2"]))[0] == {"weld": 1, "seal": 1, "paint": 2}
    assert today(table(tmp_path, ["1", "2", "3", ""]))[0] == {"weld": 1, "seal": 2, "glue": 3}
    assert today(table(tmp_path, ["1", "new", "2", "-"]))[0] == {"weld": 1, "glue": 2}
    line, notes = today(table(tmp_path, ["1", "", "2", ""]))
    assert line == USUAL
    assert "the station above" in notes
    with pytest.raises(InputError, match="row 3: a blank station may mean"):
        today(table(tmp_path, ["1", "", "2", "3"]))


@pytest.mark.parametrize(
    "text",
    [
        "Task,Time\nStation 1,\nweld,14\nseal,25\nStation 2: finish,\nglue,36\npaint,17\nTotal,92\n",
        "Station,Task,Time\n1,,\n,weld,14\n,seal,25\n2,,\n,glue,36\n,paint,17\n",
        "Task,Remark\nStation 1,\nweld,hot\nseal,\nStation 2,\nglue,\npaint,wet\n",
        "Station,Task,Time\n1,weld,14\n1,seal,25\n2,glue,36\n2,paint,17\n\nAs of last spring\n",
        "No,Name,Station\n1,weld,1\n2,seal,1\n3,glue,2\n4,paint,2\n",
        "No,Name,Time,Station\n1,weld,3,1\n2,seal,9,1\n3,glue,4,2\n4,paint,5,2\n",
        "Task,weld,seal,glue,paint\nTime,14,25,36,17\nStation,1,1,2,2\n",
        "Line,Task,Time,Station\n1,weld,14,1\n2,seal,25,1\n3,glue,36,2\n4,paint,17,2\n",
    ],
)
def test_stations_are_found_in_other_layouts(tmp_path, text):
    assert today(text_file(tmp_path, text), TOY)[0] == USUAL


def test_the_options_for_the_instance_hold_for_its_stations(tmp_path):
    def rows(stations):
        return [["Job", "Secs", "Where"], *map(list, zip(TASKS, (14, 25, 36, 17), stations))]

    path = workbook(tmp_path, {"New": rows([1, None, 2, None]), "Old": rows([1, 2, 3, 4])}, merged=["C2:C3", "C4:C5"])
    assert today(path, sheet="New", columns={"station": "Where"}) == (USUAL, "")
    assert today(path, sheet="Old", columns={"station": "3"})[0]["paint"] == 4


def test_rows_without_names_are_known_by_their_order(tmp_path):
    path = text_file(tmp_path, "Station,Time\n1,32\n1,11\n2,41\n")
    assert today(path)[0] == {"1": 1, "2": 1, "3": 2}
    with pytest.raises(InputError, match='needs the columns "task" and "station"'):
        today(path, Instance("longer", tuple("1234"), (32, 5, 11, 41)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("task,station\nweld,1\nseal,1\nWeld,2\n", 'row 4: task "weld" is placed twice, here and in row 2'),
        ("task,time,Stations\nweld,4,1\nseal,5,2\n", '--column station="Stations"'),
        ("task,Station,Current station\nweld,1,2\n", "Choose with --column station=HEADER"),
        ("task,time\nweld,4\nseal,5\n", "--column station=HEADER"),
        ("task,station\n1,1\n2,1\n", "none in common"),
        ("task,time\nweld,14\nStation 1,\nseal,25\nStation 2,\n", "row 2: this task has no station above it"),
        ('{"assignment": {"weld": 1.5}}', 'is at station "1.5"'),
        ("", "it is empty"),
    ],
)
def test_what_is_no_line_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"t\.csv.*{message}"):
        today(text_file(tmp_path, text), TOY)


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_of_several_lines_the_first_is_taken_unless_another_is_chosen(tmp_path, capsys, suffix):
    path, out = table(tmp_path, "1122"), tmp_path / f"front.{suffix}"
    options = ["--minimize", "stations,cycle-time", "--algorithm", "cpsat", "--json", "--out", str(out)]
    assert main(["solve", str(path), *options]) == 0
    first, second, *_ = (line["assignment"] for line in json.loads(capsys.readouterr().out)["lines"])
    line, notes = today(out, TOY)
    assert line == first
    assert f"front.{suffix}@2" in notes
    assert today(f"{out}@2", TOY, columns={"station": "4"}) == (second, "")
    with pytest.raises(InputError, match='no line "9"'):
        today(f"{out}@9", TOY)


def test_check_reads_a_tables_own_stations(tmp_path, capsys):
    path = str(table(tmp_path, ["OP10", "OP10", "OP20", "OP20"], "Workstation", allowed=["OP10"]))
    assert main(["check", path, path]) == 0
    assert "2 stations, cycle time 53" in capsys.readouterr().out
    table(tmp_path, ["OP10", "OP10", "OP20", "OP20"], allowed=["OP20"])
    assert main(["check", path, path]) == 3
    assert '"weld" must be at station 2, but is at station 1' in capsys.readouterr().out


@pytest.mark.parametrize(
    ("header", "marks"),
    [("Fixed station", ["x", "", "", "x"]), ("Fixed", ["yes", "no", "no", "Yes"]), ("Locked", [1, 0, 0, 1])],
)
def test_a_mark_keeps_a_task_at_todays_station(tmp_path, header, marks):
    path = table(tmp_path, ["OP10", "OP10", "OP20", "OP40"], allowed=marks)
    path.write_text(path.read_text().replace("Allowed stations", header))
    assert read(path).instance.all_of(Allowed) == [Allowed(0, (1,)), Allowed(3, (3,))]
    assert not read(path, columns={"stations": "none"}).instance.rule_data


@pytest.mark.parametrize(
    ("stations", "marks", "words"),
    [("1123", [1, 0, 0, 1], "may mean station 1, or yes"), ([1, 1, 2, ""], ["", "", "", "x"], "no station today")],
)
def test_marks_that_are_not_plain_are_refused(tmp_path, stations, marks, words):
    with pytest.raises(InputError, match=words):
        read(table(tmp_path, stations, allowed=marks))


@pytest.mark.parametrize(("labels", "code"), [([10, 10, 30, 40], 2), ([10, 20, 40, 50], 2), ([10, 20, 40, 30], 3)])
def test_moves_are_counted_only_between_files_whose_labels_agree(tmp_path, labels, code):
    now = table(tmp_path, [f"OP{label}" for label in (10, 20, 30, 40)]).rename(tmp_path / "now.csv")
    new = table(tmp_path, [f"OP{label}" for label in labels])
    assert main(["check", str(now), str(new), "--cycle-time", "60", "--from", str(now), "--max-moves", "1"]) == code


def test_check_notes_that_a_table_was_solved_with_other_times(tmp_path, capsys):
    words, out = [str(table(tmp_path, "1122")), "--cycle-time", "60"], str(tmp_path / "solved.csv")
    assert main(["solve", *words, "--allowance", "12%", "--out", out]) == 0
    for more, is_noted in ([], True), (["--allowance", "12%"], False):
        capsys.readouterr()
        assert main(["check", words[0], out, *words[1:], *more]) == 0
        assert ("solved with --allowance" in capsys.readouterr().err) == is_noted
