"""The other readings of the papers, and what the studies do with them."""

import csv

import polars as pl
import pytest

import tsalbp
from tests.folders import folder_with, found, make_folder
from tests.naive import instance_of
from tsalbp.model.checker import check
from tsalbp.solvers.evolution.manned import _fewest_stations
from tsalbp.study import pacing

GOOD = [(2, 20), (4, 10)]
FACTORS = b"algorithm,instance,factor\na-blind,generated/n12-1,2.55\n"


@pytest.fixture
def factors(monkeypatch):
    monkeypatch.setattr(pacing, "published", lambda name, key: FACTORS)
    pacing._factors.cache_clear()
    yield {"A": {}, "B": {"iterations_from": "A", "iteration_factors": "made_up"}}
    pacing._factors.cache_clear()


def test_a_table_multiplies_the_iterations_of_those_that_it_lists(tmp_path, factors, without_ray):
    folder = folder_with(tmp_path, {"a": GOOD, "a-blind": GOOD}, stages=factors)
    runs = tsalbp.open_results(folder).runs.filter(stage="B")
    assert dict(runs.select("algorithm", pl.col("budget").struct.field("iterations")).rows()) == {
        "a": 10,
        "a-blind": 26,
    }
    assert tsalbp.run(folder, report=False, trust=True).runs.filter(stage="B").equals(runs)


def test_an_instance_that_the_table_lacks_is_refused(tmp_path, factors):
    with pytest.raises(tsalbp.InputError, match="no factor for a-blind on generated/n12-2"):
        folder_with(tmp_path, {"a": GOOD, "a-blind": GOOD}, stages=factors, instances=["generated/n12-2"])


def test_the_ant_systems_third_variant_is_the_better_line_and_the_summed_time(tmp_path):
    def answer(run):
        wins = (run.series.recipe.name == "d") == run.series.case.label.endswith("1")
        return found(run, [(3,) if wins else (4,)], seconds=2.0)

    directions = {
        "d": {"base": "ant-system", "direction": "forward"},
        "r": {"base": "ant-system", "direction": "reversed"},
    }
    keys = {"instances": ["generated/n12-1..2"], "problem": {"minimize": ["stations"]}}
    make_folder(
        tmp_path, answer, algorithms=["d", "r"], algorithm=directions, analysis={"published": ["ant_system"]}, **keys
    )
    rows = tsalbp.open_results(tmp_path).tables["optima"]["algorithm", "reached", "mean_seconds"].rows()
    assert rows == [("d", 1, 2), ("r", 1, 2), ("better of d and r", 2, 4)]


def test_the_bound_of_table_3_is_the_best_line_with_one_worker(shared, monkeypatch):
    monkeypatch.setenv("TSALBP_DATA", str(shared / "data"))
    for row in csv.DictReader((shared / "reference/paper_manned_worker_bounds.csv").read_text().splitlines()):
        problem = tsalbp.Problem(tsalbp.load(f"scholl/{row['graph']}@{row['cycle_time']}", areas="none"), max_workers=2)
        assert _fewest_stations(problem) == int(row["worker_bound"])


def test_under_that_bound_a_nearly_full_line_keeps_its_second_workers():
    problem = tsalbp.Problem(instance_of([6] * 5), cycle_time=10, max_workers=2)
    lines = [tsalbp.solve(problem, "manned-ga", parameters={"worker_bound": w}).lines[0] for w in ("total", "line")]
    assert [line.stations for line in lines] == [5, 3]


@pytest.mark.parametrize(
    ("algorithm", "reading"),
    [("manned-ga", {"rates": "shares"}), ("manned-ga", {"shuffle_pool": True}), ("comp", {"elite_by": "product"})],
)
def test_a_reading_changes_the_search(algorithm, reading):
    workers = {"max_workers": 2, "area": 6} if algorithm == "manned-ga" else {}
    problem = tsalbp.Problem(tsalbp.load("generated/n60-1"), **workers)

    def course(parameters):
        results = (
            tsalbp.solve(problem, algorithm, iterations=150, seed=seed, parameters=parameters) for seed in (1, 2, 3)
        )
        return [[line.assignment for line in result.lines] for result in results]

    assert course(reading) != course({})


def test_the_published_17_of_the_nissan_line_is_for_one_worker_in_older_folders_too(tmp_path):
    (line := tmp_path / "line.yaml").write_text("{name: ntigen/P2, tasks: [{name: a, time: 1}]}")
    keys = {"problem": {"max_workers": 2}, "analysis": {"published": ["manned_nissan"]}}
    folder = folder_with(tmp_path / "out", {"a": [(11, 18)]}, instances=[f"{line}@180"], **keys)
    for _ in range(2):
        row = tsalbp.open_results(folder).tables["manned_nissan"]
        assert row["published_single_stations", "published_stations", "verdict"].rows() == [(17, None, None)]
        older = "cycle_time,area,single_manned_stations,ga_workers,ga_stations\n125,4,,24,22\n180,4,20,,20\n180,,,,17\n"
        (folder / "published/manned_nissan.csv").write_text(older)


def test_a_line_tells_the_area_of_its_tools_and_the_size_of_its_overloads():
    more = {"tools": [("press", 0.5)], "needs": [[0], [0]], "plans": [("x", [11, 12]), ("y", [5, 5])]}
    problem = tsalbp.Problem(instance_of([5, 5], [1, 1], **more), cycle_time=10)
    line = check(problem, tsalbp.Placement([1, 2]))
    result = tsalbp.Result(problem=problem, status="feasible", lines=(line,), iterations=1, evaluations=1, seconds=0)
    (told,) = result.to_dict()["lines"]
    assert (told["tool_area"], told["usual_overload"], told["largest_overload"]) == pytest.approx((1, 0.15, 0.2))
