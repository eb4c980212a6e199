import json
from pathlib import Path

import pytest

from tests.folders import study_of
from tsalbp.instances.generator import Generator
from tsalbp.model.errors import InputError, InputWarning
from tsalbp.study.config import load_study
from tsalbp.study.entries import offer_of
from tsalbp.study.planner import make_plan


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    (tmp_path / "home/data").mkdir(parents=True)
    for tasks in (10, 2, 9):
        (tmp_path / f"home/data/line{tasks}.json").write_text(json.dumps(Generator(tasks=tasks).document()))
    (tmp_path / "home/study.yaml").write_text("algorithms: [greedy]\nproblem: {minimize: [stations]}")
    monkeypatch.chdir(tmp_path)


def plan_of(*entries, **keys):
    study = study_of(algorithms=["greedy"], instances=list(entries), problem={"minimize": ["stations"]}, **keys)
    object.__setattr__(study, "home", Path("home"))
    return make_plan(study)


def labels(*entries, **keys):
    return [series.case.label for series in plan_of(*entries, **keys).series]


def offered(name):
    return [label for _, label in offer_of(name, Path())[0]]


@pytest.mark.parametrize("name", ["data", "data/", "data/*.json", "**/line*.json", "d*/line[0-9]*"])
def test_files_come_in_natural_order_and_are_the_runs_of_their_typed_names(name):
    typed = ["data/line2.json", "data/line9.json", "data/line10.json"]
    assert labels(name) == typed
    assert [run.id for run in plan_of(name).runs()] == [run.id for run in plan_of(*typed).runs()]


def test_what_is_no_instance_is_left_out_with_a_note_or_refused():
    for name in ("README.txt", "plot.png", ".hidden"):
        Path("home/data", name).write_text("3\n1\n2\n3\n")
    with pytest.warns(InputWarning, match=r"file: plot.png, README.txt\.$"):
        assert len(labels("data")) == 3
    Path("home/data/settings.json").write_text('{"colour": 1}')
    with pytest.warns(InputWarning), pytest.raises(InputError, match=r"settings\.json"):
        labels("data")


def test_a_file_wins_over_the_signs_in_its_name():
    Path("home/data/line2.json").rename("home/data/line[9]1..2.json")
    assert labels("data/line[9]1..2.json") == ["data/line[9]1..2.json"]


def test_benchmarks_match_without_a_download():
    assert offered("otto/n50-*") == [f"otto/n50-{number}" for number in range(1, 526)]
    assert offered("SCHOLL/lutz*@80") == ["scholl/LUTZ1@80", "scholl/LUTZ2@80", "scholl/LUTZ3@80"]
    assert offered("otto-1000-sample") == [f"otto/n1000-{number}" for number in range(7, 526, 7)]


def test_cycle_times_and_other_keys_reach_every_member():
    plan = plan_of("generated/n9-1..2@300", {"name": "data/line9..10.json", "cycle_time": [200, 250]})
    assert [(series.case.label, series.case.problem.cycle_time) for series in plan.series] == [
        *((f"generated/n9-{seed}@300", 300) for seed in (1, 2)),
        *((f"data/line{tasks}.json@{time}", time) for tasks in (9, 10) for time in (200, 250)),
    ]
    assert labels({"name": "data/*9.json", "label": "plant"}) == ["plant/line9.json"]


def test_where_keeps_what_passes_and_stores_no_other_instance():
    plan = plan_of({"name": "data", "where": {"tasks": [9, None]}})
    assert [len(document["tasks"]) for document in plan.documents.values()] == [9, 10]
    assert labels({"name": "data@9999", "where": {"tasks_per_station": 9}}) == ["data/line9.json@9999"]


def test_an_instance_that_is_filtered_out_need_not_fit_the_cycle_time():
    assert len(labels({"name": "generated/n20-1..12@50", "where": {"longest_time": [None, 50]}})) in range(1, 12)


def test_a_sample_is_fixed_by_its_seed_and_grows_without_changing():
    def drawn(name="generated/n5-1..30", **keys):
        return {int(label.partition("-")[2]) for label in labels({"name": name, "sample": 4} | keys)}

    assert drawn() == drawn(["generated/n5-16..30", "generated/n5-1..15"]) == {8, 20, 28, 15}
    assert drawn() < drawn(sample=6)
    assert drawn(seed=2) != drawn()


def test_a_sample_reads_only_what_it_draws():
    (kept,) = labels({"name": "data", "sample": 1})
    for other in set(Path("home/data").iterdir()) - {Path("home", kept)}:
        other.write_text("damaged")
    assert labels({"name": "data", "sample": 1}) == [kept]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("data/*.alb", "matches no instance file"),
        ("otto/n51-*", "matches no instance file"),
        ("generated/n30-*", "Give a range"),
        ("otto/n50-520..530", 'includes "otto/n50-526"'),
        ("generated/n9-5..1", "is empty"),
        ({"name": "otto/n50-*", "sample": 526}, "it has only 525"),
        ({"name": "data", "sample": 0}, "at least 1"),
        ({"name": "data", "seed": 3}, "Add sample"),
        ({"name": "data", "where": {"task": 3}}, 'Did you mean "tasks"'),
        ({"name": "data", "where": {"tasks": [1, 2, 3]}}, r"a number or \[low, high\]"),
        ({"name": "data", "where": {"tasks": [9, 2]}}, "low end first"),
        ({"name": "data", "where": {"tasks": 50}}, "tasks runs from 2 to 10"),
        ({"name": "data", "where": {"tasks": 9}, "sample": 2}, "only 1 of its 3 pass"),
    ],
)
def test_a_choice_that_cannot_be_met_is_refused(entry, message):
    with pytest.raises(InputError, match=message):
        labels(entry)


def test_the_forms_work_as_overrides():
    override = "instances=[generated/n5-1..2,{name:data/*.json,where:{tasks:[10,null]},sample:1}]"
    plan = make_plan(load_study("home/study.yaml", [override]))
    assert [series.case.label for series in plan.series] == ["generated/n5-1", "generated/n5-2", "data/line10.json"]


@pytest.mark.parametrize("name", ["data/line2.json@500", "moaco-10", "manned-29"])
def test_a_cycle_time_that_would_have_no_effect_is_refused(name):
    with pytest.raises(InputError, match="has its own cycle_time"):
        offer_of({"name": name, "cycle_time": 999}, Path("home"))
