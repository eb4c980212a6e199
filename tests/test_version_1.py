"""What the release of format version 1 stored still opens, and programs written against it print the same."""

import json
import runpy
import shlex
import shutil
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import tsalbp
from tsalbp.analysis.data import Data
from tsalbp.analysis.design import stated_study
from tsalbp.campaign import driver
from tsalbp.cli.main import main

RELEASED = Path(__file__).parent / "fixtures/version-1"
COMMANDS = dict(
    block.split("\n", 1) for block in (RELEASED / "printed/commands.txt").read_text().split("$ tsalbp ")[1:]
)
TABLES = sorted(path.stem for path in (RELEASED / "printed/tables").iterdir())
# These tests, and all of Friedman's, once took each seed for an instance.
CORRECTED = {"twins": ["p", "significantly"], "twins_summary": ["blind_significantly", "heuristic_significantly"]}


@pytest.fixture(autouse=True)
def a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "copy"))
    monkeypatch.setattr(driver, "connected", lambda *_: pytest.fail("the study has runs to do"))


def stored_runs(folder):
    return pl.read_parquet(f"{folder}/runs/*.parquet").sort("run_id")


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_prints_the_same(command, capsys):
    assert main(shlex.split(command)) == 0
    printed = capsys.readouterr().out
    if command.startswith("info") and "--json" in command:  # keys may be added
        released, now = json.loads(COMMANDS[command]), json.loads(printed)
        printed = json.dumps({key: now[key] for key in released}) + "\n"
    assert printed == COMMANDS[command]


def test_a_program_that_uses_every_public_name_prints_the_same(capsys):
    runpy.run_path("program.py")
    assert capsys.readouterr().out == Path("printed/program.txt").read_text()


def test_the_study_resumes_with_nothing_to_do_and_keeps_every_run(capsys):
    assert main(["run", "study.yaml"]) == 0
    assert "all 66 runs are in results already" in capsys.readouterr().err
    assert stored_runs("results").equals(stored_runs(RELEASED / "results"))


def test_a_folder_that_is_written_to_becomes_version_2_with_one_schema():
    assert main(["run", "study.yaml", "report=false"]) == 0
    assert json.loads(Path("results/study.json").read_text())["format_version"] == 2
    assert stored_runs("results")["front"].explode().struct.field("moves").is_null().all()


def test_the_merged_folder_holds_the_runs_of_its_study():
    assert len(tsalbp.open_results("merged").runs) == 12
    assert len(tsalbp.run("parts.yaml", "seeds=4", "algorithms=[macs]", "out=merged", report=False).runs) == 8


@pytest.mark.parametrize("algorithm", ["macs", "mine"])
def test_a_stored_run_replays(algorithm, capsys):
    run_id = stored_runs("results").filter(algorithm=algorithm)["run_id"][0]
    assert main(["replay", "results", run_id, "--trust"]) == 0
    assert "confirmed" in capsys.readouterr().out


def test_the_tables_keep_their_columns_and_under_the_old_reference_point_their_values():
    tables = tsalbp.open_results("results", "analysis.reference_rule=worst").tables
    for name in TABLES:
        then = pl.read_csv(f"printed/tables/{name}.csv")
        assert set(then.columns) <= set(tables[name].columns)
        if name != "friedman":
            now, kept = pl.read_csv(tables[name].write_csv().encode()), pl.exclude(CORRECTED.get(name, ()))
            assert_frame_equal(now.select(then.columns).select(kept), then.select(kept))


def test_a_released_folder_gets_the_corrected_analysis():
    tables = tsalbp.open_results("results").tables
    assert tables["wilcoxon_instances"]["pairs"].max() == 2
    assert set(tables["friedman"]["blocks"]) == {2}
    assert tables["fronts"]["reference_point"][0] == "stations 9, area 4.525"


def test_a_released_merged_folder_states_all_its_seeds_and_its_holes():
    assert stated_study(Data(Path("merged")))["seeds"] == [1, 2, 3, 4]
    holes = tsalbp.open_results("merged").tables["missing"]["algorithm", "instance", "seeds"]
    assert holes.rows() == [("moaq", "generated/n15-1", "3, 4"), ("moaq", "generated/n15-2", "3, 4")]


def test_proofs_of_the_released_milp_are_flagged_and_not_counted(capsys):
    assert main(["report", "proofs"]) == 0
    assert "2 runs of milp do not count" in capsys.readouterr().out
    results = tsalbp.open_results("proofs")
    assert dict(results.tables["optima"]["algorithm", "proven"].rows()) == {"milp": 0, "cpsat": 2}
    assert set(results.runs["outcome"]) == {"optimal"}
