import json
import shutil
from pathlib import Path

import polars as pl
import pytest

from tests.folders import stubs, study_of
from tsalbp import InputError, open_results
from tsalbp.model.errors import InputWarning
from tsalbp.model.settings import build
from tsalbp.report.writer import write_report
from tsalbp.solvers import registry
from tsalbp.store.folder import Folder
from tsalbp.study.planner import make_plan
from tsalbp.study.study import Study

VERSION_1 = Path(__file__).parents[1] / "fixtures/results-v1"
MATCHED = {"algorithms": ["macs", "macs-blind"], "seeds": 2, "stages": {"A": {}, "B": {"iterations_from": "A"}}}
PUMP = {"cycle_time": 9, "tasks": [{"name": "a", "time": 4, "area": 1.5}, {"name": "b", "time": 6, "area": 1}]}


def ids(**keys):
    return {run.id for run in make_plan(study_of(**{"algorithms": ["macs"]} | keys)).runs()}


def finished(plan, iterations):
    """Stage A as stored, given the iterations of each algorithm by seed."""
    return {run.id: ("done", iterations[run.series.recipe.name][run.seed - 1]) for run in plan.runs() if run.id}


def test_run_ids_never_change(tmp_path, monkeypatch):
    # New ids would orphan every stored run. Only a solver's revision may cause that.
    monkeypatch.setattr(registry.definition("macs")[0], "revision", 1)
    (tmp_path / "pump.json").write_text(json.dumps(PUMP))
    planned = ids(instances=[str(tmp_path / "pump.json")], algorithm={"macs": {"q0": 0.5, "ants": 3}})
    assert planned == {"5a42daf3fb15a94c9c29"}


def test_a_larger_or_reordered_grid_only_adds_runs():
    larger = ids(algorithms=["comp", "macs"], instances=["generated/n9-2", "generated/n12-1"], seeds=[3, 2, 1])
    assert ids(seeds=2) < larger and len(larger) == 12


def test_names_and_spelled_out_defaults_do_not_rename_a_run():
    assert ids() == ids(name="other", workers=3, instances=[{"name": "generated/n12-1", "label": "mine"}])
    assert ids() == ids(algorithms=["mine"], algorithm={"mine": {"base": "macs", "heuristic": True}})
    assert ids(instances=["generated/n12-1@200"]) == ids(problem={"cycle_time": 200.0})


@pytest.mark.parametrize(
    "change",
    [
        {"seeds": [2]},
        {"budget": {"seconds": 2}},
        {"stages": {"C": {}}},
        {"problem": {"cycle_time": 500}},
        {"generator": {"time_spread": 0.1}},
        {"algorithm": {"macs": {"ants": 3}}},
    ],
)
def test_whatever_alters_a_result_renames_its_run(change):
    assert ids().isdisjoint(ids(**change))


def test_both_twins_get_the_heuristic_ones_mean_iterations_and_keep_them():
    plan, frozen = make_plan(study_of(**MATCHED)), {}
    matched = plan.match_iterations(finished(plan, {"macs": [10, 11], "macs-blind": [50, 50]}), frozen)
    assert [series.budget.iterations for series in matched] == [11, 11]
    more = make_plan(study_of(**MATCHED | {"seeds": 3}))
    more.match_iterations(finished(more, {"macs": [10, 11, 99], "macs-blind": [50] * 3}), frozen)
    assert {run.id for run in plan.runs()} < {run.id for run in more.runs()}


def test_a_blind_colony_alone_gets_its_own_mean_and_at_least_one():
    plan = make_plan(study_of(**MATCHED | {"algorithms": ["macs-blind"]}))
    assert plan.match_iterations(finished(plan, {"macs-blind": [0, 0]}), {})[0].budget.iterations == 1


def test_a_failed_run_holds_back_the_runs_that_it_paces():
    plan = make_plan(study_of(**MATCHED))
    stored = finished(plan, {"macs": [5, 5], "macs-blind": [5, 5]}) | {plan.runs()[0].id: ("failed", None)}
    assert plan.match_iterations(stored, {}) == []


def test_a_deterministic_solver_runs_once():
    assert len(ids(**stubs("seeded", fixed=["once"]), seeds=4)) == 5


def test_two_instances_cannot_share_a_label():
    with pytest.raises(InputError, match="two different instances"):
        ids(instances=[{"name": f"generated/n9-{seed}", "label": "x"} for seed in (1, 2)])


def test_a_folder_of_format_1_opens_whole_and_reports(tmp_path):
    results = open_results(shutil.copytree(VERSION_1, tmp_path / "old"))
    assert results.runs["status"].to_list() == ["done"] * 16
    assert len(results.tables["indicators"]) == 16
    assert 'class="warning"' not in write_report(results).read_text()


def test_the_study_of_a_folder_of_format_1_plans_the_runs_that_it_holds(monkeypatch):
    folder, runs = Folder.existing(VERSION_1), pl.read_parquet(VERSION_1 / "runs/*.parquet")
    for solver in map(json.loads, runs["solver"].unique()):
        monkeypatch.setattr(registry.definition(solver["base"])[0], "revision", solver["revision"])
    plan = make_plan(build(Study, folder.manifest()["study"]))
    plan.match_iterations({}, folder.read("matched.json"))
    assert {run.id for run in plan.runs()} == set(runs["run_id"])


def test_an_algorithm_can_be_held_to_the_first_seeds():
    both = {"algorithms": ["macs", "comp"], "seeds": [7, 3, 5]}
    assert ids(**both, max_seeds={"comp": 1}) == ids(seeds=[7, 3, 5]) | ids(algorithms=["comp"], seeds=[7])
    with pytest.raises(InputError, match='Did you mean "comp"'):
        ids(**both, max_seeds={"cmop": 1})


def test_a_variant_that_misses_the_studys_change_to_its_base_gets_a_note():
    algorithm = {"macs": {"rho": 0.1}, "eager": {"base": "macs", "q0": 0.8}}
    with pytest.warns(InputWarning, match="Set algorithm.eager.rho too"):
        plan = make_plan(study_of(algorithms=["macs", "eager"], algorithm=algorithm))
    assert [series.recipe.solver.rho for series in plan.series] == [0.1, 0.2]
