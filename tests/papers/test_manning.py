import pytest

from tests.folders import figures_of, folder_with
from tsalbp import open_results
from tsalbp.render.drawing import rendered
from tsalbp.report.results import contents_of

PAPER = "graph,cycle_time,area,single_manned_stations,ga_workers,ga_stations\nTINY,500,900,10,10,8\n"


def by_seed(*fronts):
    return lambda run: [(10,)] if run.series.swept["max_workers"] == 1 else fronts[(run.seed - 1) % len(fronts)]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manned")
    (line := folder / "line.yaml").write_text("{name: scholl/TINY, tasks: [{name: a, time: 400, area: 1}]}")
    fronts = {
        "varied": by_seed([(7, 12), (9, 10)], [(8, 11)], [(8, 11)]),
        "same": by_seed([(8, 10)]),
        "ahead": by_seed([(8, 9)]),
        "behind": by_seed([(10, 10)]),
    }
    keys = {"seeds": 3, "sweep": {"max_workers": [1, 2]}, "analysis": {"published": ["manned_with_area"]}}
    folder_with(folder / "out", fronts, instances=[f"{line}@500"], problem={"area": 900}, **keys)
    (folder / "out/published/manned_with_area.csv").write_text(PAPER)
    return open_results(folder / "out")


def test_the_most_frequent_result_is_given_beside_the_best(results):
    row = results.tables["manned_with_area"].filter(algorithm="varied")
    assert row["stations", "workers", "found_by", "best_stations", "best_workers"].rows() == [(8, 11, 2, 7, 12)]
    assert row["stations_deviation", "workers_deviation"].row(0) == pytest.approx((-25, 100 / 11))
    assert row["fewest_workers", "longest_over_cycle_time"].row(0) == (10, 0.8)


def test_all_points_are_set_against_the_published_pair(results):
    verdicts = dict(results.tables["manned_with_area"]["algorithm", "verdict"].rows())
    assert verdicts == {"varied": "trade-off", "same": "equal", "ahead": "better", "behind": "worse"}


def test_the_summary_counts_where_a_second_worker_changes_the_line(results):
    counts = results.tables["manned_summary"]["fewer_stations", "more_workers", "published_fewer_stations"]
    assert counts.rows() == [(1, 1, 1), (1, 0, 1), (1, 0, 1), (0, 0, 1)]
    assert "varied save a station in 1 of 1 cases. The same lines need more" in contents_of(results).findings[0]


def test_stations_are_drawn_against_area_beside_the_published_ones(results):
    (figure,) = figures_of(results, "Several workers")
    assert b"<!-- published -->" in rendered(figure)["svg"]


def test_without_a_paper_or_a_single_worker_those_columns_stay_empty(tmp_path):
    folder_with(tmp_path, {"a": [(3, 5)]}, problem={"max_workers": 2, "areas": "none"})
    cases = open_results(tmp_path).tables["manned_no_area"]
    assert cases["stations", "single_stations", "verdict"].rows() == [(3, None, None)]
