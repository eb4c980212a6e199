import json
from fractions import Fraction

import pytest
import yaml

import tsalbp
from tests.naive import random_instance
from tsalbp.instances.formats.document import from_document, to_document
from tsalbp.instances.loading import load
from tsalbp.model.errors import InputError, InputWarning

SAMPLES = {
    "toy.in2": "3\n6\n7.5\n2\n3,1\n1,2\n-1,-1\n",
    "toy.alb": "<number of tasks>\n3\n<cycle time>\n18\n<order strength>\n0,5\n"
    "<task times>\n2 7.5\n1 6\n3 2\n<precedence relations>\n3,1\n1,2\n<end>\n",
    "toy.dat": "@name\nToy\n@noTasks\n3\n@cycleTime\n18\n@boundsArea\n1,2\n@noScenarios\n2\n"
    "@data\n6\t5.5\t3\n7.5\t8\t0.5\n2\t2\t1\n@precs\n3 -> 1\n1 -> 2\n-1 -> -1\n",
    "toy.json": '{"tasks": [{"name": "1", "time": 6, "after": ["3"]}, {"name": "2", "time": 7.5, "after": [1]},\n'
    '{"name": 3, "time": 2}]}',
    "toy.yaml": "tasks:\n- {name: 1, time: 6, after: [3]}\n- {name: 2, time: 7.5, after: 1}\n- {name: 3, time: 2}\n",
}


@pytest.fixture
def read(tmp_path):
    def read(name, text, encoding="utf-8", suffix="", **options):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tsalbp.load(f"{tmp_path / name}{suffix}", **options)

    return read


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\r")]
)
def test_every_format_gives_the_same_tasks_however_it_is_saved(read, name, encoding, newline):
    instance = read(name, SAMPLES[name].replace("\n", newline), encoding)
    assert (instance.tasks, instance.times, instance.arcs) == (("1", "2", "3"), (6, 7.5, 2), ((0, 1), (2, 0)))


def test_ntigen_rows_are_the_balanced_plan_then_the_others_then_the_area(read):
    instance = read("toy.dat", SAMPLES["toy.dat"])
    assert (instance.cycle_time, instance.areas, instance.area) == (18, (3, 0.5, 1), None)
    assert [plan.times for plan in instance.plans] == [(5.5, 8, 2)]


def test_what_follows_the_end_mark_is_a_remark_in_any_encoding(read):
    assert len(read("toy.in2", SAMPLES["toy.in2"] + "gelöscht:\n2,3\n", "cp850").arcs) == 2


@pytest.mark.parametrize("name", ["toy.in2", "toy.alb", "toy.dat", "toy.json"])
def test_a_file_cut_anywhere_is_refused_by_name(read, name):
    for end in range(len(SAMPLES[name].rstrip())):
        with pytest.raises(InputError, match=name):
            read(name, SAMPLES[name][:end])


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("toy.in2", "1,2", "1,2\n2,3", 'loop: "1" -> "2" -> "3" -> "1"'),
        ("toy.in2", "1,2", "2,2", "its own predecessor"),
        ("toy.in2", "1,2", "1,4", "line 6: .* outside 1 to 3"),
        ("toy.in2", "7.5", "-7", "line 3: .* negative"),
        ("toy.in2", "7.5\n", "", "announces 3 tasks"),
        ("toy.alb", "18", "1,800", "thousands or decimals"),
        ("toy.alb", "3 2", "1 2", "not a new task number"),
        ("toy.alb", "<end>", "<task directions>\n1 L\n<end>", "--ignore-sections"),
        ("toy.alb", "<end>", "<linked tasks>\n1,1\n<end>", "pairs a task with itself"),
        ("toy.alb", "<end>", "<incompatible tasks>\n1,99\n<end>", "names a task outside"),
        ("toy.dat", "2\t2\t1", "2\t1", "expected 2 times and an area"),
        ("toy.json", '"time": 2', '"tmie": 2', 'Did you mean "time"'),
        ("toy.json", '"time": 2', '"time": 2, "time": 3', "given twice"),
        ("toy.json", '"time": 2', '"time": NaN', "not a number"),
        ("toy.json", '["3"]', '["4"]', "does not define it"),
        ("toy.json", '{"tasks"', '{"format_version": 2, "tasks"', "newer tsalbp"),
        ("toy.yaml", "- {name: 3", "- {name: 3, time: 1}\n- {name: 3", "listed twice"),
        ("toy.yaml", "7.5", "'1:30'", "not a number"),
        ("toy.yaml", "tasks:", "max_workers: 2.5\ntasks:", "max_workers must be a whole number"),
        ("toy.yaml", "tasks:", "name: &a [*a]\ntasks:", "unfolds"),
        ("toy.yaml", "time: 2}", "time: 2", "not valid YAML"),
    ],
)
def test_a_fault_in_a_file_is_named(read, name, old, new, message):
    with pytest.raises(InputError, match=message):
        read(name, SAMPLES[name].replace(old, new))


def test_a_section_is_ignored_on_request_with_a_warning(read):
    with pytest.warns(InputWarning, match="linked tasks"):
        read("toy.alb", SAMPLES["toy.alb"].replace("<end>", "<linked tasks>\n1,2\n<end>"), ignore_sections=True)


@pytest.mark.parametrize("spelling", [b"\xc3\xa4", b"\xe4", b"a\xcc\x88"])
def test_an_accent_is_the_same_letter_in_any_spelling(tmp_path, spelling):
    path = tmp_path / "toy.yaml"
    path.write_bytes(b"tasks: [{name: \xc3\xa4, time: 1}, {name: b, time: 1, after: %s}]" % spelling)
    assert (load(str(path)).tasks, load(str(path)).arcs) == (("ä", "b"), ((0, 1),))


def test_yaml_names_stay_as_written(read):
    assert read("toy.yaml", "tasks: [{name: no, time: 1}, {name: 010, time: 010}]").tasks == ("no", "010")


def test_the_name_sets_the_cycle_time_and_areas_come_from_times_in_file_order(read):
    instance = read("toy.alb", SAMPLES["toy.alb"], suffix="@9.5", areas="reversed")
    assert (instance.cycle_time, instance.areas) == (Fraction(19, 2), (2, 7.5, 6))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("name", "dump"), [("toy.json", json.dumps), ("toy.yaml", yaml.safe_dump)])
def test_a_written_instance_reads_back_equal(read, seed, name, dump):
    instance = random_instance(seed, tools=seed, plans=seed, zeros=True, decimals=True, areas=seed != 1)
    assert read(name, dump(to_document(instance))) == instance


def test_means_that_no_decimal_holds_survive_a_round_trip():
    document = {"plans": {"p": {"x": 1, "y": 2}}, "tasks": [{"name": "a", "times": {"x": 1, "y": 2}}]}
    assert from_document(to_document(from_document(document, "mix")), "mix").times == (Fraction(5, 3),)
