"""What the libraries get wrong must not reach the user."""

import json

import pytest

import tsalbp
from tests.naive import VARIANTS, exact_front, front_of, instance_of, random_problem
from tests.soak import programs
from tsalbp import InputError, Placement, Problem
from tsalbp.cli.main import main
from tsalbp.model.numbers import UNLIMITED
from tsalbp.solvers.exact import cpsat, milp
from tsalbp.solvers.exact.descent import Answer
from tsalbp.solvers.exact.export import exported

pytestmark = pytest.mark.filterwarnings("ignore::tsalbp.model.errors.InputWarning")

SEVEN = Problem(instance_of([5, 4, 4, 3, 3, 3, 2], arcs=[(0, 6), (1, 2)]), stations=3)


@pytest.mark.parametrize(("name", "stations", "least"), [("first", 3, 26335), ("second", 6, 1272)])
def test_milp_is_right_where_highs_was_seen_to_be_wrong(shared, name, stations, least):
    result = tsalbp.solve(Problem(tsalbp.load(shared / f"inputs/proofs/{name}.json"), stations=stations), "milp")
    assert (result.status, result.lines[0].cycle_time) == ("optimal", least)


@pytest.mark.parametrize(
    "lie",
    [Answer(None, UNLIMITED), Answer(None, 10**6), Answer(Placement([3, 1, 1, 1, 1, 1, 1]), 24)],
    ids=["no line", "a high bound", "a broken line"],
)
def test_milp_is_right_whatever_highs_says(monkeypatch, lie):
    monkeypatch.setattr(milp, "_ask_highs", lambda *_: lie)
    result = tsalbp.solve(SEVEN, "milp")
    assert (result.status, front_of(SEVEN, result.lines)) == ("optimal", exact_front(SEVEN))


def test_a_bound_that_is_not_confirmed_proves_nothing(monkeypatch):
    monkeypatch.setattr(cpsat, "ask", lambda *_: Answer(None))
    problem = Problem(instance_of([5, 9, 5], arcs=[(0, 1), (1, 2)]), stations=2)
    result = tsalbp.solve(problem, "milp", iterations=5)
    assert (result.status, result.lines[0].cycle_time, result.lines[0].proven) == ("feasible", 14, False)


def test_cpsat_is_right_beyond_32_bits():
    times = ["10000000", "3333333.333333", "10000000.000001", "3333333.333333", "3333333.333333", "10000000.000001"]
    result = tsalbp.solve(Problem(instance_of(times, arcs=[(0, 4), (1, 5), (3, 2)])), "cpsat")
    assert (result.status, result.lines[-1].stations, result.lines[-1].cycle_time) == ("optimal", 4, 10000000.000001)


@pytest.mark.parametrize("name", ["cpsat", "milp", "auto"])
def test_the_least_area_may_take_many_stations_that_only_lend(name):
    problem = Problem(instance_of([1], [5]), cycle_time=1, space_limit=3, minimize="area")
    result = tsalbp.solve(problem, name)
    assert (result.status, result.lines[0].area) == ("optimal", 1)
    assert programs.optimum(exported(problem, "lp"), "lp") == 1


def test_squares_that_no_integer_holds_are_refused():
    problem = Problem(instance_of([1, 1], ["5000.000001", 1]), cycle_time=1, space_limit=2000, squared_sharing=True)
    with pytest.raises(InputError, match="too many digits to be squared"):
        tsalbp.solve(problem)


@pytest.mark.parametrize(
    "lie", [Answer(Placement([1, 1, 2, 2, 3, 3, 3]), 20), Answer(Placement([3, 1, 1, 1, 1, 1, 1]))]
)
def test_a_contradiction_is_one_error_and_no_result(monkeypatch, tmp_path, capsys, lie):
    tasks = [{"name": n, "time": int(t)} for n, t in zip("abcdefg", SEVEN.instance.times)]
    (tmp_path / "t.json").write_text(json.dumps({"tasks": [*tasks[:6], tasks[6] | {"after": "a"}]}))
    monkeypatch.setattr(cpsat, "ask", lambda *_: lie)
    assert main(["solve", str(tmp_path / "t.json"), "--stations", "3", "--algorithm", "cpsat"]) == 1
    out, err = capsys.readouterr()
    assert (out, len(err.splitlines())) == ("", 1)
    assert "another --algorithm" in err


@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_an_exported_program_keeps_every_digit(kind):
    problem = Problem(instance_of(["61.7284"] * 4), cycle_time="123.4567")
    text = exported(problem, kind)
    assert programs.optimum(text, kind) == 4
    assert "1234567" in text and "multiplied by 10000" in text


def test_a_third_library_reads_the_mps_file_too():
    from ortools.linear_solver.python import model_builder

    problem = random_problem(2, **VARIANTS["sharing-tools"])
    model, solver = model_builder.Model(), model_builder.Solver("scip")
    assert model.import_from_mps_string(exported(problem, "mps"))
    solver.solve(model)
    assert solver.objective_value == exact_front(problem)[0][0]


def test_noise_in_the_last_digit_of_cpsats_bound_proves_nothing():
    times, areas = [45, "90.0001", 0, 90], ["49.626", "60.9454", "75.5119", "79.1137"]
    limits = {"cycle_time": "225.00005", "stations": 3, "space_limit": "42.4214", "squared_sharing": True}
    problem = Problem(instance_of(times, areas, [(0, 2), (0, 3), (1, 3), (2, 3)]), **limits)
    result = tsalbp.solve(problem, "cpsat", seed=12805)
    assert (result.status, result.lines[0].shared_space) == ("optimal", 577.83211785)
