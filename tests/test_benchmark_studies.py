"""The studies that measure quality, and the reference values that they are measured against."""

import csv
from hashlib import sha256
from pathlib import Path

import polars as pl
import pytest

import tsalbp
from tests.folders import folder_with, found, make_folder
from tsalbp import reference
from tsalbp.reference.kept import FRONTS, packaged
from tsalbp.reference.known import known
from tsalbp.study.config import load_study
from tsalbp.study.planner import make_plan

REFERENCE = Path(reference.__file__).parent


@pytest.fixture
def data(shared, monkeypatch):
    monkeypatch.setenv("TSALBP_DATA", str(shared / "data"))


def series_of(study, *overrides):
    return make_plan(load_study(study, overrides)).series


@pytest.mark.parametrize(
    ("study", "overrides", "problems"),
    [
        ("salbp-1", [], 269),
        ("salbp-2", [], 302),
        ("tsalbp-1", [], 269),
        ("rivals", ["algorithm.cabs._target_=null", "algorithm.cabs.base=beam"], 30),
        ("otto-100", [], 525),
        ("otto-1000", ["instances=[otto/n1000-7]"], 1),
        ("sharing-bounds", ["stages.unshared=null", "stages.shared=null", "stages.shared-beam=null"], 434),
    ],
)
def test_each_problem_has_a_best_known_value_and_bound(data, study, overrides, problems):
    cases = {series.case.id: series.case for series in series_of(study, *overrides)}
    assert len(cases) == problems
    for case in cases.values():
        (point,), (objective,) = case.facts["best_known"], case.problem.minimize
        assert point["bound"] <= point[objective]
        assert point["proven"] == (point["bound"] == point[objective])


def test_two_workers_meets_each_published_pair_in_each_stage(data):
    plan = make_plan(load_study("two-workers"))
    tables = [pl.read_csv(table).with_columns(graph="scholl/" + pl.col("graph")) for table in plan.published.values()]
    published = set(pl.concat(tables, how="diagonal_relaxed")["graph", "cycle_time", "area"].rows())
    for stage in plan.study.stages:
        problems = [series.case.problem for series in plan.series if series.stage == stage]
        assert {(p.instance.name, p.cycle_time, p.area and float(p.area)) for p in problems} == published
    assert len(published) == 80


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("otto/n20-1@900", {"minimize": ["stations"]}),
        ("otto/n20-1", {"minimize": ["stations"], "area": 1000}),
        ("scholl/BUXEY", {"minimize": ["cycle_time"], "stations": 7, "area": 50}),
        ("scholl/BUXEY@27", {"area": 28, "space_limit": 3}),
        ("scholl/BUXEY@27", {"area": 27, "space_limit": 3, "squared_sharing": True}),
    ],
)
def test_a_changed_problem_has_no_best_known_value(data, name, options):
    problem = tsalbp.Problem(tsalbp.load(name), **options)
    assert "best_known" not in known(problem.instance.name, problem)


def test_runs_that_stop_at_the_optimum_keep_their_ids(data):
    def digest(*arguments):
        ids = [run.id for series in series_of(*arguments, "algorithms=[greedy]") for run in series.runs()]
        return sha256(repr(ids).encode()).hexdigest()[:12]

    assert digest("ant-system") == "9dac8a257169"
    assert digest("space-sharing", "stop_at_optimum=true") == "b127f6128d26"
    assert series_of("otto-100", "instances=[otto/n100-1]", "stop_at_optimum=true")[0].target is None


def test_lines_and_bounds_are_set_against_the_best_known(data, tmp_path):
    """Scholl bounds these cycle times by 84 to 87, 84 to 85, 66 to 67 and 63 to 65."""
    answers = {18: (86, 84), 19: (85, 85), 23: (69, 60), 27: (62, 62)}

    def answer(run):
        value, bound = answers[run.series.case.problem.stations]
        return found(run, [(value,)], front=[{"cycle_time": value, "proven": False, "bounds": {"cycle_time": bound}}])

    instances = [{"name": "scholl/WEE-MAG", "stations": list(answers), "areas": "none"}]
    (row,) = tsalbp.open_results(folder_with(tmp_path, {"a": answer}, instances=instances)).tables["optima"].to_dicts()
    expected = {"reached": 3, "better": 2, "total": 302, "total_against": 304, "total_gap": 11, "without_gap": 2}
    expected |= {"weaker_bounds": 2, "contradictions": 1, "same_tie_breaks": None}
    assert {name: row[name] for name in expected} == expected


def test_cpsat_finds_the_known_stations_and_shared_space(data, tmp_path):
    problem = {"area": "cycle-time", "space_ratio": 0.2}
    keys = {"instances": ["scholl/ROSZIEG@14"], "problem": problem, "budget": {"seconds": 60}}
    optima = tsalbp.open_results(make_folder(tmp_path, algorithms=["cpsat"], **keys)).tables["optima"]
    assert optima["against", "reached", "same_tie_breaks", "total_gap"].rows() == [("the optimum", 1, 1, 0)]


def test_cabs_proves_the_optimum_that_cpsat_proves(tmp_path):
    pytest.importorskip("didppy")
    instances = [{"name": "generated/n12-1", "area": 3}, "generated/n12-2"]
    cabs = {"_target_": f"{load_study('rivals').home}/solvers/cabs.py:Cabs"}
    keys = {"instances": instances, "problem": {"minimize": ["stations"]}, "budget": {"seconds": 60}}
    folder = make_folder(tmp_path, algorithms=["cabs", "cpsat"], algorithm={"cabs": cabs}, **keys)
    assert tsalbp.open_results(folder).tables["optima"]["reached", "proven"].rows() == [(2, 2), (2, 2)]


def test_the_kept_fronts_match_or_better_those_of_the_other_program():
    rows = list(csv.DictReader((REFERENCE / "cpp_beam_fronts.csv").read_text().splitlines()))
    assert len(rows) == 85
    for row in rows:
        (lines,) = (lines for name, lines in packaged(FRONTS).items() if name.startswith(row["instance"]))
        assert any(line["stations"] <= int(row["stations"]) and line["area"] <= float(row["area"]) for line in lines)
