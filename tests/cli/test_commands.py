import json
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

import tsalbp
from tests.folders import FAILED, folder_with, make_folder
from tsalbp.campaign.driver import Summary
from tsalbp.cli.main import main

PUMP = """
cycle_time: 10
tasks:
  - {name: housing, time: 6, area: 1.5}
  - {name: seal, time: 4, area: 2, after: [housing]}
  - {name: "[red]", time: 5, area: 1, after: [seal]}
"""
SOLVE = "solve pump.yaml --algorithm bic-1 --iterations 20"


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("pump.yaml").write_text(PUMP)

    def call(line, code=0):
        if line.startswith("data"):  # the other commands keep the compiled kernels of the real cache
            monkeypatch.setenv("TSALBP_CACHE", str(tmp_path / "cache"))
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        printed = capsys.readouterr()
        assert status == code, printed.err
        return printed

    return call


def test_solve_prints_the_front_in_the_users_units_as_python_does(command):
    lines = json.loads(command(f"{SOLVE} --json --out front.json").out)["lines"]
    assert [(line["stations"], line["area"]) for line in lines] == [(2, 3), (3, 2)]
    assert lines[0]["assignment"] == {"housing": 1, "seal": 2, "[red]": 2}
    assert json.loads(Path("front.json").read_text())["lines"] == lines
    assert tsalbp.solve(tsalbp.Problem(tsalbp.load("pump.yaml")), "bic-1", iterations=20).to_dict()["lines"] == lines
    assert "[red]" in command(SOLVE).out


def test_a_task_that_fits_no_station_is_named_with_exit_code_3(command):
    out, message = command(f"{SOLVE} --json --cycle-time 5", 3)
    assert json.loads(out)["status"] == "infeasible" and "housing" in message


def test_info_counts_and_bounds(command):
    facts = json.loads(command("info pump.yaml --json").out)
    assert [facts[key] for key in ("tasks", "total_time", "total_area", "arcs", "order_strength")] == [3, 15, 4.5, 2, 1]
    assert facts["bounds"] == {"stations": 2, "area": 2}
    assert "stations at least 2" in command("info pump.yaml").out


@pytest.mark.parametrize(("what", "name"), [("algorithms", "macs-blind"), ("studies", "demo"), ("instances", "nissan")])
def test_list_starts_each_line_with_a_name(command, what, name):
    assert name in [line.split()[0] for line in command(f"list {what}").out.splitlines()]


@pytest.mark.parametrize("file", ["made.json", "made.yaml"])
def test_generate_writes_the_instance_of_that_name(command, file):
    command(f"generate --tasks 9 --seed 4 --out {file}")
    made, named = tsalbp.load(file), tsalbp.load("generated/n9-4")
    assert (made.times, made.areas, made.arcs) == (named.times, named.areas, named.arcs)


def test_imported_benchmarks_need_no_download(command, shared):
    assert "Imported" in command(f"data import {shared / 'data/scholl'}").out
    assert "0 of them newly downloaded" in command("data fetch scholl/LUTZ2").out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solv pump.yaml", "invalid choice"),
        ("info pmup.yaml", "pump.yaml"),
        (f"{SOLVE} --set betta=1", "beta"),
        (f"{SOLVE} --seconds 0", "more than 0"),
        (f"{SOLVE} --minimize stations", "cannot take"),
        (f"{SOLVE} --out pump.yaml", "pump.yaml"),
        ("generate --tasks 0", "from 1"),
        ("generate --out nowhere/a.json", "nowhere"),
        ("data fetch schol", "scholl"),
        ("data fetch scholl/LUTZ2", "tsalbp data import"),
        ("data import nowhere", "nowhere"),
        ("status .", "not a results folder"),
        ("report nowhere", "not a results folder"),
        ("plan demo out=.", "not a results folder"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(command, line, cause):
    out, message = command(line, 2)
    assert cause in message and not out


def test_plan_adds_up_the_hours_and_writes_nothing(command):
    out = command("plan demo algorithms=[macs] instances=[pump.yaml] seeds=4 budget=paper workers=2").out
    assert "8 runs to do" in out and "2.00 CPU-hours" in out and "on 2 cores" in out
    assert not Path("results").exists()


def test_status_counts_done_failed_and_missing_runs(command):
    folder_with(Path("out"), {"a": [(2, 3)], "b": FAILED, "c": None}, seeds=2)
    out = command("status out").out
    assert ["A", "6", "2", "2", "2"] in [line.split() for line in out.splitlines()]
    assert "b on generated/n12-1, seed 2: boom" in out


def test_a_finished_study_is_reported_without_solving_again(command, monkeypatch):
    monkeypatch.setattr("tsalbp.campaign.driver.connected", lambda *_, **__: pytest.fail("Ray was started"))
    keys = {"algorithms": ["bic-1"], "instances": ["pump.yaml"], "budget": {"iterations": 3}, "seeds": 2}
    make_folder(Path("results/mine"), **keys)
    Path("mine.yaml").write_text(json.dumps(keys))
    assert "Every run is in results/mine already" in command("plan mine.yaml").out
    assert "1 run to do" in command("plan mine.yaml seeds=3").out
    assert "Report: results/mine/report/index.html" in command("run mine.yaml").out
    results = tsalbp.run("mine.yaml", report=False)
    assert results.runs["iterations"].to_list() == [3, 3]
    assert pl.read_csv("results/mine/report/tables/indicators.csv")["run_id"].equals(results.runs["run_id"])


@pytest.mark.parametrize(("error", "code"), [(KeyboardInterrupt, 130), (PermissionError(13, "denied"), 2)])
def test_an_interrupted_or_blocked_run_ends_with_its_code(command, monkeypatch, error, code):
    def stop(study):
        raise error

    monkeypatch.setattr("tsalbp.api.run_study", stop)
    assert ("tsalbp run demo seeds=2" if code == 130 else "denied") in command("run demo seeds=2", code).err


def test_a_study_with_failed_runs_is_reported_and_exits_with_1(command, monkeypatch):
    folder = folder_with(Path("out"), {"a": FAILED})
    monkeypatch.setattr("tsalbp.api.run_study", lambda study: Summary(folder, ran=1, failed=1, waiting=2))
    out, message = command("run demo", 1)
    assert "Report: " in out and "1 run failed, and 2 more wait" in message


def test_the_parser_loads_no_heavy_library():
    script = "import sys, tsalbp.cli.main; print(*{'numpy', 'polars', 'ray', 'hydra'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"


def test_every_public_name_exists():
    assert [getattr(tsalbp, name).__name__ for name in tsalbp.__all__] == tsalbp.__all__
