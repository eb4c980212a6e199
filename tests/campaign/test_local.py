"""Campaigns without Ray: `cluster=inline`, and `shard=I/N` on top of it."""

import os
import signal
import sys

import pytest

import tsalbp
from tsalbp.campaign.local import LocalPool
from tsalbp.cli.main import main
from tsalbp.study.config import load_study
from tsalbp.study.planner import make_plan

STAGES = {"A": {}, "B": {"iterations_from": "A"}}
INLINE = {"cluster": "inline", "report": False}


def test_inline_runs_in_this_process_and_loads_no_ray(lab):
    lab.define("one", "two", seeds=2, stages=STAGES, **INLINE)
    code = "import os, sys, tsalbp; tsalbp.run(sys.argv[1]); print('pid', os.getpid(), 'ray' in sys.modules)"
    driver = lab.start(sys.executable, "-c", code, lab.file)
    assert driver.code() == 0 and f"pid {driver.pid} False" in driver.output, driver.output
    assert {pid for _, pid, _ in lab.started()} == {str(driver.pid)}
    assert not (lab.out / "report").exists() and lab.fronts() == lab.undisturbed()


def test_merged_shards_equal_the_whole_and_show_an_absent_one(lab, capsys):
    lab.define("one", "two", "three", seeds=3, stages=STAGES | {"C": {"seeds": 2}}, **INLINE)
    parts = [lab.path / f"part-{number}" for number in (1, 2, 3)]
    for number, part in enumerate(parts, 1):
        tsalbp.run(lab.file, f"shard={number}/3", f"out={part}")
    assert len(lab.started()) == 24
    tsalbp.run(parts[0], "cluster=inline", trust=True, report=False)
    assert len(lab.started()) == 24

    assert main(["merge", str(parts[2]), str(parts[0]), "--out", str(lab.out)]) == 0
    assert tsalbp.open_results(lab.out).tables["missing"]["runs"].sum() == 8
    assert main(["merge", str(parts[1]), "--out", str(lab.out)]) == 0
    merged, whole = tsalbp.open_results(lab.out), tsalbp.run(lab.file, f"out={lab.path / 'whole'}")
    assert lab.fronts() == lab.undisturbed() and '"shard"' not in (lab.out / "study.json").read_text()
    for name in ("ranks", "design", "wilcoxon", "reference_fronts"):
        assert merged.tables[name].equals(whole.tables[name]), name
    assert "other budgets" not in capsys.readouterr().err


def test_shards_may_take_turns_on_one_folder_and_one_may_be_empty(lab):
    lab.define("one", seeds=2, cluster="inline")
    for number in (3, 1, 2):
        assert main(["run", str(lab.file), f"shard={number}/3", f"report={number == 3}"]) == 0
    assert lab.fronts() == lab.undisturbed() and '"shard"' not in (lab.out / "study.json").read_text()


def test_a_failing_solver_fails_alone_inline(lab):
    lab.define("bad", seeds=4, **INLINE)
    lab.order(bad_1="raise", bad_2="exit", bad_3="invalid")
    assert main(["run", str(lab.file)]) == 1
    assert sorted((row["seed"], row["status"]) for row in lab.rows())[2:] == [(3, "failed"), (4, "done")]


def test_with_limits_a_crash_a_hang_or_too_much_memory_costs_one_run(lab):
    lab.define("bad", seeds=5, limits={"retries": 0, "memory_mb": 500, "hang_seconds": 1}, **INLINE)
    lab.order(bad_1="segfault", bad_2="wait", bad_3="swell")
    errors = tsalbp.run(lab.file).runs.sort("seed")["error"].to_list()
    assert [error and error.split(":")[0] for error in errors] == [
        "the worker died",
        "hung",
        "out of memory",
        None,
        None,
    ]


@pytest.mark.parametrize("limits", [{}, {"hang_seconds": 600}])
def test_a_signal_stops_an_inline_campaign_and_keeps_what_has_finished(lab, limits):
    lab.define("one", seeds=4, stages=STAGES, limits=limits | {"retries": 0}, **INLINE)
    lab.order(one_1="wait")
    driver = lab.run()
    driver.until(lambda: "one-1" in [name for name, *_ in lab.started()])
    os.killpg(driver.pid, signal.SIGTERM)
    assert driver.code() == 130 and "Traceback" not in driver.output, driver.output
    assert [row["status"] for row in lab.rows()] == ["done"] * (len(lab.started()) - 1)


def test_a_run_that_would_be_cut_short_is_not_begun(lab):
    stages = {
        "short": {"budget": {"iterations": 1, "seconds": 1}},
        "long": {"budget": {"iterations": 1, "seconds": 900}},
    }
    lab.define("one", seeds=2, stages=stages)
    plan = make_plan(load_study(str(lab.file)))
    pool, ended = LocalPool(plan.study.limits, seconds=600), []
    pool.queue.extend(plan.runs())
    while pool.queue or pool.running:
        ended += [attempt.run.series.stage for attempt in pool.step()]
    pool.close()
    assert ended == ["short", "short"]


def test_quitting_the_debugger_ends_an_inline_campaign(lab):
    lab.define("one", **INLINE)
    lab.order(one_1="debug")
    driver = lab.run()
    driver.communicate("p context.seed + 41\nq\n", timeout=180)
    assert driver.returncode == 130 and "(Pdb) 42" in driver.output and not lab.rows(), driver.output
