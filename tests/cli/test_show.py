import json
import shutil
from pathlib import Path

import polars as pl
import pytest

import tsalbp
from tests.folders import FAILED, folder_with
from tsalbp.cli.main import main

RELEASED = Path(__file__).resolve().parents[1] / "fixtures/version-1"


@pytest.fixture(autouse=True)
def a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "copy"))


def first(folder, **columns):
    return pl.read_parquet(f"{folder}/runs/*.parquet").filter(**columns).row(0, named=True)


def shown(capsys, *words):
    assert main(["show", *words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_each_listed_point_leads_to_its_line(capsys):
    points = shown(capsys, "merged")
    assert len(points) == len(table := tsalbp.open_results("merged").tables["reference_fronts"])
    assert set(table["run_id", "point"].rows()) == {(point["run_id"], point["point"]) for point in points}
    for point in points:
        line = shown(capsys, "merged", point["run_id"][:8])["lines"][point["point"] - 1]
        assert (line["stations"], line["area"]) == (point["stations"], point["area"])


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx", "html"])
def test_a_run_is_written_as_solve_writes_it_without_running_its_code(kind, capsys):
    next(Path("results/solvers").iterdir()).write_text("raise SystemExit")
    run_id = first("results", algorithm="mine", instance="instances/fan.csv@30")["run_id"]
    assert main(["show", "results", "--out", f"line.{kind}", run_id]) == 0
    assert "motor" in capsys.readouterr().out
    assert kind == "html" or main(["check", "instances/fan.csv@30", f"line.{kind}"]) == 0


def test_proofs_stand_unless_they_are_doubted(capsys):
    sound, withdrawn = (shown(capsys, "proofs", first("proofs", algorithm=n)["run_id"]) for n in ("cpsat", "milp"))
    assert (sound["status"], sound["lines"][0]["proven"]) == ("optimal", True) and sound["lines"][0]["bounds"]
    assert withdrawn["status"] == "feasible"
    assert [(line["proven"], line["bounds"]) for line in withdrawn["lines"]] == [(False, {})] * len(withdrawn["lines"])


@pytest.mark.parametrize("out", ["results/problems.json", "instances/fan.csv"])
def test_no_input_is_overwritten(out):
    assert main(["show", "results", first("results", instance="instances/fan.csv@30")["run_id"], "--out", out]) == 2
    assert Path(out).read_bytes() == (RELEASED / out).read_bytes()


def test_a_run_without_lines_says_why(capsys):
    folder_with(Path("odd"), {"fails": FAILED, "empty": []})
    Path("values.csv").write_text("algorithm,instance,stations,area\nbare,generated/n12-1,3,5\n")
    assert main(["import", "odd", "values.csv"]) == 0
    for name, code, cause in (("fails", 2, "boom"), ("empty", 3, "found none"), ("bare", 2, "without assignments")):
        assert main(["show", "odd", first("odd", algorithm=name)["run_id"]]) == code
        assert cause in capsys.readouterr().err
