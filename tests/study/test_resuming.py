import json
import shutil
import sys
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import tsalbp
from tsalbp.cli.main import main
from tsalbp.model.errors import InputError, InputWarning
from tsalbp.study.config import load_study
from tsalbp.tuning.tuner import tune as run_tuning

RELEASED = Path(__file__).resolve().parents[1] / "fixtures/version-1"
FAN = "instances/fan.csv@30"
SMALL = {"algorithms": ["macs"], "problem": {"minimize": ["stations", "area"]}, "budget": {"iterations": 2}}


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch, without_ray):
    """The released folders, with none of the files that they were made from."""
    for name in ("results", "merged", "proofs"):
        shutil.copytree(RELEASED / name, tmp_path / "far/away" / name)
    monkeypatch.chdir(tmp_path / "far/away")


def run(study, *overrides, **options):
    return tsalbp.run(study, *overrides, report=False, **options).runs


def ids(folder):
    return set(pl.read_parquet(f"{folder}/plan.parquet")["run_id"])


@pytest.mark.parametrize("name", ["results", "merged", "proofs"])
@pytest.mark.parametrize("trust", [False, True])
def test_a_finished_folder_stays_as_it_is(name, trust, capsys):
    assert set(run(name, trust=trust)["run_id"]) >= ids(name) == ids(RELEASED / name)
    assert "already" in capsys.readouterr().err


def test_more_seeds_get_the_ids_that_the_study_file_gives_them(tmp_path, monkeypatch):
    runs = run("results", "seeds=4", "max_seeds.theirs=3", trust=True)
    assert set(runs.filter(seed=4)["algorithm"]) == {"macs", "macs-blind", "mine"}
    resumed = ids("results")
    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "home"))
    run("study.yaml", "seeds=4", "max_seeds.theirs=3")
    assert resumed == ids("results") > ids(RELEASED / "results")


def test_no_stored_code_runs_without_trust(capsys):
    (code,) = Path("results/solvers").iterdir()
    code.write_text("open('ran', 'w')\n" + code.read_text())
    assert main(["plan", "results"]) == 0
    assert main(["run", "results", "seeds=4"]) == 2
    assert "mine has runs to do" in (said := capsys.readouterr().err) and "--trust" in said
    assert "moaq" in run("results", "algorithms=[macs,macs-blind,mine,theirs,moaq]")["algorithm"]
    assert not Path("ran").exists() and ids("results") > ids(RELEASED / "results")


def test_an_absent_program_is_named_and_found_once_it_is_back():
    with pytest.raises(InputError, match=r"theirs has runs to do.*one_each.py"):
        run("results", "seeds=4", trust=True)
    shutil.copy(RELEASED / "one_each.py", ".")
    assert run("results", "seeds=4", trust=True).filter(algorithm="theirs", seed=4)["status"].to_list() == ["done"] * 2


def test_a_new_folder_carries_its_program():
    shutil.copy(RELEASED / "one_each.py", ".")
    program = {"algorithms": ["one"], "algorithm": {"one": {"command": [sys.executable, "one_each.py"]}}}
    run(SMALL | program | {"instances": ["generated/n8-1"], "out": "new"})
    Path("one_each.py").unlink()
    with pytest.raises(InputError, match="--trust"):
        run("new", "seeds=2")
    assert run("new", "seeds=2", trust=True)["status"].to_list() == ["done"] * 2


def test_instances_can_be_added_dropped_and_restated_without_their_files():
    only = "algorithms=[macs]"
    with pytest.warns(InputWarning, match="out of the tables"):
        runs = run("results", only, f"instances=[{FAN},generated/n9-1]", "stages.B=null")
    assert set(runs.filter(imported=False)["instance"]) == {FAN, "generated/n9-1"}
    assert set(runs.filter(instance=FAN, imported=False)["run_id"]) < ids(RELEASED / "results")
    with pytest.warns(InputWarning):
        runs = run("results", "problem.minimize=[stations]", "algorithms=[greedy]", "sweep={}")
    assert runs.filter(instance=FAN, imported=False)["front"][0][0]["stations"] == 3


