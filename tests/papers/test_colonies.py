import pytest

from tests.folders import folder_with, found, said
from tsalbp import open_results
from tsalbp.analysis.statistics import finalists
from tsalbp.papers.colonies.names import family

SIX = [f"generated/n12-{seed}" for seed in range(1, 7)]
GOOD, POOR = [(2, 20), (4, 10)], [(3, 20), (4, 15)]


def test_twins_are_compared_in_iterations_and_then_in_seconds(tmp_path):
    fronts = {"a": GOOD, "a-blind": lambda run: found(run, POOR, iterations=30, seconds=0.5)}
    results = open_results(folder_with(tmp_path, fronts, stages={"A": {}, "B": {"iterations_from": "A"}}))
    assert results.tables["iterations"]["stage", "iterations", "blind_ratio"].rows() == [("A", 10, 3)]
    assert results.tables["times"]["stage", "blind_seconds", "heuristic_ratio"].rows() == [("B", 0.5, 2)]
    assert results.tables["mean_ranks"].rows() == [("a", 1, 1, 1), ("a-blind", 2, 2, 2)]


def test_twins_are_judged_by_their_means_and_by_a_test(tmp_path):
    fronts = {
        "a": GOOD,
        "a-blind": POOR,
        "b": POOR,
        "b-blind": lambda run: GOOD if run.series.case.label == SIX[0] else POOR,
        "c": GOOD,
    }
    results = open_results(folder_with(tmp_path, fronts, instances=SIX))
    for indicator in ("hypervolume", "epsilon"):
        duels = results.tables["twins"].filter(indicator=indicator)["algorithm", "ahead", "significantly"]
        assert duels.rows() == [("a", "heuristic", "heuristic"), ("b", "blind", "neither")]
    assert results.tables["twins_summary"].row(0) == ("A", "hypervolume", 2, 1, 1, 0, 1)
    assert "higher hypervolume in 1 of 2 colonies" in said(results)


def test_each_stage_is_set_against_its_own_published_experiment(tmp_path):
    keys = {"stages": {"A": {}, "B": {"iterations_from": "A"}}, "analysis": {"published": ["moaco_ranks"]}}
    folder = folder_with(tmp_path, {"a-blind": GOOD, "b": POOR, "c": [(5, 30)], "ours": [(6, 40)]}, **keys)
    (folder / "published/moaco_ranks.csv").write_text(
        "algorithm,mean_rank_a,mean_rank_b,mean_rank_both,epsilon_b\na*,1,3,1,1.5\nb,2,2,3,\nc,3,1,2,\n"
    )
    tables = open_results(folder).tables
    assert tables["agreement"]["spearman"].to_list() == pytest.approx([1, -1, 0.5])
    assert tables["agreement"]["algorithms", "first", "last"].unique().rows() == [(3, "a*", "c")]
    assert tables["published_ranks"].filter(algorithm="a-blind")["published_epsilon"].to_list() == [None, 1.5, None]


def test_the_finalists_are_both_variants_of_the_four_best_colonies():
    order = ["a", "b-blind", "a-blind", "c", "d", "e", "e-blind", "b", "c-blind", "d-blind"]
    assert finalists(order, "best", family) == [name for name in order if name[0] != "e"]
    assert finalists(order, "all", family) == order
