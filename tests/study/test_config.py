from pathlib import Path

import pytest
from hydra import compose, initialize_config_dir

from tsalbp.cli.main import main
from tsalbp.model.errors import InputError
from tsalbp.solvers.budget import Budget
from tsalbp.study.config import load_study, study_files


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tsalbp.campaign.driver.connected", lambda *_, **__: pytest.fail("Ray was started"))


def own(text, *overrides, name="mine.yaml"):
    Path(name).write_text(text)
    return load_study(name, overrides)


@pytest.mark.parametrize("name", study_files())
def test_every_packaged_study_loads(name):
    assert load_study(name).folder == Path("results", name)


def test_overrides_reach_every_stage():
    lists = ["algorithms=[bic-1,macs-blind]", "instances=[scholl/LUTZ2@16,plant.csv@60]"]
    study = load_study("moaco", [*lists, "seeds=3", "budget.seconds=2", "workers=2", "out=results/try"])
    assert (study.workers, study.folder) == (2, Path("results/try"))
    for stage in study.full_stages().values():
        assert (stage.algorithms, stage.instances) == (("bic-1", "macs-blind"), ("scholl/LUTZ2@16", "plant.csv@60"))
        assert (stage.seed_list, stage.budget) == ([1, 2, 3], Budget(seconds=2))


@pytest.mark.parametrize("out", ["007", "1.10", "größe (2)/a,b"])
def test_a_folder_is_named_as_typed(out):
    assert load_study("demo", [f"out={out}"]).folder == Path(out)


@pytest.mark.parametrize(
    ("text", "overrides", "budget"),
    [
        ("defaults: [demo]", ["budget.iterations=5"], Budget(iterations=5)),
        ("defaults: [demo]", ["budget.iterations=5", "budget.seconds=2"], Budget(iterations=5, seconds=2)),
        ("defaults: [demo]", ["budget=paper"], Budget(seconds=900)),
        ("defaults: [demo, {override budget: paper}]", [], Budget(seconds=900)),
        ("budget: paper", ["budget.clock=wall"], Budget(seconds=900, clock="wall")),
        ("budget: {seconds: 1e-2}", [], Budget(seconds=0.01)),
        ("stages: {A: {budget: paper}}", [], Budget(seconds=900)),
        ("stages: {A: {budget: {seconds: 3}}}", ["budget.clock=wall"], Budget(seconds=3, clock="wall")),
        ("stages: {A: {budget: {seconds: 3}}}", ["budget.evaluations=9"], Budget(evaluations=9)),
    ],
)
def test_the_last_budget_given_replaces_those_inherited(text, overrides, budget):
    assert own(text, *overrides).full_stages()["A"].budget == budget


def test_a_file_extends_a_packaged_study_through_another_file():
    own("defaults: [moaco]\nbudget: {iterations: 3}", name="short.yaml")
    study = own("defaults: [short, _self_]\nseeds: [4, 9]")
    assert (study.name, study.seed_list, study.budget) == ("mine", [4, 9], Budget(iterations=3))
    assert study.algorithms == load_study("moaco").algorithms


def test_a_file_named_like_a_packaged_study_wins_and_can_extend_it():
    assert own("algorithms: [paco]", name="demo.yaml").instances is None
    study = own("defaults: [demo]\nseeds: 2", name="demo.yaml")
    assert (study.seeds, study.instances) == (2, load_study("demo").instances)


def test_null_switches_off_only_an_inherited_stage():
    assert list(own("defaults: [demo]\nstages:\n  B:\n  C:").full_stages()) == ["A", "C"]


