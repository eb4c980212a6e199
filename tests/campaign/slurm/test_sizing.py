import math
import random

import pytest

import tsalbp
from tests.folders import stubs, study_of
from tsalbp.campaign.slurm.site import Site, _minutes
from tsalbp.campaign.slurm.sizing import size
from tsalbp.study.clusters import Slurm
from tsalbp.study.config import load_study
from tsalbp.study.planner import make_plan


def runs_of(**keys):
    return make_plan(study_of(**stubs("a", "b", "c") | keys)).runs()


@pytest.mark.parametrize("seed", range(40))
def test_the_jobs_fit_the_site_and_have_time_for_all_their_runs(seed):
    draws = random.Random(seed)
    seconds = draws.choice([0.1, 5, 60, 900])
    stages = {"A": {}} | {"B": {"iterations_from": "A"}} if draws.random() < 0.5 else {}
    runs = runs_of(seeds=draws.choice([1, 10, 200]), budget={"seconds": seconds}, stages=stages)
    site = Site(Slurm(), draws.choice([16, 60, 1440, math.inf]), draws.choice([1, 3, 1000]))
    sizing = size(runs, {}, site)
    assert len(sizing.shards) <= site.array_size and sizing.minutes <= site.minutes and sizing.minutes < math.inf
    assert sorted(id(run) for shard in sizing.shards for run in shard.runs) == sorted(map(id, runs))
    for shard in sizing.shards:
        assert shard.turns * (60 * sizing.minutes // seconds) >= len(shard.runs) > 0


def test_runs_of_unknown_length_get_all_the_time_there_is_until_some_have_run():
    runs, site = runs_of(seeds=100, budget={"iterations": 10}), Site(Slurm(), 600)
    unknown = size(runs, {}, site)
    assert (unknown.minutes, unknown.untimed, len(unknown.shards)) == (600, 300, 50)
    known = size(runs, {run.series: 1.0 for run in runs}, site)
    assert known.minutes < 10 and not known.untimed and len(known.shards) == 4


def test_what_cannot_fit_is_refused():
    with pytest.raises(tsalbp.InputError, match="a run of 900 s does not fit into a job of 10 min"):
        size(runs_of(budget={"seconds": 900}), {}, Site(Slurm(), 10))
    with pytest.raises(tsalbp.InputError, match="queue holds 20"):
        size(runs_of(seeds=50, budget={"seconds": 900}), {}, Site(Slurm(), 30, queue_size=20))


def test_a_partitions_limit_is_read_in_each_form():
    assert [_minutes(text) for text in ("00:30:00", "2-12:00:00", "UNLIMITED")] == [30, 3600, math.inf]


def test_a_sites_settings_survive_the_preset_and_stay_text():
    words = ["cluster.slurm.account=007", "cluster=slurm", "cluster.slurm.options=[--qos=a,b,--comment=$(x) y]"]
    assert load_study("demo", words).cluster.slurm == Slurm(account="007", options=("--qos=a,b", "--comment=$(x) y"))


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("cluster.slurm.options=[--array=1-9]", "decides on --array itself"),
        ("cluster.slurm.options=[--time=5]", "set cluster.slurm.max_minutes"),
        ("cluster.slurm.options=[evil.sh]", "as --name or --name=value"),
        ("cluster.slurm.memory=4", "as in 4G"),
        ("cluster.slurm.jobs=0", "at least 1"),
        ("cluster.address=auto", "uses no Ray"),
    ],
)
def test_a_senseless_setting_is_refused(override, message):
    with pytest.raises(tsalbp.InputError, match=message):
        load_study("demo", ["cluster=slurm", override])


def test_a_setting_for_slurm_without_slurm_is_refused_and_not_run_on_the_login_node():
    with pytest.raises(tsalbp.InputError, match="Add cluster=slurm"):
        load_study("demo", ["cluster.slurm.partition=long"])


def test_without_slurm_run_says_so_and_plan_still_sizes(tmp_path, monkeypatch, capsys):
    from tsalbp.cli.main import main

    monkeypatch.setenv("PATH", str(tmp_path))
    words = ["demo", "cluster=slurm", f"out={tmp_path / 'out'}"]
    assert main(["run", *words]) == 2 and "Run it on a login node" in capsys.readouterr().err
    assert main(["plan", *words]) == 0 and "would submit an array of" in capsys.readouterr().out
    assert not (tmp_path / "out").exists()


def test_a_folder_keeps_the_sites_settings_but_its_options_need_trust(tmp_path):
    slurm = {"partition": "long", "options": ["--qos=a"]}
    study = {"algorithms": ["greedy"], "instances": ["generated/n9"], "problem": {"minimize": "stations"}}
    tsalbp.run(study | {"cluster": {"kind": "inline", "slurm": slurm}, "out": tmp_path / "out"}, report=False)
    resumed = load_study(str(tmp_path / "out"), ["cluster=slurm"], trust=True)
    assert resumed.cluster.slurm == Slurm(partition="long", options=("--qos=a",))
    with pytest.raises(tsalbp.InputError, match="Add --trust"):
        load_study(str(tmp_path / "out"), ["cluster=slurm"])
