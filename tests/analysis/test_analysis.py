from math import inf

import polars as pl
import pytest

from tests.folders import FAILED, folder_with, found, said
from tsalbp import InputError, open_results

SIX = [f"generated/n12-{seed}" for seed in range(1, 7)]
GOOD, POOR = [(2, 20), (4, 10)], [(3, 20), (4, 15)]


def column(results, table, name):
    return dict(results.tables[table]["algorithm", name].rows())


def test_indicators_match_a_case_worked_by_hand(tmp_path):
    results = open_results(folder_with(tmp_path, {"good": GOOD, "poor": POOR}))
    # The reference point is (9, 41), so the volumes are 7 * 21 + 5 * 10 and 6 * 21 + 5 * 5.
    scores = results.tables["indicators"]["algorithm", "hypervolume", "epsilon", "coverage", "reached"].rows()
    assert scores == [("good", 1, 1, 1, 1), ("poor", pytest.approx(151 / 197), 1.5, 0, 0)]
    assert results.tables["reference_fronts"]["stations", "area"].rows() == GOOD
    assert column(results, "ranks", "mean_rank") == {"good": 1, "poor": 2}


def test_extreme_points_are_worth_something(tmp_path):
    results = open_results(folder_with(tmp_path, {"left": GOOD[:1], "right": GOOD[1:]}))
    assert column(results, "ranks", "hypervolume") == pytest.approx({"left": 147 / 197, "right": 155 / 197})


def test_one_point_tied_by_every_run_spreads_no_nan(tmp_path):
    results = open_results(folder_with(tmp_path, {name: [(3, 7)] for name in "abc"}, seeds=15, instances=SIX))
    assert results.tables["ranks"]["hypervolume", "epsilon", "mean_rank"].unique().rows() == [(1, 1, 2)]
    assert results.tables["wilcoxon"]["p", "p_holm", "verdict"].unique().rows() == [(1, 1, "no difference")]
    assert set(results.tables["friedman"]["p"]) == {1}
    assert "share the lead" in said(results)


@pytest.mark.parametrize(("wins", "p", "verdict"), [(4, 0.125, "no difference"), (6, 0.03125, "better")])
def test_draws_add_no_significance_and_too_few_pairs_are_flagged(tmp_path, wins, p, verdict):
    fronts = {"a": GOOD, "b": lambda run: POOR if run.seed <= wins else GOOD}
    results = open_results(folder_with(tmp_path, fronts, seeds=20))
    tests = results.tables["wilcoxon"].filter(algorithm="a")
    assert tests["pairs", "p", "verdict", "too_few"].rows() == [(20, p, verdict, wins < 6)] * 3


def test_the_findings_name_the_best_hypervolume_even_if_another_ranks_first(tmp_path):
    fronts = {"wide": [(3, 10)], "near": [(2, 12)], "last": [(2, 41), (20, 13)]}
    text = said(open_results(folder_with(tmp_path, fronts), "analysis.reference_rule=worst"))
    assert text.startswith("wide has the best") and "near ranks first" in text


def test_a_run_without_a_line_loses_on_every_indicator(tmp_path):
    results = open_results(folder_with(tmp_path, {"a": GOOD, "b": [], "c": []}, seeds=6))
    assert results.tables["ranks"]["hypervolume", "epsilon", "coverage"].rows() == [(1, 1, 1), (0, inf, 0), (0, inf, 0)]
    tests = results.tables["wilcoxon"].filter(algorithm="b")
    assert tests["versus", "verdict"].unique().sort("versus").rows() == [("a", "worse"), ("c", "no difference")]
    assert "12 runs found no line" in said(results)


def test_failed_and_missing_runs_are_counted_and_left_out_of_the_pairs(tmp_path):
    fronts = {"a": GOOD, "b": lambda run: {1: FAILED, 2: None}.get(run.seed, POOR), "c": FAILED}
    results = open_results(folder_with(tmp_path, fronts, seeds=5))
    assert column(results, "ranks", "runs") == {"a": 5, "b": 3}
    assert set(results.tables["wilcoxon"]["pairs"]) == {3}
    assert "lacks 7 of 15 runs (6 failed, 1 not run)" in said(results)
    assert (len(results.runs), len(results.tables["failures"])) == (14, 6)


def test_one_objective_is_judged_by_its_distance_to_the_best(tmp_path):
    fronts = {"a": [(4,)], "b": lambda run: [(5,)] if run.seed == 1 else [(4,)], "c": []}
    results = open_results(folder_with(tmp_path, fronts, seeds=2, problem={"minimize": "stations"}))
    optima = results.tables["optima"]["algorithm", "reached", "without_line", "mean_deviation_percent"]
    assert optima.rows() == [("a", 1, 0, 0), ("b", 0.5, 0, 12.5), ("c", 0, 1, None)]
    assert column(results, "ranks", "epsilon") == {"a": 1, "b": 1.125, "c": inf}


def test_three_objectives_give_volumes(tmp_path):
    fronts, problem = {"a": [(2, 100, 10)], "b": [(3, 110, 20)]}, {"minimize": "stations,cycle-time,area"}
    results = open_results(folder_with(tmp_path, fronts, problem=problem))
    assert column(results, "ranks", "hypervolume") == pytest.approx({"a": 1, "b": (2 * 91 * 0.01) / (3 * 101 * 10.01)})


def test_a_study_that_minimises_nothing_says_how_many_runs_found_a_line(tmp_path):
    results = open_results(folder_with(tmp_path, {"a": [()], "b": []}, problem={"minimize": "none"}))
    assert "A line was found by 1 of 2 runs" in said(results)


