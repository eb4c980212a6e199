"""Allowed stations, together, apart and zones: their files, their faults, and why no line exists."""

import json

import pytest
import yaml

import tsalbp
from tsalbp.cli.main import main
from tsalbp.instances.formats.document import from_document, to_document
from tsalbp.instances.generator import Generator
from tsalbp.model.checker import InvalidLine, check
from tsalbp.solvers import registry

LINE = """
cycle_time: 60
together: [[seal, glue]]
apart: [[weld, paint, test]]
tasks:
  - {name: seal, time: 30, stations: [1, 2], zone: under}
  - {name: glue, time: 20}
  - {name: weld, time: 10, zone: top}
  - {name: paint, time: 10, after: [weld]}
  - {name: test, time: 10, after: [paint], stations: [5, 6, 7, 9]}
"""


def instance_of(text=LINE, **changes):
    document = yaml.safe_load(text)
    for name, change in changes.items():
        task = next((task for task in document["tasks"] if task["name"] == name), None)
        (task.update(change) if task else document.update({name: change}))
    return from_document(document, "line")


def reason_for(instance, algorithm="auto", **limits):
    result = tsalbp.solve(tsalbp.Problem(instance, **limits), algorithm)
    assert result.status == "infeasible"
    return result.reason.partition(". No line")[0]


def test_the_checker_names_each_restriction_that_is_broken():
    with pytest.raises(InvalidLine) as error:
        check(tsalbp.Problem(instance_of()), tsalbp.Placement([3, 1, 3, 3, 4]))
    assert error.value.broken == [
        'task "seal" must be at station 1 or 2, but is at station 3',
        'task "test" must be at station 5 to 7 or 9, but is at station 4',
        'task "seal" must share a station with "glue", but they are at stations 1 and 3',
        'tasks "weld" and "paint" must be at different stations, but share station 3',
        'station 3 mixes the zones "under" (task "seal") and "top" (task "weld")',
    ]


@pytest.mark.parametrize("algorithm", ["auto", "beam", "cpsat"])
def test_stations_keep_their_numbers_and_empty_ones_count(algorithm):
    result = tsalbp.solve(tsalbp.Problem(instance_of()), algorithm)
    assert (result.status, result.lines[0].stations, result.lines[0].assignment[4]) == ("optimal", 5, 5)


def test_other_solvers_refuse_them():
    problem = tsalbp.Problem(instance_of())
    assert {name for name in registry.names() if not registry.create(name).refuses(problem)} == {
        "auto",
        "beam",
        "cpsat",
    }


def test_they_survive_being_stored():
    instance = instance_of()
    assert from_document(json.loads(json.dumps(to_document(instance))), "line") == instance


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"together": ["seal", "glue"]}, "a list of groups"),
        ({"together": [["seal", "gleu"]]}, 'Did you mean "glue"'),
        ({"apart": [["seal"]]}, "at least two tasks"),
        ({"apart": [["seal", "seal"]]}, "twice"),
        ({"seal": {"stations": []}}, "Leave the key out"),
        ({"seal": {"stations": [0]}}, "They count 1, 2, 3"),
        ({"seal": {"stations": [1.5]}}, "They count 1, 2, 3"),
        ({"seal": {"zone": ["a", "b"]}}, "one name"),
    ],
)
def test_a_senseless_one_is_refused(changes, words):
    with pytest.raises(tsalbp.InputError, match=words):
        instance_of(**changes)


@pytest.mark.parametrize(
    ("changes", "limits", "reason"),
    [
        (
            {"glue": {"time": 34}},
            {},
            '"seal" must share a station with "glue", and together they take 64, more than the cycle time of 60',
        ),
        (
            {"together": [["weld", "test"]], "apart": [["paint", "test"]]},
            {},
            '"weld" must share a station with "test"; "paint" and "test" must be at different stations; '
            '"weld" comes before "paint"; and "paint" comes before "test"',
        ),
        (
            {"glue": {"zone": "top"}},
            {},
            '"seal" must share a station with "glue"; "seal" needs a station in the zone "under"; '
            'and "glue" needs a station in the zone "top"',
        ),
        ({}, {"stations": 4}, '"test" must be at station 5 to 7 or 9, and the line may have 4 stations at most'),
    ],
)
def test_a_plain_conflict_is_named_without_the_rules_that_have_no_part_in_it(changes, limits, reason):
    assert reason_for(instance_of(**changes), **limits) == reason


@pytest.mark.parametrize("algorithm", ["auto", "cpsat"])
def test_so_is_one_that_takes_a_search(algorithm):
    assert reason_for(instance_of(test={"stations": [2]}), algorithm) == (
        '"weld", "paint" and "test" must be at different stations; "test" must be at station 2; '
        '"weld" comes before "paint"; and "paint" comes before "test"'
    )


def test_generate_writes_them_as_yaml(tmp_path):
    assert main(["generate", "--restricted", "0.2", "--out", str(tmp_path / "line.yaml")]) == 0
    assert len(tsalbp.Problem(tsalbp.load(tmp_path / "line.yaml")).features) == 4


@pytest.mark.parametrize("seed", range(1, 6))
def test_generated_restrictions_always_leave_a_line(seed):
    instance = from_document(Generator(tasks=30, seed=seed, restricted=0.5).document(), "line")
    problem = tsalbp.Problem(instance, minimize=[])
    assert problem.features == {"allowed stations", "tasks kept together", "tasks kept apart", "zones"}
    assert tsalbp.solve(problem).lines
