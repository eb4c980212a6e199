import json
import os
import signal
import sys
from collections import Counter
from pathlib import Path
from statistics import fmean

import polars as pl
import psutil
import pytest

import tsalbp
from tests.campaign.harness import BIN, alive, until

STAGES = {"A": {}, "B": {"iterations_from": "A"}}
EXAMPLES = Path(__file__).parents[2] / "examples"


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_campaign_does_only_what_its_folder_lacks(lab):
    lab.define("one", "two", seeds=2, stages=STAGES, budget={"seconds": 0.01})
    assert "token" not in lab.resume().output
    assert (lab.scratch / ".ray/auth_token").stat().st_mode & 0o777 == 0o600
    first = lab.rows()
    assert Counter((row["stage"], row["status"]) for row in first) == {("A", "done"): 4, ("B", "done"): 4}
    for row in first:
        timed = [
            other["iterations"] for other in first if (other["stage"], other["algorithm"]) == ("A", row["algorithm"])
        ]
        assert row["stage"] == "A" or row["iterations"] == int(fmean(timed) + 0.5)
        assert row["front"] and row["trace"] and row["host"] and row["cpu"]

    before = files(lab.out)
    tsalbp.run(lab.file, report=False)
    assert (len(lab.started()), files(lab.out)) == (8, before)

    # One seed more, one algorithm less, and a sweep, which adds a column.
    changes = ["seeds=3", "algorithms=[one]", "sweep.problem.squared_sharing=[false]"]
    lab.resume(*changes)
    assert [name for name, *_ in lab.started()[8:]] == ["one-3"] * 2
    kept = [{key: row[key] for key in first[0]} for row in lab.rows() if row["seed"] < 3]
    assert len(kept) == 8 and all(row in kept for row in first)
    assert tsalbp.open_results(lab.out).tables["indicators"]["algorithm"].to_list() == ["one"] * 6


def test_a_driver_that_has_lost_its_parent_lives_past_rays_end(lab):
    lab.define("one", workers=1)
    code = "import sys, tsalbp; tsalbp.run(sys.argv[1], report=False); print('alive')"
    # The first shell ends at once, and the second turns into the driver.
    shell = lab.start("sh", "-c", """sh -c 'echo $$; exec "$@"' - "$@" &""", "-", sys.executable, "-c", code, lab.file)
    shell.known.append(driver := psutil.Process(int(until(lambda: shell.output.split())[0])))
    until(lambda: not alive(driver))
    assert "alive" in shell.output


def test_a_failing_solver_fails_alone_holds_back_its_stage_b_and_is_tried_again(lab):
    limits = {"retries": 1, "memory_mb": 500, "hang_seconds": 2}
    lab.define("bad", "good", seeds=9, stages=STAGES, limits=limits, workers=3)
    reasons = {
        "raise": "ValueError: no luck",
        "exit": "SystemExit: 3",
        "invalid": "invalid line: station 1",
        "miscount": "impossible count",
        "segfault": "the worker died",
        "wait": "hung: no answer for 2 s",
        "swell": "out of memory",
    }
    lab.order(**{f"bad_{seed}": fault for seed, fault in enumerate(reasons, 1)})
    lab.order(good_1="killed-once", good_2="frozen-once")
    driver = lab.run()
    assert driver.code() == 1, driver.output
    rows = lab.rows()
    failed = sorted((row for row in rows if row["status"] == "failed"), key=lambda row: row["seed"])
    assert len(failed) == len(reasons), driver.output
    for row, reason in zip(failed, reasons.values()):
        assert reason in row["error"] and row["error"].replace("\n", "").isprintable() and row["attempts"] == 2
        assert f"Failed: bad on generated/n12-1, seed {row['seed']}: {row['error'].splitlines()[0]}" in driver.output
    done = Counter((row["stage"], row["algorithm"]) for row in rows if row["status"] == "done")
    assert done == {("A", "bad"): 2, ("A", "good"): 9, ("B", "good"): 9}
    assert "7 runs failed, and 9 more wait for them" in driver.output

    lab.mend()
    attempts = len(lab.started())
    lab.resume()
    assert len(lab.started()) - attempts == 7 + 9
    assert lab.fronts() == lab.undisturbed()


def test_signals_stop_a_campaign_cleanly_and_a_damaged_part_is_redone(lab):
    def stop(driver, send, number):
        driver.family()
        send(driver.pid, number)
        assert driver.code() == 130, driver.output
        assert driver.output.endswith(f"To resume: tsalbp run {lab.file}\n") and "Traceback" not in driver.output
        until(lambda: not driver.family())

    lab.define("one", seeds=6)
    driver = lab.run()
    driver.until(lambda: len(driver.family()) > 4)  # Ray is starting
    stop(driver, os.kill, signal.SIGTERM)

    lab.order(one_1="wait")
    driver = lab.run()
    driver.until(lambda: len(lab.rows()) == 5)
    with pytest.raises(tsalbp.InputError, match="another tsalbp is writing"):
        tsalbp.run(lab.file)
    stop(driver, os.killpg, signal.SIGINT)  # as a terminal sends it
    assert [row["status"] for row in lab.rows()] == ["done"] * 5

    part = next(lab.out.glob("runs/part-*"))
    lost = pl.read_parquet(part)["seed"].to_list()
    part.write_bytes(part.read_bytes()[:-30])
    attempts = len(lab.started())
    driver = lab.run()
    driver.until(lambda: f"{part} is damaged" in driver.output)
    driver.until(lambda: len(lab.rows()) == 5)
    stop(driver, os.killpg, signal.SIGTERM)  # as a batch system does: Ray gets it too
    assert {name for name, *_ in lab.started()[attempts:]} <= {f"one-{seed}" for seed in (1, *lost)}
    assert lab.fronts().items() < lab.undisturbed().items() and len(lab.rows()) == 5


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [("study.json", '{"format_version": 99}', "format version 99"), ("thesis.tex", "", "not a results folder")],
)
def test_a_folder_that_is_newer_or_foreign_is_refused_untouched(lab, name, text, message):
    lab.define("one")
    lab.out.mkdir()
    (lab.out / name).write_text(text)
    with pytest.raises(tsalbp.InputError, match=message):
        tsalbp.run(lab.file)
    assert files(lab.out) == {lab.out / name: text.encode()}


@pytest.mark.parametrize(("address", "message"), [("head", "HOST:PORT"), ("127.0.0.1:9", "no Ray cluster answers")])
def test_a_wrong_address_is_refused_at_once(lab, address, message):
    lab.define("one", cluster={"address": address})
    with pytest.raises(tsalbp.InputError, match=message):
        tsalbp.run(lab.file)


def test_the_example_class_and_the_example_program_run_and_are_checked(lab):
    driver = lab.start(BIN / "tsalbp", "run", EXAMPLES / "solvers/study.yaml", f"out={lab.out}", "workers=1")
    assert driver.code() == 0, driver.output
    rows = lab.rows()
    assert Counter(json.loads(row["solver"])["base"] for row in rows) == {"RandomFill": 6, "command": 6}
    assert all(row["front"] and row["checked"] for row in rows)
    assert (lab.out / "report/index.html").is_file()
