"""A new rule needs only its module and a place in the list."""

import pickle
from dataclasses import dataclass

import pyarrow as pa
import pytest

import tsalbp
from tests.folders import make_folder
from tests.naive import instance_of
from tsalbp.model import problem as problems
from tsalbp.model.checker import InvalidLine, check
from tsalbp.model.rules import RULES
from tsalbp.model.rules.rule import Rule
from tsalbp.solvers import registry
from tsalbp.store.folder import parquet_bytes, read_parquet
from tsalbp.store.schema import RUNS


@dataclass(frozen=True)
class Alone:
    task: int


def applies(terms):
    return terms.instance.data_of(Alone) is not None


def faults(layout):
    task = layout.terms.instance.data_of(Alone).task
    if layout.station.count(layout.station[task]) > 1:
        yield f'task "{layout.names[task]}" is not alone'


@pytest.fixture
def problem(monkeypatch):
    monkeypatch.setattr(problems, "RULES", [*RULES, Rule(applies=applies, features={"alone": applies}, faults=faults)])
    return tsalbp.Problem(instance_of([1, 1], [1, 1], rule_data=(Alone(0),)), cycle_time=9)


def test_the_checker_holds_a_line_to_it(problem):
    assert check(problem, tsalbp.Placement([1, 2])).stations == 2
    with pytest.raises(InvalidLine, match='"a" is not alone'):
        check(problem, tsalbp.Placement([1, 1]))


def test_every_solver_refuses_it_by_itself(problem):
    assert [name for name in registry.names() if not registry.create(name).refuses(problem)] == []


def test_a_problem_still_travels_to_a_worker(problem):
    assert problem.features == {"alone"}
    assert pickle.loads(pickle.dumps(problem)).features == {"alone"}


def test_runs_stored_before_a_measure_existed_still_open_and_resume(tmp_path):
    keys = {"algorithms": ["macs"], "budget": {"iterations": 1}}
    (part,) = make_folder(tmp_path, **keys).glob("runs/part-*")
    older = pa.list_(pa.struct(field for field in RUNS.field("front").type.value_type if field.name != "tool_units"))
    table = read_parquet(part)
    part.write_bytes(parquet_bytes(table.set_column(RUNS.names.index("front"), "front", table["front"].cast(older))))
    assert tsalbp.open_results(tmp_path).runs["front"][0][0]["tool_units"] is None
    make_folder(tmp_path, lambda run: pytest.fail("it is stored already"), **keys)
    assert read_parquet(part).equals(table)
