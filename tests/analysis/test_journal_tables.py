"""by_instance, by_feature, profiles and igd_plus."""

import numpy as np
import pytest

from tests.folders import FAILED, figures_of, folder_with, found
from tsalbp import InputError, open_results
from tsalbp.analysis.indicators import igd_plus
from tsalbp.render.drawing import rendered
from tsalbp.report.results import contents_of

ONE = {"problem": {"minimize": "stations"}}
TWO_SIZES = ["generated/n12-1", "generated/n24-1"]


def is_small(run):
    return len(run.series.case.problem.instance.tasks) == 12


def layouts(results, name):
    return list(contents_of(results).tables[name].layouts())


def curve(results, profile, name):
    return results.tables["profiles"].filter(profile=profile, algorithm=name)["within", "share"].rows()


@pytest.fixture(scope="module")
def duel(tmp_path_factory):
    fronts = {
        "good": lambda run: found(run, [(9,), (4,)], at=[0.01, 0.1 * run.seed]),
        "poor": lambda run: found(run, [(4,)], at=[0.6]) if is_small(run) else [(5 + run.seed % 2,)],
    }
    return folder_with(tmp_path_factory.mktemp("duel"), fronts, instances=TWO_SIZES, seeds=4, **ONE)


def test_one_objective_is_shown_in_its_own_values_with_tied_means_both_bold(duel):
    results = open_results(duel)
    assert results.tables["by_instance"]["algorithm", "indicator", "mean", "best", "verdict"].rows() == [
        ("good", "stations", 4, True, None),
        ("poor", "stations", 4, True, "no difference"),
        ("good", "stations", 4, True, None),
        ("poor", "stations", 5.5, False, "worse"),
    ]
    (layout,) = layouts(results, "by_instance")
    assert layout.header == ["instance", "good", "poor"]
    assert layout.rows[1] == [("generated/n24-1", False, ""), ("4.00 (0.00)", True, ""), ("5.50 (0.58)", False, "-")]
    assert layout.footer == ["wins/ties/losses against good", "", "0/1/1"]


def test_versus_turns_the_marks_round(duel):
    assert open_results(duel, "analysis.versus=poor").tables["wins"].rows() == [
        ("A", "stations", "good", "poor", 1, 1, 0)
    ]


@pytest.mark.parametrize("override", ["versus=godo", "rival=godo", "draw=[generated/n12-7]", "draw_stages=[a]"])
def test_a_misspelt_name_is_refused(duel, override):
    with pytest.raises(InputError, match=r"the study has no .* Did you mean"):
        _ = open_results(duel, f"analysis.{override}").tables


def test_a_misspelt_versus_is_refused_before_any_run(tmp_path):
    with pytest.raises(InputError, match='Did you mean "grasp"'):
        folder_with(tmp_path, {"grasp": pytest.fail}, analysis={"versus": "grsap"})


def test_an_algorithm_with_few_instances_is_not_the_yardstick(tmp_path):
    fronts = {"part": lambda run: [(3,)] if is_small(run) else FAILED, "whole": [(4,)]}
    results = open_results(folder_with(tmp_path, fronts, instances=TWO_SIZES, seeds=4, **ONE))
    (layout,) = layouts(results, "by_instance")
    assert layout.footer == ["wins/ties/losses against whole", "", "1/0/0"]
    assert layout.rows[1][2].text == "no run"


def test_profiles_count_the_runs_that_never_arrive(duel):
    results = open_results(duel)
    assert curve(results, "quality", "poor") == [(1, 0.5), (5.5 / 4, 1)]
    assert curve(results, "time", "poor") == [(1, 0), (3, 0.5)]
    assert curve(results, "time_to_target", "poor") == [(0, 0), (0.6, 0.5)]
    assert [share for _, share in curve(results, "time_to_target", "good")] == [0, 0.25, 0.5, 0.75, 1]
    assert results.tables["time_to_target"]["reached", "never", "median_seconds"].rows() == [(8, 0, 0.2), (4, 4, 0.6)]


def test_the_target_follows_its_gap_and_the_time_of_judging(duel):
    assert open_results(duel, "analysis.target_gap=0.25").tables["time_to_target"]["reached"].to_list() == [8, 6]
    assert open_results(duel, "analysis.seconds=0.25").tables["time_to_target"]["reached"].to_list() == [4, 0]


def test_features_group_the_excess_over_the_best(duel):
    poor = open_results(duel).tables["by_feature"].filter(algorithm="poor")
    assert poor.filter(feature="tasks")["group", "mean", "best"].rows() == [("12", 0, True), ("24", 37.5, False)]
    assert poor.filter(feature="tasks_per_station")["group", "mean"].rows() == [("3 to 6", 0), ("6 to 12", 37.5)]
    assert poor.filter(feature="order_strength")["instances"].sum() == 2


