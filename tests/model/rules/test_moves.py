import json
from dataclasses import replace
from pathlib import Path

import pytest

import tsalbp
from tests.folders import make_folder
from tests.naive import instance_of
from tsalbp.cli.main import main
from tsalbp.instances.formats.document import to_document
from tsalbp.model.checker import InvalidLine, check
from tsalbp.model.rules.allowed import Allowed

INSTANCE = instance_of([5, 4, 3, 2, 1, 1], arcs=[(0, 5)])
TODAY = {"a": 1, "b": 1, "c": 1, "d": 2, "e": 3, "gone": 3}  # and f is new


def problem_of(**terms):
    return tsalbp.Problem(INSTANCE, from_line=TODAY, **terms)


@pytest.mark.parametrize("algorithm", ["auto", "beam", "cpsat"])
def test_the_front_of_moves_against_cycle_time_keeps_todays_stations(algorithm):
    result = tsalbp.solve(problem_of(minimize=["cycle_time", "moves"]), algorithm)
    assert result.status == "optimal" and result.problem.stations == 3
    assert [(line.moves, line.cycle_time) for line in result.lines] == [(2, 6), (1, 7), (0, 12)]


def test_the_fewest_moves_decide_between_equal_lines():
    (line,) = tsalbp.solve(problem_of(cycle_time=9)).lines
    assert (line.stations, line.moves, line.proven) == (2, 2, True)


def test_a_limit_on_moves_binds_the_solver_and_the_checker():
    assert tsalbp.solve(problem_of(minimize="cycle_time", max_moves=0)).lines[0].cycle_time == 12
    with pytest.raises(InvalidLine, match="moves 2 tasks, more than the 1 allowed"):
        check(problem_of(cycle_time=9, max_moves=1), tsalbp.Placement([1, 2, 3, 2, 3, 3]))


def test_too_few_moves_are_named_as_the_cause():
    result = tsalbp.solve(problem_of(cycle_time=6, max_moves=1))
    assert result.reason.startswith("the cycle time is 6, and at most 1 task may move.")


def test_a_limit_that_comes_from_today_is_named_as_such():
    instance = replace(INSTANCE, rule_data=(Allowed(0, (4,)),))
    result = tsalbp.solve(tsalbp.Problem(instance, from_line=TODAY, minimize="cycle_time"))
    assert "3 stations at most, as today (--stations allows more)" in result.reason


def test_a_line_can_be_todays():
    (first,) = tsalbp.solve(tsalbp.Problem(INSTANCE, cycle_time=8)).lines
    (again,) = tsalbp.solve(tsalbp.Problem(INSTANCE, cycle_time=8, from_line=first), seed=2).lines
    assert (again.moves, again.assignment) == (0, first.assignment)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"max_moves": 2}, "--from"),
        ({"minimize": "moves"}, "--from"),
        ({"from_line": {"x": 1}}, "none of the tasks"),
        ({"from_line": {"a": 0}}, "counted from 1"),
        ({"from_line": [1, 2]}, "a file's name, a Line, or a dict"),
        ({"from_line": TODAY, "max_moves": -1}, "negative"),
    ],
)
def test_senseless_terms_are_refused(terms, words):
    with pytest.raises(tsalbp.InputError, match=words):
        tsalbp.Problem(INSTANCE, cycle_time=9, **terms)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "toy.json").write_text(json.dumps(to_document(INSTANCE)))
    (tmp_path / "today.csv").write_text("task,station\n" + "".join(f"{task},{k}\n" for task, k in TODAY.items()))
    return ["toy.json", "--from", "today.csv", "--minimize", "cycle-time", "--max-moves", "1"]


@pytest.mark.filterwarnings("ignore::tsalbp.model.errors.InputWarning")
def test_solve_shows_before_and_after_and_check_reads_its_file(files, capsys):
    assert main(["solve", *files, "--out", "new.json"]) == 0
    printed = capsys.readouterr().out
    for words in (
        "Today: 3 stations, the busiest with a load of 12",
        "After: 3 stations, the busiest with a load of 7",
        '"a" from station 1',
    ):
        assert words in printed
    assert '"f" is new' in printed and 'Dropped from today\'s line: "gone"' in printed
    (line,) = json.loads(Path("new.json").read_text())["lines"]
    assert line["moves"] == 1 and line["moved"] == [{"task": "a", "from": 1, "to": line["assignment"]["a"]}]
    assert main(["check", "toy.json", "new.json"]) == 0
    assert main(["check", "toy.json", "new.json", "--max-moves", "0"]) == 3


@pytest.mark.filterwarnings("ignore::tsalbp.model.errors.InputWarning")
def test_a_study_stores_todays_line_and_reports_the_moves(files, tmp_path):
    problem = {"from_line": "today.csv", "minimize": ["cycle_time", "moves"]}
    folder = make_folder(tmp_path / "out", algorithms=["beam", "cpsat"], instances=["toy.json"], problem=problem)
    (tmp_path / "today.csv").unlink()
    results = tsalbp.open_results(folder)
    assert [line["moves"] for line in results.runs["front"][0]] == [2, 1, 0]
    assert main(["report", str(folder)]) == main(["show", str(folder), results.runs["run_id"][0]]) == 0
