import csv
from datetime import time
from fractions import Fraction
from random import Random

import pytest
from openpyxl import Workbook

import tsalbp
from tests.instances.tables.files import read
from tsalbp import InputError

pytestmark = pytest.mark.filterwarnings("ignore::tsalbp.model.errors.InputWarning")

# Four tasks of 4, 2.5, 6 and 1 seconds; the last follows the second and the third, which follow the first.
FORMS = {
    "plain.csv": "task,time,after\na,4,\nb,2.5,a\nc,6,a\nd,1,b;c\n",
    "german.csv": "Linie 3\n\nAufgabe;Dauer [s];Vorgänger\n1;4,0;keine\n2;2,5;1\n3;6;1\n4;1;2,3\nSumme;13,5;\n",
    "successors.tsv": "Op\tDuration\tNext\nA\t4 s\tb and c\nB\t2.5 s\td\nC\t0.1 min\tD\nD\t1s\t-\n",
    "columns.csv": "ID,Name,Pred 1,Pred 2,Time\n1,x,,,0:00:04\n2,x,1.0,,0:00:02.5\n3,y,1,,0:00:06\n4,z,2,3,0:00:01\n",
    "spill.csv": "task,time,predecessors\na,4\nb,2.5,a\nc,6,a\nd,1,b,c\n,13.5\n",
    "spaces.csv": 'step|seconds|requires\nfit a|4|\nfit b|2.5|fit a\nfit c|6|fit a\nd|1|"[fit b, fit c]"\n',
    "units.csv": "task,time,after\n,s,\na,4,\nb,2.5,a\nc,6,a\nd,1,b+c\n",
    "bare.txt": '1,4,0\n2,2.5,1\n3,6,1\n4,1,"2 3"\n',
    "model.dat": "param: d a := 1 4 1 2 2.5 1 3 6 1 4 1 1; # rows\nset PREC := (1,2) (1,3) (2,4) (3,4);\n",
}


def load(tmp_path, text, name="t.csv", encoding="utf-8", **options):
    (tmp_path / name).write_text(text, encoding)
    return tsalbp.load(tmp_path / name, **options)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_line(tmp_path, name, encoding):
    instance = load(tmp_path, FORMS[name], name, encoding)
    assert (instance.times, instance.arcs) == ((4, 2.5, 6, 1), ((0, 1), (0, 2), (1, 3), (2, 3)))


def test_a_workbook_with_time_cells_tools_and_a_demand_sheet(tmp_path):
    book = Workbook()
    book.active.append(["Task", "Time small", "Time big", "Tools", "After"])
    book.active.append(["a", time(0, 1, 0), time(0, 1, 30), "drill (1.5); saw (2)", None])
    book.active.append(["b", 10, 20, "Drill", "a"])
    demand = book.create_sheet("Demand")
    for row in (["product", "even", "peak"], ["small", 1, 0], ["big", 1, 4]):
        demand.append(row)
    book.save(tmp_path / "t.xlsx")
    instance = tsalbp.load(tmp_path / "t.xlsx")
    assert (instance.times, instance.plans) == ((75, 15), (("peak", (90, 20)),))
    assert (instance.tools, instance.needs) == ((("drill", Fraction(3, 2)), ("saw", 2)), ((0, 1), (0,)))


def test_all_errors_come_at_once_with_their_rows(tmp_path):
    with pytest.raises(InputError) as error:
        load(tmp_path, "task,time,after\nframe,,\naxle,x,fram\naxle,1,\nbelt,-1,belt\n")
    for part in (
        "row 2: the time",
        "row 3: the time",
        'mean "frame"',
        "row 4: task",
        "negative",
        "its own predecessor",
    ):
        assert part in str(error.value)


@pytest.mark.parametrize(
    ("text", "flag", "options", "times"),
    [
        ("task,time old,time new\na,1,2\n", "--column time=", {"columns": {"time": "time new"}}, (2,)),
        ("task;time\na;1,250\n", "--decimal", {"decimal": ","}, (1.25,)),
        ("task;time\na;1.250\nb;2,5\n", "--decimal", {"decimal": ","}, (1250, 2.5)),
        ("task,time,x\na,1,c\nb,1,a\nc,1,\n", "--column predecessors=", {"columns": {"successors": "x"}}, (1, 1, 1)),
    ],
)
def test_an_ambiguous_table_names_the_flag_that_settles_it(tmp_path, text, flag, options, times):
    with pytest.raises(InputError, match=flag):
        load(tmp_path, text)
    assert load(tmp_path, text, **options).times == times


def test_what_is_assumed_is_said(tmp_path):
    with pytest.warns(UserWarning) as notes:
        load(tmp_path, FORMS["bare.txt"])
    assert len(notes) == 3


def test_mangled_files_give_an_instance_or_a_clear_error(tmp_path):
    rng, readable = Random(1), 0
    for _ in range(1500):
        name, text = rng.choice(list(FORMS.items()))
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(text))
            text = (
                text[:at]
                + rng.choice(["", *',;:"\n\t[(.-0 é', "1e99", "a"])
                + text[at + rng.choice([0, 1, 5]) :]
                + "\n"
            )
        try:
            readable += bool(load(tmp_path, text, name).tasks)
        except InputError as error:
            assert str(error).startswith(str(tmp_path)), text
    assert 100 < readable < 1400


@pytest.mark.parametrize("folder", ["inputs", "inputs/harder"])
def test_the_forms_seen_in_public_projects(shared, folder):
    for row in csv.DictReader((shared / folder / "expected.csv").read_text().splitlines()):
        try:
            instance, notes = read(shared / folder / row["file"])
        except InputError as error:
            assert row["refusal_names"] and row["refusal_names"] in str(error), row["file"]
            assert len(str(error).splitlines()) <= 6, row["file"]
            continue
        found = {"tasks": len(instance.tasks), "total_time": sum(instance.times), "arcs": len(instance.arcs)}
        assert row["tasks"] and row["warning_names"] in notes, row["file"]
        assert all(Fraction(row[key]) == value for key, value in found.items() if row[key]), row["file"]