def test_the_hydra_of_a_calling_program_survives(tmp_path):
    Path("theirs.yaml").write_text("x: 1")
    with initialize_config_dir(str(tmp_path), version_base="1.3"):
        assert load_study("demo", ["analysis=all-pairs"]).analysis.pairs == "all"
        assert compose("theirs").x == 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("dmeo", 'Did you mean "demo"'),
        ("demo seed=3", 'Did you mean "seeds"'),
        ("demo seeds", "not an override"),
        ("demo seeds=1,2", "seeds=[1,2]"),
        ("demo problem.area=1,2", "sweep.problem.area=[1,2]"),
        ("demo -m budget.seconds=1,2", "+stages.s2.budget.seconds=2"),
        ("demo hydra.run.dir=there", "out=there"),
        ("demo -m hydra/launcher=joblib", "workers=N"),
        ("demo --cfg hydra", "--cfg job"),
        ("demo seeds=range(1,3)", "seeds=[1,2]"),
        ("demo budget.seconds=0", "more than 0"),
        ("demo budget=papr", 'Did you mean "paper"'),
        ("demo algorithms=[mcas]", 'Did you mean "macs"'),
        ("demo algorithm.macs.betta=1", 'Did you mean "beta"'),
        ("demo sweep.q0=[0.1] algorithm.paco.betta=1", 'Did you mean "beta"'),
        ("demo stages.B.without=[bic1]", 'Did you mean "bic-1"'),
        ("demo stages.all={}", 'called "all"'),
        ("demo instances=[scholl/ARC11]", "scholl/ARC111"),
        ("demo instances=[{name:generated,generator:3}]", "must hold keys"),
        ("demo instances=[{name:generated,cycle_time:[]}]", "empty list"),
        ("demo instances=[loop.yaml]", "loop"),
        ("demo instances=[generated/n9-1@1]", "more than the cycle time of 1"),
        ("demo problem.minimize=stations", "bic-1 cannot take"),
        ("itself.yaml", "would extend itself"),
        ("orphan.yaml", 'no study "3"'),
        ("broken.yaml", "not valid YAML"),
    ],
)
def test_bad_input_is_one_message_before_anything_starts(arguments, cause, capsys):
    Path("loop.yaml").write_text("tasks: [{name: a, time: 1, after: [b]}, {name: b, time: 1, after: [a]}]")
    for name, text in (("itself", "defaults: [itself]"), ("orphan", "defaults: [3]"), ("broken", "a: [")):
        Path(f"{name}.yaml").write_text(text)
    assert main(["run", *arguments.split()]) == 2
    out, message = capsys.readouterr()
    assert cause in message and message.count("\n") == 1
    assert not out and not Path("results").exists()


def test_the_place_of_self_decides_who_wins_but_not_the_name():
    study = own("defaults: [_self_, demo]\nseeds: 77\nthreads: 2")
    assert (study.name, study.seeds, study.threads) == ("mine", load_study("demo").seeds, 2)
    study = own("defaults: [demo, _self_, {override budget: paper}]\nbudget: {iterations: 3}")
    assert study.budget == Budget(iterations=3)


@pytest.mark.parametrize(
    ("text", "key", "value"),
    [
        ("seeds: ???", "seeds", "3"),
        ("budget: ???", "budget", "paper"),
        ("stages:\n  A:\n    budget: ???", "stages.A.budget", "paper"),
        ("instances:\n  - name: a.csv\n    cycle_time: ???", "instances.0.cycle_time", "9"),
    ],
)
def test_a_value_left_open_is_named_and_can_be_given(text, key, value):
    with pytest.raises(InputError, match=f"override: {key}="):
        own(text)
    assert "???" not in repr(own(text, f"{key}={value}"))


def test_keys_can_be_added_and_deleted():
    text = "algorithm: {macs: {rho: 0.5}}\nbudget: {seconds: 2, iterations: 3}"
    study = own(text, "~algorithm.macs.rho", "+algorithm.macs.q0=0.1", "++seeds=2", "~budget.seconds")
    assert (study.algorithm, study.seeds, study.budget) == ({"macs": {"q0": 0.1}}, 2, Budget(iterations=3))


@pytest.mark.parametrize(
    "words",
    [
        "run mine.yaml seeds=1,2 -m algorithm.macs.rho=0.1,0.2 --cfg job --resolve",
        "plan --multirun -c job --resolve -cn mine seeds=range(1,3) algorithm.macs.rho=0.1,0.2",
    ],
)
def test_multirun_makes_one_study_which_can_be_printed_and_read_back(words, capsys):
    Path("mine.yaml").write_text("out: results/${name}-x")
    assert main(words.split()) == 0
    study = own(printed := capsys.readouterr().out, name="again.yaml")
    assert (study.seeds, study.sweep) == ((1, 2), {"algorithm.macs.rho": [0.1, 0.2]})
    assert "out: results/mine-x" in printed and not Path("results").exists()
