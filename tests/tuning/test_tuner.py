import json
from pathlib import Path

import polars as pl
import pytest
import yaml

import tsalbp
from tests.folders import FAILED, found, said
from tsalbp.campaign.dispatch import Attempt
from tsalbp.campaign.local import LocalPool
from tsalbp.instances.generator import Generator
from tsalbp.model.errors import InputError, InputWarning
from tsalbp.study.config import load_study
from tsalbp.study.planner import make_plan
from tsalbp.tuning.tuner import tune

KNOB = """
from dataclasses import dataclass
import tsalbp

@dataclass(frozen=True)
class Knob(tsalbp.Solver):
    x: float = 0.0
    size: int = 1
    mode: str = "plain"

    def __post_init__(self):
        assert self.mode != "invalid", "no such mode"

    def refuses(self, problem):
        return None

    def start(self, problem, context):
        raise NotImplementedError
"""
STUDY = {
    "algorithm": {"knob": {"_target_": "knob.py:Knob"}},
    "instances": ["generated/n8-1..8"],
    "problem": {"minimize": ["stations"]},
    "seeds": 2,
    "limits": {"retries": 0},
    "tune": {
        "algorithm": "knob",
        "space": {"x": {"low": 0, "high": 1}},
        "trials": 14,
        "batch": 4,
        "test_instances": ["generated/n9-1..6"],
    },
}


def knob(run):
    return run.series.recipe.solver


def valley(run):
    """The best x is 0.7."""
    return [(100 + round(100 * abs(knob(run).x - 0.7)),)]


@pytest.fixture
def tuned(tmp_path, monkeypatch, without_ray):
    """Tunes with outcomes that the test spells out. `tuned.ran` lists the runs that were made."""
    (tmp_path / "home").mkdir()
    (tmp_path / "home/knob.py").write_text(KNOB)
    (tmp_path / "home/study.yaml").write_text(yaml.safe_dump(STUDY))
    monkeypatch.chdir(tmp_path)

    def go(*overrides, answer=valley):
        def step(pool):
            while pool.queue:
                outcome = answer(run := pool.queue.popleft())
                go.ran.append(run.id)
                yield Attempt(run, found(run, outcome) if isinstance(outcome, list) else outcome)

        monkeypatch.setattr(LocalPool, "step", step)
        folder, go.trouble = tune(load_study("home/study.yaml", overrides))
        return tsalbp.open_results(folder)

    go.ran = []
    return go


def test_the_winner_is_the_best_on_a_fixed_scale_and_poor_trials_stop(tuned):
    results = tuned()
    trials = results.tables["trials"]
    assert trials["score"].to_list() == pytest.approx([170 / (100 + round(100 * abs(x - 0.7))) for x in trials["x"]])
    assert trials.row(0)[:5] == (0, "complete", 1.0, 8, 0.0)
    assert set(trials.filter(state="stopped")["instances"]) in ({2}, {2, 4})
    assert float(results.tables["tuned_parameters"]["tuned"][0]) == trials.sort("score")["x"][-1]
    assert said(results).startswith("Tuning helped on the 6 test instances")
    assert set(results.tables["indicators"]["algorithm"]) == {"knob", "knob-tuned"}
    met = results.runs.filter(stage="training").group_by("algorithm").agg(pl.struct("instance", "seed").sort())
    assert len(met) == 14 and met["instance"].n_unique() <= 3


def test_resuming_and_extending_make_the_same_trials_and_repeat_no_run(tuned):
    straight, runs = tuned("out=straight").tables["trials"], sorted(tuned.ran)
    tuned.ran.clear()

    def interrupted(run):
        if len(tuned.ran) == 30:
            raise KeyboardInterrupt
        return valley(run)

    with pytest.raises(KeyboardInterrupt):
        tuned(answer=interrupted)
    assert tuned("tune.trials=7").tables["trials"].equals(straight.head(7))
    assert tuned().tables["trials"].equals(straight)
    assert set(runs) <= set(tuned.ran) and len(set(tuned.ran)) == len(tuned.ran)


def test_equal_parameters_are_the_same_runs(tuned):
    trials = tuned("tune.space={size:{low:1,high:2}}", "tune.trials=4").tables["trials"]
    assert trials["state"].to_list() == ["complete", "complete", "repeat", "repeat"]
    assert trials["size"].dtype == pl.Int64 and len(tuned.ran) == 2 * 8 * 2 + 6 * 2