def test_a_pattern_is_not_expanded_again():
    Path("data").mkdir()
    shutil.copy(RELEASED / "instances/fan.csv", "data/a.csv")
    run(SMALL | {"instances": [{"name": "data/*.csv", "cycle_time": 30}], "out": "new"})
    Path("data/a.csv").rename("data/b.csv")
    assert run("new", "seeds=2")["instance"].to_list() == ["data/a.csv@30"] * 2
    with pytest.warns(InputWarning):
        runs = run("new", "problem.area=3", "problem.minimize=[stations]", "algorithms=[greedy]")
    assert runs["instance"].to_list() == ["data/a.csv@30"]


def test_merged_parts_keep_their_own_budgets_and_sweeps():
    run(SMALL | {"instances": ["generated/n8-1"], "out": "a", "sweep": {"rho": [0.1]}})
    run(SMALL | {"instances": ["generated/n8-2"], "out": "b", "budget": {"iterations": 3}})
    assert main(["merge", "a", "b", "--out", "m"]) == 0
    assert set(run("m")["run_id"]) == ids("a") | ids("b")
    runs = run("m", "seeds=2").filter(pl.col("rho").is_null())
    assert runs["instance", "seed", "iterations"].rows() == [("generated/n8-2", 1, 3), ("generated/n8-2", 2, 3)]
    assert len(json.loads(Path("m/study.json").read_text())["parts"]) == 2
    assert len(run("merged", "seeds=4")) == 16 and ids("merged") > ids(RELEASED / "merged")


def test_lost_runs_are_made_again_under_their_ids():
    before = run("results").filter(imported=False)
    shutil.rmtree("results/runs")
    shutil.copy(RELEASED / "one_each.py", "..")
    Path("results/matched.json").unlink()
    plan = pl.read_parquet("results/plan.parquet")
    plan.with_columns(run_id=pl.when(stage="A").then("run_id")).write_parquet("results/plan.parquet")
    assert run("results", trust=True).sort("run_id")["run_id", "front"].equals(before.sort("run_id")["run_id", "front"])


def test_an_edited_copy_and_another_out_are_refused():
    with pytest.raises(InputError, match="Drop out="):
        run("merged", "out=other")
    copy = next(Path("merged/instances").iterdir())
    copy.write_text(copy.read_text().replace('"time": ', '"time": 1', 1))
    with pytest.raises(InputError, match="not the one that the runs were made on"):
        run("merged")


def test_a_packaged_name_wins_over_a_folder(capsys):
    Path("merged").rename("demo")
    for name, expected in (("demo", "name: demo"), ("./demo", "name: parts")):
        assert main(["run", name, "--cfg", "job"]) == 0 and expected in capsys.readouterr().out


def test_a_dict_may_hold_numpy_values_and_paths_and_is_left_alone():
    study = SMALL | {"instances": (RELEASED / "instances/fan.csv",), "seeds": np.arange(2, 4), "out": Path("new")}
    study |= {"defaults": [], "sweep": {"rho": np.array([0.1], np.float32)}, "stages": {"A": None}}
    study["problem"] = study["problem"] | {"cycle_time": np.int64(30)}
    before = repr(study)
    assert run(study, "budget.iterations=3")["seed", "rho", "iterations"].rows() == [(2, 0.1, 3), (3, 0.1, 3)]
    assert repr(study) == before
    with pytest.raises(InputError, match="seeds is a set"):
        run({"seeds": {1}})


def test_a_tuning_keeps_its_trials_under_more_seeds():
    tune = {"space": {"rho": [0.1, 0.5]}, "trials": 2, "test_instances": ["generated/n8-2"]}
    run_tuning(load_study(SMALL | {"instances": ["generated/n8-1"], "out": "new", "tune": tune}))
    before = ids("new")
    run("new")
    assert ids("new") == before
    assert "trials" in tsalbp.run("new", "seeds=2", report=False).tables and ids("new") > before
    assert set(pl.read_parquet("new/plan.parquet").filter(stage="A")["algorithm"]) == {"macs", "macs-tuned"}

    run(SMALL | {"instances": ["generated/n8-3"], "out": "plain"})
    assert main(["merge", "plain", "new", "--out", "both"]) == 0
    assert set(tsalbp.open_results("both").tables["indicators"]["stage"]) == {"A"}
