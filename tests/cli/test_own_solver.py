"""Solving with a user's class, and what is shown when it fails."""

import json
from pathlib import Path

import polars as pl
import pytest

import tsalbp
from tsalbp.cli.main import main

MINE = """
from dataclasses import dataclass
from types import SimpleNamespace
from tsalbp import Solver, Step
import moves

@dataclass(frozen=True)
class Mine(Solver):
    fault: str = ""
    gap: int = 1

    def __post_init__(self):
        moves.fail(self.fault == "init")

    def start(self, problem, context):
        moves.fail(self.fault == "start", context.seed)
        if self.fault == "numba":
            import numba
            numba.njit(moves.untyped)(1)
        if self.fault == "exit":
            raise SystemExit(0)
        line = [1 + self.gap * task for task in range(len(problem.instance.tasks))]
        if self.fault != "nothing":
            return SimpleNamespace(advance=lambda _: Step(1, 1, [line], finished=True))
"""
MOVES = """def fail(wanted, seed=0):
    if wanted:
        raise OSError(f"\\x1b[1mno luck\\x1b[0m with {seed}")

def untyped(number):
    return number.colour
"""
SOLVE = ["solve", "generated/n5-1", "--algorithm", "mine.py:Mine", "--json", "--set"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE)
    Path("moves.py").write_text(MOVES)


def assert_theirs_alone(text, line=3):
    assert f'File "{Path("moves.py").resolve()}", line {line}' in text
    assert MOVES.splitlines()[line - 1].strip() in text
    assert not [word for word in ("\x1b", "user_code_", "loop.py", "importlib", "dispatcher.py") if word in text]


def test_solve_takes_a_class_of_several_files_and_its_parameters(capsys):
    assert main([*SOLVE, "gap=2"]) == 0
    assert json.loads(capsys.readouterr().out)["lines"][0]["stations"] == 9
    problem = tsalbp.Problem(tsalbp.load("generated/n5-1"))
    assert tsalbp.solve(problem, "mine.py:Mine", parameters={"gap": 3}).lines[0].stations == 13


@pytest.mark.parametrize(("fault", "code", "line"), [("init", 2, 3), ("start", 1, 3), ("numba", 1, 6)])
def test_an_error_shows_the_users_traceback(fault, code, line, capsys):
    assert main([*SOLVE, f"fault={fault}"]) == code
    assert_theirs_alone(capsys.readouterr().err, line)


def test_so_does_an_error_on_import(capsys):
    Path("moves.py").write_text(MOVES + "fail(True)\n")
    assert main([*SOLVE, "gap=1"]) == 2
    assert_theirs_alone(capsys.readouterr().err)


@pytest.mark.parametrize(("fault", "words"), [("exit", "SystemExit: 0"), ("nothing", "start must return an object")])
def test_a_solver_that_gives_no_answer_fails(fault, words, capsys):
    assert main([*SOLVE, f"fault={fault}"]) == 1
    assert words in capsys.readouterr().err


def test_a_study_shows_each_traceback_once_and_keeps_it(without_ray, capsys):
    study = {"algorithm": {"mine": {"_target_": "mine.py:Mine", "fault": "start"}}, "algorithms": ["mine"]}
    study |= {"instances": ["generated/n5-1"], "seeds": 3, "budget": {"iterations": 1}, "limits": {"retries": 0}}
    Path("study.yaml").write_text(json.dumps(study))
    for words, code in (("run study.yaml", 1), ("status results/study", 0)):
        assert main(words.split()) == code
        printed = "".join(capsys.readouterr())
        assert printed.count("Traceback") == 1 and "OSError: no luck with 2" in printed
        assert_theirs_alone(printed)
    for error in pl.read_csv("results/study/report/tables/failures.csv")["error"]:
        assert_theirs_alone(error)
    assert Path("results/study/report/index.html").read_text().count("Traceback") == 1
