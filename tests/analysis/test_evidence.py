"""Claims about algorithms rest on instances, and scores on a reference that poor runs cannot move."""

import shutil
from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest

import tsalbp
from tests.folders import folder_with, make_folder, said
from tsalbp import InputError, open_results
from tsalbp.analysis import statistics
from tsalbp.analysis.scoring import references_of
from tsalbp.campaign import driver
from tsalbp.report.writer import write_report

GOOD, POOR = [(2, 20), (4, 10)], [(3, 20), (4, 15)]
A, B = [(4, 2.2), (5, 2.0)], [(3, 4.0), (6, 2.1)]


def instances(count):
    return [f"generated/n12-{seed}" for seed in range(1, count + 1)]


def volumes(folder, *overrides):
    return dict(open_results(folder, *overrides).tables["ranks"]["algorithm", "hypervolume"].rows())


@pytest.mark.parametrize(("count", "seeds", "p"), [(2, 3, 0.5), (8, 10, 2**-7)])
def test_seeds_are_no_evidence_about_an_algorithm(tmp_path, count, seeds, p):
    fronts = {"a": GOOD, "b": POOR, "c": [(4, 20)]}
    results = open_results(folder_with(tmp_path, fronts, instances=instances(count), seeds=seeds))
    over_runs, over_instances = (results.tables[name] for name in ("wilcoxon", "wilcoxon_instances"))
    assert over_instances.schema == over_runs.schema
    assert over_instances.filter(algorithm="a")["pairs", "p"].unique().rows() == [(count, p)]
    assert over_runs.filter(algorithm="a")["pairs", "verdict"].unique().rows() == [(count * seeds, "better")]
    assert set(results.tables["friedman"]["blocks"]) == {count}
    assert results.tables["friedman"]["critical_difference"][0] == pytest.approx(2.343 * (2 / count) ** 0.5, abs=0.01)
    assert ("significant (Wilcoxon, p = 0.0078" if count == 8 else "add instances") in said(results)
    assert ("significant" in said(results)) == (count == 8)
    assert "of these instances only" in write_report(results).read_text()


@pytest.mark.parametrize(
    ("keys", "pairs"),
    [
        ({"sweep": {"cycle_time": list(range(200, 208))}}, 1),
        ({"instances": [{"name": "generated/n12-1", "label": label} for label in "abcdefgh"]}, 1),
        ({"instances": ["generated"], "sweep": {"generator.seed": list(range(8))}}, 8),
        ({"instances": [{"name": "generated/n12-1", "cycle_time": [200, 300]}]}, 2),
    ],
)
def test_one_instance_counts_once_however_often_it_is_varied_or_named(tmp_path, keys, pairs):
    results = open_results(folder_with(tmp_path, {"a": GOOD, "b": POOR}, **keys))
    assert set(results.tables["wilcoxon_instances"]["pairs"]) == {pairs}


def test_an_instance_that_one_side_lacks_is_no_pair_and_a_lacking_seed_loses_none(tmp_path):
    def patchy(run):
        return None if run.series.case.label.endswith("1") or run.seed == 2 else POOR

    results = open_results(folder_with(tmp_path, {"a": GOOD, "b": patchy}, instances=instances(4), seeds=2))
    assert set(results.tables["wilcoxon_instances"]["pairs"]) == {3}


def test_equally_good_algorithms_are_called_different_about_one_time_in_twenty():
    """Each is better on some of 12 instances, by more than its 10 seeds vary."""
    rng, size, seeds, studies = np.random.default_rng(1), 12, 10, 600
    data = SimpleNamespace(instance_of={str(number): number for number in range(size)})
    grid = pl.DataFrame(
        [(name, str(number), seed) for name in "ab" for number in range(size) for seed in range(seeds)],
        ["contender", "problem_id", "seed"],
        orient="row",
    )
    by_instance = by_run = 0
    for _ in range(studies):
        values = rng.normal(0.8, 0.03, (2, size, 1)) + rng.normal(0, 0.01, (2, size, seeds))
        duels = statistics.duels_of_instances(data, grid.with_columns(hypervolume=values.ravel()), "hypervolume", "ab")
        by_instance += duels["a", "b"][1].p < 0.05
        by_run += statistics.compare(*values.reshape(2, -1))[1].p < 0.05
    assert 0.025 < by_instance / studies < 0.065
    assert by_run / studies > 0.4


def test_a_run_that_leaves_the_front_unchanged_changes_no_hypervolume(tmp_path):
    two, three = (
        folder_with(tmp_path / "2", {"a": A, "b": B}),
        folder_with(tmp_path / "3", {"a": A, "b": B, "c": [(12, 40)]}),
    )
    assert volumes(three) == volumes(two) | {"c": 0}
    assert "1 run all lie beyond the reference point" in said(open_results(three))
    old = [volumes(folder, "analysis.reference_rule=worst") for folder in (two, three)]
    assert [round(scores[name], 2) for scores in old for name in "ab"] == [0.97, 0.41, 0.90, 0.99]


def test_poor_runs_are_told_apart_beside_a_far_better_one(tmp_path):
    scores = volumes(folder_with(tmp_path, {"best": [(10, 20)], "poor": [(15, 35)], "worse": [(20, 40)]}))
    assert 1 == scores["best"] > scores["poor"] > scores["worse"] > 0


def test_a_borrowed_reference_puts_two_studies_on_one_scale(tmp_path):
    first = folder_with(tmp_path / "first", {"good": GOOD, "poor": POOR})
    second = folder_with(tmp_path / "second", {"poor": POOR, "new": [(1, 5)]}, instances=instances(2))
    results = open_results(second, f"analysis.reference_from={first}")
    scores = results.tables["indicators"].filter(instance="generated/n12-1")
    assert scores["hypervolume", "epsilon"].row(0) == (volumes(first)["poor"], 1.5)
    assert scores["hypervolume"][1] > 1 and scores["epsilon"][1] == 0.5
    assert "has no front for 1 problem, such as generated/n12-2" in said(results)


def test_run_copies_the_reference_in_and_then_needs_its_folder_no_more(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(driver, "connected", lambda *_: pytest.fail("nothing is to run"))
    keys = {"algorithms": ["macs"], "instances": ["generated/n12-1"], "budget": {"iterations": 1}}
    make_folder(tmp_path / "second", **keys)
    folder_with(tmp_path / "first", {"good": [(2, 1)]})
    (tmp_path / "study.yaml").write_text(str(keys | {"out": "second", "analysis": {"reference_from": "first"}}))
    scores = tsalbp.run("study.yaml", report=False).tables["indicators"]
    assert scores["epsilon"][0] > 2
    shutil.rmtree("first")
    assert tsalbp.run("study.yaml", report=False).tables["indicators"].equals(scores)
    assert references_of("second").popitem()[1]["front"] == [[2, 1]]


@pytest.mark.parametrize(("source", "cause"), [("nowhere", "not a results folder"), ("other", "none of this study")])
def test_a_reference_that_cannot_serve_is_refused_before_any_run(tmp_path, monkeypatch, source, cause):
    monkeypatch.chdir(tmp_path)
    folder_with(tmp_path / "other", {"a": GOOD})
    with pytest.raises(InputError, match=f"reference_from.*{cause}"):
        tsalbp.run("demo", f"analysis.reference_from={source}")
    assert not (tmp_path / "results").exists()
