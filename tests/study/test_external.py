import subprocess
import sys

import psutil
import pytest

import tsalbp
from tests.campaign.harness import alive, until
from tsalbp.model.checker import InvalidLine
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


def test_what_a_program_has_started_ends_when_the_worker_and_its_children_are_killed(tmp_path):
    pid = tmp_path / "pid"
    command = program(SPAWN + "time.sleep(600)", pid).command
    code = "import tsalbp as t, tsalbp.study.external as e\n"
    code += f"t.solve(t.Problem(t.load('generated/n12-1')), e.External(command={command!r}), seconds=600)"
    with psutil.Popen([sys.executable, "-c", code], stdin=subprocess.DEVNULL) as worker:
        try:
            child = int(until(lambda: pid.exists() and pid.read_text()))
        finally:
            for process in [worker, *worker.children()]:
                process.kill()
    assert until(lambda: has_ended(child))
