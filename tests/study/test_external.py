import subprocess
import sys

import psutil
import pytest

import tsalbp
from tests.campaign.harness import alive, until
from tsalbp.model.checker import InvalidLine
from tsalbp.study import processes
from tsalbp.study.external import External

PRELUDE = """
import json, subprocess, sys, time
request = json.load(open(sys.argv[-1]))
names = [task["name"] for task in request["instance"]["tasks"]]
def say(assignment, **more):
    print(json.dumps({"lines": [{"assignment": assignment}], **more}), flush=True)
"""
SPAWN = """
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
open(sys.argv[1], "w").write(str(child.pid))
"""


@pytest.fixture(params=["posix", "as on Windows"], autouse=True)
def lacking(request, monkeypatch):
    """Takes away what Windows lacks, and gives the code that does so in another process.

    SIGKILL goes only from our module's sight: psutil needs it here, where on Windows it has other means.
    """
    if request.param == "posix":
        return ""
    monkeypatch.delattr("os.killpg")
    monkeypatch.setattr(processes, "signal", None)
    monkeypatch.setattr(processes, "_Group", None)
    return "import os, tsalbp.study.processes as p; del os.killpg; p.signal = p._Group = None\n"


@pytest.fixture
def problem():
    return tsalbp.Problem(tsalbp.Instance("pair", ("a", "b"), (3, 4), ((0, 1),)), cycle_time=5)


def program(code, *arguments, **options):
    return External(command=(sys.executable, "-c", PRELUDE + code, *map(str, arguments)), **options)


def has_ended(pid):
    try:
        return not alive(psutil.Process(pid))
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("assignment", ["[1, 2]", "{'b': 2, 'a': 1}"])
def test_a_program_gets_its_seed_and_may_answer_by_position_or_by_name(problem, assignment):
    solver = program(f"print('a banner'); say({assignment}, evaluations=request['seed'])")
    result = tsalbp.solve(problem, solver, seconds=100, seed=41)
    assert (result.lines[0].assignment, result.evaluations) == ((1, 2), 41)


def test_no_shell_reads_the_arguments(problem):
    solver = program("assert sys.argv[1] == '$HOME; *'; say([1, 2])", "$HOME; *")
    assert tsalbp.solve(problem, solver, seconds=100).lines


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("say([2, 1])", '"b"'),
        ("say({'a': 1})", "whole number"),
        ("print('{\"lines\": [3]}')", "must be an object"),
        ("print('hello')", "printed no JSON"),
        ("say([1, 2]); sys.exit('no licence')", "ended with code 1. no licence"),
        ("while True: print('x' * 10**6)", "printed more than 50 MB"),
    ],
)
def test_a_bad_answer_is_refused_with_its_reason(problem, code, message):
    with pytest.raises((InvalidLine, RuntimeError), match=message):
        tsalbp.solve(problem, program(code), seconds=100)


def test_a_late_program_is_killed_with_its_children_and_its_last_whole_answer_counts(problem, tmp_path):
    code = SPAWN + "say([1, 3]); say([1, 2]); print('{\"lines\": [', flush=True)\nwhile True: pass"
    result = tsalbp.solve(problem, program(code, tmp_path / "pid", grace_seconds=1.5), seconds=0.1, clock="cpu")
    assert result.lines[0].assignment == (1, 2)
    until(lambda: has_ended(int((tmp_path / "pid").read_text())))


def test_a_child_that_a_program_leaves_behind_is_killed(tmp_path):
    pid, leave = tmp_path / "pid", tmp_path / "leave"
    code = "import os, subprocess, sys, time" + SPAWN + "while not os.path.exists('leave'): time.sleep(0.01)"
    with processes.started([sys.executable, "-c", code, str(pid)], tmp_path) as running:
        child = int(until(lambda: pid.exists() and pid.read_text()))
        assert running.exit_code() is None
        leave.touch()
        until(lambda: running.exit_code() == 0)
        assert not has_ended(child)
    until(lambda: has_ended(child))


def test_a_program_runs_where_there_is_no_shell(problem, monkeypatch, tmp_path):
    monkeypatch.setattr(processes, "_SHELL", str(tmp_path / "sh"))
    monkeypatch.setattr(processes, "_Group", None)
    assert tsalbp.solve(problem, program("say([1, 2])"), seconds=100).lines


def test_what_a_program_has_started_ends_when_the_worker_is_killed(tmp_path, lacking):
    pid = tmp_path / "pid"
    command = program(SPAWN + "time.sleep(600)", pid).command
    code = lacking + "import tsalbp as t, tsalbp.study.external as e\n"
    code += f"t.solve(t.Problem(t.load('generated/n12-1')), e.External(command={command!r}), seconds=600)"
    with psutil.Popen([sys.executable, "-c", code], stdin=subprocess.DEVNULL) as worker:
        try:
            child = int(until(lambda: pid.exists() and pid.read_text()))
        finally:
            # On POSIX, Ray kills a worker's children too.
            for process in [worker, *([] if lacking else worker.children())]:
                process.kill()
    assert until(lambda: has_ended(child))
