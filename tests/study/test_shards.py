import pytest

import tsalbp
from tests.folders import stubs, study_of
from tsalbp.study.config import load_study
from tsalbp.study.resuming import plan_of

INSTANCES = [f"generated/n12-{seed}" for seed in (1, 2, 3)]


def shards(count, **keys):
    plans = [
        plan_of(study_of(**stubs("a", "b", "c"), instances=INSTANCES, shard=f"{n}/{count}", **keys))
        for n in range(1, count + 1)
    ]
    return plans[0], [plan.own(plan.runs()) for plan in plans]


def cell(run):
    return run.series.stage, run.series.recipe.name, run.series.case.label, run.seed


@pytest.mark.parametrize("count", [1, 7])
@pytest.mark.parametrize("budget", [{"seconds": 3}, {"iterations": 50}, {"evaluations": 900}])
def test_shards_hold_each_run_once_and_equally_many(count, budget):
    plan, parts = shards(count, seeds=5, budget=budget)
    assert sorted(cell(run) for part in parts for run in part) == sorted(map(cell, plan.runs()))
    assert max(map(len, parts)) - min(map(len, parts)) <= 1


def test_shards_are_even_in_cost_and_not_in_runs():
    stages = {"short": {"seeds": 20}, "long": {"seeds": 1, "budget": {"seconds": 20}, "algorithms": ["a"]}}
    _, parts = shards(4, stages=stages)
    seconds = [sum(run.series.budget.seconds for run in part) for part in parts]
    assert max(seconds) - min(seconds) <= 1 and len({len(part) for part in parts}) > 1


def test_a_run_shares_its_shard_with_all_that_set_its_iterations():
    _, parts = shards(4, seeds=3, stages={"A": {}, "B": {"iterations_from": "A"}, "C": {"seeds": 2}})
    for part in parts:
        ids, paced = {run.id for run in part}, [run for run in part if run.series.pacer]
        assert paced and all(each.id in ids for run in paced for each in run.series.pacer.runs())


def test_every_shard_gets_its_part_of_each_algorithm():
    _, parts = shards(3, seeds=4)
    assert all([run.series.recipe.name for run in part].count(name) == 4 for part in parts for name in "abc")


@pytest.mark.parametrize("shard", ["0/3", "4/3", "3", "a/b", "1/0", "-1/2", "1/2/3", "1/999999999", ""])
def test_a_senseless_shard_is_refused(shard):
    with pytest.raises(tsalbp.InputError, match="shard must be I/N"):
        load_study("demo", [f"shard={shard}"])