@pytest.mark.parametrize(
    ("on_test", "overrides", "verdict"),
    [
        (lambda run: [(5 + bool(knob(run).x),)], [], "the default is significantly better"),
        (
            lambda run: [(5,)],
            [],
            "did not help on the 6 test instances: the tuned parameters and the default are equal",
        ),
        (valley, ["tune.test_instances=[generated/n9-1..5]", "seeds=3"], "too few for any test"),
        (valley, ["algorithm.knob.x=0.7"], "no trial beat the default"),
        (lambda run: FAILED, [], "cannot be told: 24 runs on the test instances failed"),
        (lambda run: [], [], "cannot be told"),
    ],
)
def test_the_verdict_is_that_of_the_test_instances(tuned, on_test, overrides, verdict):
    def answer(run):
        return valley(run) if run.series.stage == "training" else on_test(run)

    assert verdict in said(tuned("tune.trials=3", *overrides, answer=answer))
    assert bool(tuned.trouble) == ("failed" in verdict)


def test_fronts_are_scored_and_refusals_crashes_and_empty_runs_do_not_win(tuned):
    fronts = {"plain": [], "wide": [(2, 5), (4, 3)], "narrow": [(4, 3)], "crash": FAILED}
    space = "tune.space={mode:[wide,narrow,crash,invalid]}"
    overrides = (space, "tune.trials=5", "problem.minimize=[stations,area]", "tune.stop_early=false")
    results = tuned(*overrides, answer=lambda run: fronts[knob(run).mode])
    trials = {row["mode"]: row for row in results.tables["trials"].iter_rows(named=True)}
    assert trials["wide"]["score"] > trials["narrow"]["score"] > trials["plain"]["score"] == 0
    assert trials["crash"]["state"] == trials["invalid"]["state"] == "failed"
    assert "no such mode" in trials["invalid"]["note"] and not tuned.trouble
    assert results.tables["tuned_parameters"].rows() == [("mode", "plain", "wide")]


def test_the_tuned_study_is_the_test_from_any_folder(tuned, tmp_path, monkeypatch):
    Path("near.json").write_text(json.dumps(Generator(tasks=5).document()))
    Path("home/far.json").write_text(json.dumps(Generator(tasks=6).document()))
    results = tuned("tune.trials=3", "tune.test_instances=[near.json@500,f*.json,generated/n9-1]")
    test = results.runs.filter(pl.col("stage") != "training")
    monkeypatch.chdir(tmp_path / "results")
    plan = make_plan(load_study("study/tuned.yaml"))
    assert {(run.id, run.series.case.label) for run in plan.runs()} == set(test["run_id", "instance"].rows())


def test_overlap_is_judged_by_content(tuned):
    document = Generator(tasks=8, seed=3).document()
    document["tasks"].reverse()
    Path("copy.json").write_text(json.dumps(document).replace('"T', '"task '))
    with pytest.raises(InputError, match=r"copy.json \(trained on as generated/n8-3\)"):
        tuned("tune.test_instances=[copy.json]")
    assert not Path("results").exists()
    with pytest.warns(InputWarning, match="same graph"):
        assert "same graph" in said(tuned("tune.test_instances=[copy.json@500]", "tune.trials=2"))


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("tune=null", "has no `tune`"),
        ("tune.trails=3", 'Did you mean "trials"'),
        ("tune.space={sise:[1]}", 'Did you mean "size"'),
        ("tune.space={size:[1,many]}", "must be a whole number"),
        ("tune.space={size:{low:0.5,high:3}}", "is a whole number"),
        ("tune.space={mode:{low:0,high:3}}", "is not a number"),
        ("tune.space.x.log=true", "more than 0"),
        ("tune.space.x=3", "or a list of choices"),
        ("sweep.size=[1,2]", "Move it into tune.space"),
        ("tune.test_instances=[none*]", "tune.test_instances: .* matches no"),
    ],
)
def test_bad_settings_are_refused_before_any_run(tuned, override, message):
    with pytest.raises(InputError, match=message):
        tuned(override)
    assert not Path("results").exists()


def test_plan_ignores_tune(tuned):
    def ids(*overrides):
        return [run.id for run in make_plan(load_study("home/study.yaml", ["algorithms=[knob]", *overrides])).runs()]

    assert ids() == ids("tune=null") == ids("tune.nonsense=1")


@pytest.mark.parametrize(("name", "kept"), [("macs", {}), ("eager", {"rho": 0.5})])
def test_a_built_in_algorithm_keeps_its_other_parameters(tuned, name, kept):
    overrides = [f"tune.algorithm={name}", "algorithm.eager={base:macs,rho:0.5}", "tune.space={q0:[0.75]}"]
    overrides += ["tune.trials=2", "problem.minimize=[stations,area]"]
    tuned(*overrides, answer=lambda run: [(3, 2 if knob(run).q0 == 0.75 else 4)])
    assert load_study("results/study/tuned.yaml").algorithm[f"{name}-tuned"] == {"base": "macs", "q0": 0.75} | kept
