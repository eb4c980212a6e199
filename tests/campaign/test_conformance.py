from contextlib import contextmanager
from pathlib import Path
from unittest.mock import Mock

import pytest

from tsalbp.campaign.conformance import process, trials
from tsalbp.campaign.conformance.findings import Breach
from tsalbp.campaign.conformance.problems import problems_for
from tsalbp.campaign.conformance.watch import Spent
from tsalbp.cli.main import main
from tsalbp.solvers import registry
from tsalbp.solvers.contract import PUBLISHED_FEATURES
from tsalbp.study.recipes import solver_named

FILE = Path(__file__).with_name("breaching.py")


class Stopwatch:
    """Says that every call took the same."""

    def __init__(self, **spent):
        self.spent = Spent(**spent)

    @contextmanager
    def call(self, loads=False):
        yield self.spent


def breaches(algorithm, **spent):
    found = []
    trials.Trials(solver_named(algorithm, {}), Stopwatch(**spent), found.append).run()
    return [each.rule for each in found if isinstance(each, Breach)]


@pytest.mark.parametrize(
    ("name", "rule"),
    [
        ("InFileOrder", "Invalid line"),
        ("Boastful", "Invalid line"),
        ("Unseeded", "Not repeatable"),
        ("DrawsPerCall", "Depends on how iterations are split"),
        ("Seeded", "Not deterministic"),
        ("Overcounts", "Too many evaluations"),
        ("Undercounts", "Too few evaluations"),
        ("Misspelt", "Unknown feature"),
        ("Overruns", "Improper step"),
        ("Undecorated", "Parameters"),
        ("Choosy", "Takes no problem"),
        ("Barren", "No line"),
        ("Raises", "Error"),
    ],
)
def test_each_fault_is_told_once_and_alone(name, rule):
    assert breaches(f"{FILE}:{name}") == [rule]


@pytest.mark.parametrize("name", [f"{FILE}:Good", "greedy", "macs", "nsga2"])
def test_a_sound_solver_passes(name):
    assert breaches(name) == []


@pytest.mark.parametrize(
    ("name", "spent", "rules"),
    [
        ("Good", {"cpu": 1, "wall": 1}, ["Long steps"]),
        ("Good", {"cpu": 0, "wall": 1.5}, ["Long steps"]),
        ("Good", {"cpu": 0.2, "wall": 5}, []),  # a busy machine
        ("OnItsClock", {"cpu": 0.3, "wall": 0.3}, []),
        ("OnItsClock", {"cpu": 1, "wall": 1}, ["Ignores the clock"]),
    ],
)
def test_steps_are_judged_by_the_time_that_is_their_own(name, spent, rules):
    assert breaches(f"{FILE}:{name}", **spent) == rules


def test_the_problems_cover_what_a_solver_takes():
    problems = problems_for(registry.create("auto"))
    assert set().union(*(problem.features for problem in problems)) == PUBLISHED_FEATURES
    assert {(), ("cycle_time",), ("stations", "area", "r3"), ("workers",)} <= {each.minimize for each in problems}


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("Rehearsed", 0, "keeps the contract"),
        ("Seedless", 0, "two seeds always gave the same lines"),
        ("Compiles", 1, "Declare `compiled = True`"),
        ("Crashes", 1, "(Segmentation fault)"),
        ("Absent", 2, "has no subclass"),
    ],
)
def test_the_command(name, code, words, capsys):
    assert main(["check-solver", f"{FILE}:{name}"]) == code
    assert words in "".join(capsys.readouterr())


def test_a_solver_that_hangs_is_ended(monkeypatch):
    monkeypatch.setattr(process, "HANG_SECONDS", 3)
    *_, breach = process.check_solver(f"{FILE}:Hangs", {})
    assert breach.rule == "Hangs" and breach.traceback.endswith("in order")


def test_a_crash_as_windows_tells_it_is_a_breach(tmp_path):
    assert not list(process._received(Mock(poll=Mock(side_effect=BrokenPipeError)), Mock()))
    (tmp_path / "words").write_text("Windows fatal exception: access violation\n")
    assert "(access violation)" in str(process._death(tmp_path / "words", "", 3))