def test_a_deterministic_run_meets_every_seed(tmp_path):
    fronts = {"once": GOOD, "also": POOR, "seeded": lambda run: POOR if run.seed < 9 else GOOD}
    results = open_results(folder_with(tmp_path, fronts, fixed=["once", "also"], seeds=[5, 7, 9]))
    assert column(results, "ranks", "runs") == {"once": 1, "also": 1, "seeded": 3}
    assert column(results, "ranks", "coverage")["once"] == pytest.approx(5 / 6)
    tests = results.tables["wilcoxon"].filter(algorithm="once", indicator="epsilon")
    # Two deterministic solvers have one result each, however many seeds the others have.
    assert dict(tests["versus", "pairs"].rows()) == {"seeded": 3, "also": 1}


def test_runs_can_be_judged_as_they_stood_earlier(tmp_path):
    fronts = {"late": lambda run: found(run, [(5, 30), (4, 25), *GOOD], at=[0.1, 0.2, 0.8, 0.9]), "steady": POOR}
    folder = folder_with(tmp_path, fronts)

    def front(*overrides):
        return open_results(folder, *overrides).tables["reference_fronts"]["stations", "area"].rows()

    assert (front(), front("analysis.seconds=0.5"), front("analysis.seconds=0.3")) == (GOOD, POOR, [(4, 25)])
    assert open_results(folder, "analysis.seconds=0.01").tables["indicators"].is_empty()
    curve = open_results(folder).tables["anytime"].filter(algorithm="late")["hypervolume"]
    assert curve.is_sorted() and (curve[0], curve[-1]) == (0, 1)


def test_a_reference_point_that_cuts_points_off_is_reported(tmp_path):
    results = open_results(folder_with(tmp_path, {"a": GOOD, "b": POOR}), "analysis.reference_point.area=5")
    assert results.tables["indicators"]["hypervolume"].count() == 0
    assert "leaves 4 points out" in said(results)


@pytest.mark.parametrize("override", ["analysis.thetta=1", "analysis.theta=2", "theta", "analysis.pairs=["])
def test_a_bad_analysis_override_is_refused(tmp_path, override):
    with pytest.raises(InputError, match=r"thet|YAML"):
        open_results(folder_with(tmp_path, {"a": GOOD}), override)


@pytest.mark.parametrize(
    ("key", "minimize"),
    [("area", "stations"), ("stations", "area"), ("cycle_time", "stations"), ("tasks", "area"), ("area", "area")],
)
def test_a_swept_limit_stays_apart_from_the_measure_of_its_name(tmp_path, key, minimize):
    fronts = {"a": lambda run: [(run.series.swept[key] // 100,)], "b": [(4,)]}
    results = open_results(folder_with(tmp_path, fronts, sweep={key: [200, 100]}, problem={"minimize": minimize}))
    assert results.tables[f"sweep_{key}"].filter(algorithm="a")[key, f"least_{minimize}"].rows() == [(100, 1), (200, 2)]
    assert column(results, "optima", "mean_excess") == {"a": 0, "b": 2.5}
    assert f"generated/n12-1 {key}=100" in results.tables["reference_fronts"]["instance"]


def test_each_value_of_an_algorithms_key_competes_even_if_it_is_named_like_an_indicator(tmp_path):
    fronts = {"a": lambda run: GOOD if run.series.recipe.solver.epsilon else POOR}
    results = open_results(folder_with(tmp_path, fronts, sweep={"epsilon": [0, 0.5]}))
    assert column(results, "ranks", "epsilon") == {"a algorithm_epsilon=0.5": 1, "a algorithm_epsilon=0": 1.5}
    assert results.tables["sweep_algorithm_epsilon"]["hypervolume"].to_list() == pytest.approx([151 / 197, 1])


@pytest.mark.parametrize("name", ["study.json", "problems.json", "plan.parquet"])
def test_an_emptied_file_is_named(tmp_path, name):
    (folder_with(tmp_path, {"a": GOOD}) / name).write_text("{}")
    with pytest.raises(InputError, match=name):
        open_results(tmp_path)


def test_runs_that_the_study_no_longer_asks_for_change_nothing(tmp_path):
    folder_with(tmp_path, {"good": GOOD, "poor": POOR})
    results = open_results(folder_with(tmp_path, {"poor": POOR}))
    assert len(pl.read_parquet(tmp_path / "runs/*.parquet")) == 2
    assert column(results, "ranks", "hypervolume") == {"poor": 1}
    assert "also keeps 1 run" in said(results)


def test_each_pseudo_optimal_point_names_those_who_found_it(tmp_path):
    results = open_results(folder_with(tmp_path, {"both": GOOD, "left": GOOD[:1], "poor": POOR}))
    assert results.tables["reference_fronts"]["found_by"].to_list() == ["both, left", "both"]


def test_stages_with_no_algorithm_in_common_get_no_overall_rank_and_each_its_own_tests(tmp_path):
    fronts = {name: [(2, 20 + place)] for place, name in enumerate("abcdefghij")}
    stages = {"A": {"algorithms": list("hgfedcba")}, "B": {"algorithms": ["j", "i"]}}
    tables = open_results(folder_with(tmp_path, fronts, stages=stages)).tables
    assert tables["mean_ranks"].columns == ["algorithm", "rank_A", "rank_B"]
    assert tables["mean_ranks"]["algorithm"].to_list() == list(fronts)
    assert set(tables["wilcoxon"].filter(stage="B")["algorithm"]) == {"i", "j"}