def test_one_lucky_run_among_runs_without_a_line_is_not_the_best(tmp_path):
    fronts = {"lucky": lambda run: [(3,)] * (run.seed == 1), "steady": [(4,)], "none": [], "broken": FAILED}
    results = open_results(folder_with(tmp_path, fronts, seeds=10, **ONE))
    (layout,) = layouts(results, "by_instance")
    assert dict(zip(layout.header[1:], layout.rows[0][1:])) == {
        "steady": ("4.00 (0.00)", True, ""),
        "lucky": ("3.00 [1/10]", False, "-"),
        "none": ("no line", False, "-"),
    }
    assert set(results.tables["by_feature"].filter("best")["algorithm"]) == {"steady"}
    assert curve(results, "time_to_target", "broken") == [(0, 0)]


def test_a_front_reaches_its_target_with_the_point_that_gives_it_enough_volume(tmp_path):
    fronts = {"a": lambda run: found(run, [(9, 90), (3, 40), (5, 10)], at=[0.1, 0.2, 0.7]), "b": [(5, 10)]}
    results = open_results(folder_with(tmp_path, fronts, fixed=["b"], seeds=6), "analysis.indicator=igd_plus")
    assert results.tables["time_to_target"]["median_seconds"].to_list() == [0.7, np.inf]
    assert results.tables["by_instance"]["indicator", "mean", "test", "verdict"].rows() == [
        ("igd_plus", 0, None, None),
        ("igd_plus", 0.5, "signed-rank", "worse"),
    ]


def test_each_stage_and_objective_has_its_own_layout(tmp_path):
    stages = {"A": ONE, "B": {"algorithms": ["b"]}, "C": {"problem": {"minimize": "none", "stations": 5}}}
    fronts = {"a": [(3, 7)], "b": lambda run: [(4, 8)] * bool(run.series.case.problem.minimize)}
    results = open_results(folder_with(tmp_path, fronts, stages=stages, seeds=4), "analysis.versus=a")
    assert [(each.name, each.footer[1:]) for each in layouts(results, "by_instance")] == [
        ("A-stations", ["", "0/0/1"]),
        ("B-hypervolume", []),
        ("C-line_found", ["", "0/0/1"]),
    ]
    assert results.tables["time_to_target"].filter(stage="C")["reached"].to_list() == [4, 0]
    assert [figure.name for figure in figures_of(results, "Profiles")] == ["profile-time_to_target-A"]
    chosen = open_results(tmp_path, "analysis.draw_stages=[B,C]")
    assert [figure.name for figure in figures_of(chosen, "Profiles")] == ["profile-time_to_target-C"]


def test_an_algorithm_imported_without_times_is_left_out_of_the_profiles_of_time(tmp_path):
    untimed = {"trace": [], "seconds": None}
    fronts = {"ours": [(4,)], "theirs": lambda run: found(run, [(4 if is_small(run) else 8,)]) | untimed}
    results = open_results(folder_with(tmp_path, fronts, instances=TWO_SIZES, seeds=2, **ONE))
    assert results.tables["time_to_target"]["reached", "untimed"].rows() == [(4, 0), (2, 2)]
    assert (curve(results, "quality", "theirs"), curve(results, "time", "theirs")) == ([(1, 0.5), (2, 1)], [])


def test_igd_plus_is_its_definition_in_any_units():
    random = np.random.default_rng(0)
    reference, front, units = random.random((5, 3)), random.random((4, 3)) + 0.2, np.ones(3)
    spans = np.ptp(reference, axis=0)
    slow = np.mean([min(np.linalg.norm(np.maximum(p - r, 0) / spans) for p in front) for r in reference])
    for scale in (1, np.array([1, 60, 1000])):
        assert igd_plus(front * scale, reference * scale, units) == pytest.approx(slow)


def test_igd_plus_of_a_reference_without_range_is_relative():
    assert igd_plus(np.array([[13.0, 280]]), np.array([[10.0, 200]]), np.ones(2)) == pytest.approx(0.5)
    assert igd_plus(np.array([[2.0]]), np.array([[0.0]]), np.ones(1)) == 2
    assert igd_plus(np.empty((0, 2)), np.array([[10.0, 200]]), np.ones(2)) == np.inf


def test_igd_plus_keeps_a_borrowed_scale(tmp_path):
    first = folder_with(tmp_path / "first", {"a": [(3, 40), (5, 10)], "poor": [(50, 900)]}, seeds=1)
    second = folder_with(tmp_path / "second", {"b": [(5, 10)]}, seeds=1)
    assert open_results(second).tables["indicators"]["igd_plus"].to_list() == [0]
    borrowed = open_results(second, f"analysis.reference_from={first}")
    assert borrowed.tables["indicators"]["igd_plus"].to_list() == [0.5]


def test_few_instances_are_drawn_unless_the_study_names_others(tmp_path):
    names = [f"generated/n12-{number}" for number in range(1, 31)]
    folder = folder_with(tmp_path, {"a": [(3, 7)], "b": lambda run: [(3, 7 + run.seed)]}, instances=names, seeds=2)
    (boxes,) = figures_of(open_results(folder), "Instances")
    assert "12 of 30 instances" in boxes.caption
    chosen = open_results(folder, "analysis.draw=[generated/n12-29]")
    assert [each.name for each in figures_of(chosen, "Fronts")] == [
        "attainment-29-A-generated/n12-29",
        "front-29-generated/n12-29",
    ]
    assert b"generated/n12-29" in rendered(*figures_of(chosen, "Instances"))["svg"]
