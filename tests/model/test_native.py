"""NumPy's values are taken wherever a number or a list is."""

import json
from dataclasses import dataclass
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

import tsalbp
from tsalbp import InputError, Instance, Placement, Problem, Solver, Step
from tsalbp.instances.formats.document import to_document
from tsalbp.model.checker import InvalidLine, check
from tsalbp.model.errors import SolverError
from tsalbp.model.settings import build

CHAIN = Instance("chain", ("a", "b", "c"), (6, 4, 5), ((0, 1), (1, 2)))
PROBLEM = Problem(CHAIN, cycle_time=10)


def solved(advance):
    class Mine(Solver):
        def start(self, problem, context):
            return SimpleNamespace(advance=lambda _: advance(context))

    return tsalbp.solve(PROBLEM, Mine(), iterations=np.int8(1))


def test_an_instance_and_a_problem_of_arrays_equal_those_of_lists():
    areas = np.array([0.1, 0.2, 1], np.float32)
    instance = Instance("x", np.arange(3), np.array([6, 4, 5], np.uint8), np.array([[0, 1]]), areas, area=np.int64(2))
    plain = Instance("x", ("0", "1", "2"), (6, 4, 5), ((0, 1),), ("0.1", "0.2", 1), area=2)
    assert json.dumps(to_document(instance)) == json.dumps(to_document(plain))
    problem = Problem(
        instance, cycle_time=np.float32(10.1), stations=np.int64(3), minimize=np.array(["area"]), robust=np.False_
    )
    expected = Problem(plain, cycle_time=10.1, stations=3, minimize="area")
    assert json.dumps(problem.arguments()) == json.dumps(expected.arguments())
    assert problem.scaled.areas == (1, 2, 10)


@pytest.mark.parametrize("arcs", [np.array([0, 1]), np.array([[0, 1, 2]]), np.array([[0, 1.5]])])
def test_arcs_of_another_shape_are_refused(arcs):
    with pytest.raises(InputError, match="arcs must be"):
        Instance("x", "abc", [1, 2, 3], arcs)


@pytest.mark.parametrize("kind", [np.uint8, np.int64, np.float32, float])
def test_a_placement_takes_arrays_of_whole_numbers(kind):
    arrays = {"worker": np.ones(3, kind), "start": np.array([0, 6, 0], kind), "stations": kind(2)}
    line = check(Problem(CHAIN, cycle_time=10, max_workers=2), Placement(np.array([1, 1, 2], kind), **arrays))
    assert json.dumps([line.stations, line.assignment, line.start]) == "[2, [1, 1, 2], [0, 6, 0]]"


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        (np.array([1, 1.5, 2]), "not 1.5"),
        (np.array([1, np.nan, 2]), "not nan"),
        (np.ones((3, 3), int), "one line at a time"),
        ({1: 1, 2: 1, 3: 2}, "one list in file order"),
    ],
)
def test_what_is_no_assignment_is_an_invalid_line(assignment, message):
    with pytest.raises(InvalidLine, match=message):
        check(PROBLEM, Placement(assignment))


@pytest.mark.parametrize("make", [np.array, iter, lambda rows: map(Placement, rows), lambda rows: Placement(rows[1])])
def test_a_step_takes_its_lines_in_any_form(make):
    result = solved(lambda _: Step(np.int32(1), np.float64(2), make([[1, 2, 3], [1, 1, 2]])))
    assert result.lines[0].assignment == (1, 1, 2)
    assert json.loads(json.dumps(result.to_dict()))["evaluations"] == 2


def test_a_flat_array_is_not_taken_for_several_lines():
    with pytest.raises(SolverError, match="a row of stations for each line"):
        solved(lambda _: Step(1, 1, np.array([1, 1, 2])))


@pytest.mark.parametrize("make", [np.array, list])
def test_a_line_that_was_handed_in_does_not_change_with_its_array(make):
    def advance(context):
        stations = make([1, 1, 2])
        context.report(Placement(stations))
        stations[:] = [0, 0, 0]
        return Step(1, 1)

    assert solved(advance).lines[0].assignment == (1, 1, 2)


def test_arguments_of_numpy_give_the_same_run():
    problem = Problem(tsalbp.load("generated/n12-1"))
    given = {"ants": np.int64(4), "rho": np.float32(0.1), "heuristic": np.False_}
    first = tsalbp.solve(problem, "macs", iterations=np.int64(3), seed=np.uint8(200), parameters=given)
    second = tsalbp.solve(
        problem, "macs", iterations=3, seed=200, parameters={"ants": 4, "rho": 0.1, "heuristic": False}
    )
    assert (first.lines, first.evaluations) == (second.lines, second.evaluations)


def test_an_array_becomes_a_list_unless_the_parameter_is_an_array():
    @dataclass
    class Weights:
        listed: tuple[int, ...]
        kept: np.ndarray | None

    weights = build(Weights, {"listed": np.arange(2), "kept": np.arange(2)})
    assert json.dumps(weights.listed) == "[0, 1]" and isinstance(weights.kept, np.ndarray)


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"times": [Fraction(-5), Fraction(3)]}, "cannot be negative"),
        ({"times": [1, 2], "tools": [("saw", 1), ("drill", 1)], "needs": [[-1], [1]]}, "a tool outside"),
    ],
)
def test_an_instance_made_in_python_is_checked_like_a_file(fields, complaint):
    with pytest.raises(tsalbp.InputError, match=complaint):
        tsalbp.Instance("pair", "ab", **fields)


@pytest.mark.parametrize("key", ["iterations", "evaluations", "seed", "threads"])
def test_a_count_must_be_whole(key):
    problem = tsalbp.Problem(tsalbp.Instance("pair", "ab", [1, 2]), cycle_time=3)
    with pytest.raises(tsalbp.InputError, match=key):
        tsalbp.solve(problem, "greedy", **{key: 2.5})
