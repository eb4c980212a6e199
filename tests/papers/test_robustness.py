import pytest

from tests.folders import figures_of, folder_with, found
from tsalbp import open_results
from tsalbp.model.rules.demand import robustness
from tsalbp.render.drawing import rendered

PAPER = "instance,point,r3,stations,area\n" + "".join(f"generated/n12-1,{n},0.{n},,\n" for n in (1, 2, 3))


def answer(run):
    """Seed 1 overloads the first station under both plans, and seed 2 under the second alone."""
    robust = run.series.case.problem.robust
    outcome = found(run, [(3, 10), (5, 8), (6, 7)] if robust else [(2, 12), (4, 8)])
    for line in outcome["front"]:
        first = [0, 0] if robust else [0.1 * (run.seed == 1), 0.2]
        overloads = [first] + [[0, 0]] * (line["stations"] - 1)
        line.update(r3=sum(map(bool, first)) / (2 * len(overloads)), robustness=robustness(overloads))
    return outcome


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    keys = {
        "generator": {"products": 2, "plans": 3},
        "problem": {"minimize": ["stations", "area"]},
        "stages": {"A": {}, "B": {"problem": {"robust": True}}},
        "analysis": {"published": ["robustness"]},
    }
    folder = folder_with(tmp_path_factory.mktemp("robustness"), {"a": answer}, seeds=2, **keys)
    (folder / "published/robustness.csv").write_text(PAPER)
    return open_results(folder)


def test_of_two_equal_lines_the_more_robust_is_listed(results):
    front = results.tables["robustness"].filter(demand="plain").drop_nulls("stations")
    assert front["r3", "overloading_plans", "overloaded_stations"].rows() == [(1 / 4, 0.5, 1 / 2), (1 / 8, 0.5, 1 / 4)]
    overloads = results.tables["overloads"].filter(demand="plain", point=1)
    assert overloads["station", "overload"].rows() == [(1, 0), (1, 0.2), (2, 0), (2, 0)]


def test_every_published_line_stands_beside_the_plain_front_only(results):
    rows = results.tables["robustness"]["stations", "published_r3"].rows()
    assert rows == [(2, 0.1), (4, 0.2), (None, 0.3), (3, None), (5, None), (6, None)]


def test_robustness_is_priced_over_the_lines_of_both_searches(results):
    assert results.tables["robustness_cost"]["objective", "extra"].rows() == [("stations", 1), ("area", 0)]
    costs = results.tables["robustness_cost_per_line"]["stations", "extra_area_percent", "extra_stations"]
    assert costs.rows() == [(2, None, 1), (3, 0, 0), (4, 25, 1), (6, 0, 0)]


def test_only_a_front_with_overloads_gets_maps(results):
    fronts, maps = (rendered(figure)["svg"] for figure in figures_of(results, "Robustness"))
    assert b"no overload" in fronts and b"4 stations, area 8, R3 0.125" in maps


def test_a_study_without_plans_has_no_such_tables(tmp_path):
    assert "robustness" not in open_results(folder_with(tmp_path, {"a": [(3, 7)]})).tables


def test_the_trend_of_r3_needs_three_lines_for_a_correlation(results):
    trends = results.tables["robustness_trend"]["source", "lines", "first_r3", "last_r3", "spearman"]
    assert trends.rows() == [("this study", 2, 1 / 4, 1 / 8, None), ("published", 3, 0.1, 0.3, pytest.approx(1))]
