"""The options that say how a file is read, and output that must not lose work."""

import io
import json
import sys
from pathlib import Path

import pytest

from tests.instances.tables.files import workbook
from tsalbp.cli import solve
from tsalbp.cli.main import main
from tsalbp.study.config import load_study
from tsalbp.study.planner import make_plan

SOLVE = ["solve", "t.csv", "--cycle-time", "20", "--algorithm", "auto", "--iterations", "2"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text("task,time\nłożysko,12\nwał,7.5\n", "utf-8")
    Path("p.csv").write_text("from,to\nłożysko,wał\n", "utf-8")


def test_info_shows_the_first_rows_as_understood(capsys):
    assert main(["info", "t.csv", "--precedences", "p.csv", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["first_rows"][1] == {
        "task": "wał",
        "time": 7.5,
        "predecessors": ["łożysko"],
    }
    assert main(["info", "t.csv", "--precedences", "p.csv"]) == 0
    assert capsys.readouterr().out.splitlines()[-1].split() == ["wał", "7.5", "łożysko"]


def test_info_shows_the_last_rows_too(capsys):
    Path("t.csv").write_text("task,time\n" + "".join(f"T{n},{n}\n" for n in range(1, 13)))
    assert main(["info", "t.csv", "--json"]) == 0
    assert [row["task"] for row in json.loads(capsys.readouterr().out)["last_rows"]] == ["T10", "T11", "T12"]
    assert main(["info", "t.csv"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()[-5:]] == ["T5", "...", "T10", "T11", "T12"]


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_no_command_fails_on_a_name_that_the_output_cannot_hold(monkeypatch, encoding):
    for words in ([*SOLVE, "--out", "ł.csv"], ["info", "t.csv"], ["check", "t.csv", "ł.csv", "--cycle-time", "20"]):
        monkeypatch.setattr(sys, "stdout", output := io.TextIOWrapper(io.BytesIO(), encoding))
        assert main(words) == 0
        output.flush()
        assert b"wa\\u0142" in output.buffer.getvalue()
    assert "łożysko" in Path("ł.csv").read_text("utf-8")


def test_the_file_is_written_before_anything_is_printed(monkeypatch):
    def fail(*_):
        raise OSError("the terminal is gone")

    monkeypatch.setattr(solve, "_show", fail)
    assert main([*SOLVE, "--out", "line.json"]) == 2
    assert json.loads(Path("line.json").read_text())["lines"]


@pytest.mark.parametrize("option", ["--precedences", "--demand"])
def test_out_does_not_overwrite_a_second_file(capsys, option):
    assert main([*SOLVE, option, "p.csv", "--out", "./p.csv"]) == 2
    assert "would overwrite" in capsys.readouterr().err


def test_a_line_file_may_have_merged_stations_but_no_error_cell(tmp_path, capsys):
    check = ["check", "t.csv", "t.xlsx", "--cycle-time", "20"]
    workbook(tmp_path, [["station", "task"], [1, "łożysko"], [None, "wał"]], merged=["A2:A3"])
    assert main(check) == 0
    workbook(tmp_path, [["line", "station", "task"], [1, 1, "łożysko"], ["=A2+1", 1, "wał"]])
    assert main(check) == 2
    assert "row 3: the line is a formula" in capsys.readouterr().err


def test_a_study_finds_the_precedences_beside_itself():
    Path("there").mkdir()
    Path("there/links.csv").write_text("from,to\nłożysko,wał\n", "cp1250")
    Path("there/s.yaml").write_text(
        "instances: [t.csv]\nalgorithms: [auto]\nproblem: {cycle_time: 20, precedences: links.csv, encoding: cp1250}\n"
    )
    Path("t.csv").write_text("task,time\nłożysko,12\nwał,7.5\n", "cp1250")
    (document,) = make_plan(load_study("there/s.yaml", ["budget.iterations=1"])).documents.values()
    assert document["tasks"][1]["after"] == ["łożysko"]
