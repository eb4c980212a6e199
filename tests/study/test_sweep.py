import pytest

from tests.folders import study_of
from tsalbp import InputError
from tsalbp.campaign.records import plan_table
from tsalbp.study.config import load_study
from tsalbp.study.planner import make_plan


def series(sweep, **keys):
    return make_plan(study_of(**{"algorithms": ["macs"], "sweep": sweep} | keys)).series


def test_keys_of_problem_generator_and_algorithm_multiply_and_take_effect():
    made = series({"cycle_time": [200, 300], "generator": {"tasks": [5, 6]}, "algorithm.macs.q0": [0.1, 0.9]})
    used = [(s.case.problem.cycle_time, len(s.case.problem.instance.tasks), s.recipe.solver.q0) for s in made]
    assert used == [(s.swept["cycle_time"], s.swept["tasks"], s.swept["q0"]) for s in made]
    assert len(set(used)) == 8


def test_an_algorithm_without_the_key_runs_once():
    made = series({"colonies": [2, 3]}, algorithms=["bic-1", "macs"])
    assert [(s.recipe.name, s.swept.get("colonies")) for s in made] == [("bic-1", 2), ("bic-1", 3), ("macs", None)]


def test_a_repeated_value_counts_once():
    assert len(series({"cycle_time": [200, 200.0], "q0": [1, 1.0]})) == 1


def test_a_swept_cycle_time_replaces_that_in_the_name():
    made = series({"cycle_time": [None, 300]}, instances=["generated/n12-1@200"])
    assert [s.case.problem.cycle_time for s in made] == [200, 300]


def test_swept_values_are_typed_columns_apart_from_the_runs_own():
    overrides = ["sweep.generator.seed=[7,8]", "sweep.q0=[0,0.5]", "sweep.heuristic=[true]", "algorithms=[macs]"]
    table = plan_table(make_plan(load_study("demo", [*overrides, "instances=[generated/n9]", "seeds=1"])))
    assert [str(table[name].type) for name in ("generator_seed", "q0", "heuristic")] == ["int64", "double", "bool"]
    assert set(table["seed"].to_pylist()) == {1}


@pytest.mark.parametrize(
    ("sweep", "cause"),
    [
        ({"cycletime": [1]}, "problem.cycle_time"),
        ({"seed": [1]}, "generator.seed or tools.seed"),
        ({"q0": 0.5}, "must be a list"),
        ({"q0": [0.5, 7]}, "from 0 to 1"),
        ({"q0": list(range(200)), "ants": list(range(200)), "beta": list(range(200))}, "combinations"),
    ],
)
def test_a_bad_sweep_is_refused_with_its_cause(sweep, cause):
    with pytest.raises(InputError, match=cause):
        series(sweep)


def test_a_generator_key_needs_a_generated_instance(tmp_path):
    (tmp_path / "a.yaml").write_text("{cycle_time: 5, tasks: [{name: a, time: 1, area: 1}]}")
    with pytest.raises(InputError, match="needs a generated instance"):
        series({"tasks": [5, 6]}, instances=[str(tmp_path / "a.yaml")])


def test_a_sweep_of_one_algorithm_wins_over_that_of_all():
    made = series({"algorithm.macs.rho": [0.3, 0.4], "rho": [0.1, 0.2]}, algorithms=["macs", "moaq"])
    assert [(s.recipe.name, s.recipe.solver.rho) for s in made] == [
        ("macs", 0.3),
        ("macs", 0.4),
        ("moaq", 0.1),
        ("moaq", 0.2),
    ]
