import numpy as np
import polars as pl
import pytest
from scipy import stats

from tests.folders import figures_of, folder_with, found, make_folder
from tsalbp import open_results
from tsalbp.papers.sharing.regression import linear, logistic
from tsalbp.render.drawing import rendered
from tsalbp.report.results import contents_of

PROBLEM = {"minimize": ["stations"], "area": 1000}
X = {"x": pl.col("x")}
# Stations and shared space at ratios 0, 0.1 and 0.2.
CURVES = {"1": [(9, 0), (7, 5), (7, 3)], "2": [(6, 0), (7, 1), (6, 2)], "3": [(5, 0), (5, 0), (4, 8)]}


def answer(run, stations, **line):
    outcome = found(run, [(stations,)])
    outcome["front"][0].update(line)
    return outcome


def swept(run):
    number, step = run.series.case.label[-1], round(10 * run.series.swept["space_ratio"])
    stations, space = CURVES[number][step]
    # Instance 3 ends with nothing proven, and instance 1 with its stations proven but not its shared space.
    bound = stations - (number == "3" and step == 2)
    return answer(run, stations, shared_space=space, proven=step < 2 or number == "2", bounds={"stations": bound})


@pytest.fixture(scope="module")
def space(tmp_path_factory):
    keys = {
        "instances": [f"generated/n12-{number}" for number in CURVES],
        "sweep": {"space_ratio": [0.2, 0, 0.1]},
        "analysis": {"published": ["sharing_sweeps", "sharing_fits"]},
    }
    folder = tmp_path_factory.mktemp("space")
    return open_results(make_folder(folder, swept, algorithms=["greedy", "cpsat"], problem=PROBLEM, **keys))


def test_a_users_solver_is_not_the_thesiss_whatever_it_is_called(tmp_path):
    keys = {"sweep": {"space_ratio": [0, 0.1]}, "analysis": {"published": ["sharing_sweeps"]}}
    folder = folder_with(tmp_path, {"my-greedy": swept, "my-cpsat": swept}, problem=PROBLEM, **keys)
    assert set(open_results(folder).tables["space_lines"]["solver"]) == {"other"}


def test_each_step_is_judged_against_the_one_before(space):
    steps = space.tables["space_steps"].filter(algorithm="greedy")
    assert steps["ratio", "improvements", "stations_closed", "readjustments"].rows() == [(0.1, 1, 1, 0), (0.2, 2, 2, 1)]
    assert steps["first_improved_percent_so_far"].to_list() == pytest.approx([100 / 3, 100])
    assert steps["improvements_per_unit_ratio"].to_list() == pytest.approx([10, 20])
    assert space.tables["space_ratios"].filter(algorithm="greedy")["improvements"].to_list() == [0, 1, 2]


def test_the_report_opens_with_what_sharing_saves(space):
    analysis = contents_of(space)
    assert analysis.findings[0].endswith(
        "least space ratio in 1 of 3 cases at ratio 0.1 and 2 of 3 cases at ratio 0.2."
    )
    assert [table.name for table in analysis.headline_tables] == ["space_steps"]


def test_an_unproven_exact_result_is_not_counted(space):
    last = space.tables["space_steps"].filter(algorithm="cpsat", ratio=0.2)
    assert last["compared", "improvements", "unproven", "unproven_improvements", "readjustments"].rows() == [
        (2, 1, 1, 1, 0)
    ]


def test_published_counts_come_from_the_sweep_with_the_same_steps(space):
    assert space.tables["space_steps"].filter(algorithm="cpsat")["published_improvements"].to_list() == [11, 7]
    assert space.tables["space_steps"].filter(algorithm="greedy")["published_improvements"].count() == 0


def test_a_sweep_is_drawn_with_its_unproven_results_marked(space):
    gains, greedy, exact = figures_of(space, "Space sharing")
    assert b"cpsat, published" in rendered(gains)["svg"]
    assert "not proven" in exact.caption and "not proven" not in greedy.caption
    assert b"PathCollection" in rendered(exact)["svg"]


def test_tools_are_judged_against_the_plain_instance_without_shared_space(tmp_path):
    def greedy(run):
        swept = run.series.swept
        return [(9 - (swept.get("tasks_per_kind") == 6) - 2 * bool(swept.get("space_ratio")),)]

    sweep = {"tools": {"tasks_per_kind": [3, 6], "no_tool": [0.25]}, "space_ratio": [0, 0.1]}
    keys = {"stages": {"plain": {}, "tools": {"sweep": sweep}}, "analysis": {"published": ["tool_sharing"]}}
    results = open_results(make_folder(tmp_path, greedy, algorithms=["greedy"], problem=PROBLEM, **keys))
    totals = results.tables["tool_totals"]["ratio", "improvements", "closed_per_improvement"]
    assert totals.rows() == [(0, 1, 1), (0.1, 2, 2.5), (None, 3, 2)]
    cells = results.tables["tool_cells"].filter(ratio=0, tool_space_below=5)
    assert cells["tool_types", "improved_percent", "published_percent"].rows() == [
        ("1-2", 100, 58.97),
        ("3-4", 0, 55.91),
    ]
    assert "space_steps" not in results.tables
    by_space, by_draw = (rendered(figure)["svg"] for figure in figures_of(results, "Tool sharing"))
    assert b"3-4 kinds" in by_space and b"P0 = 0.25" in by_draw


def test_the_linear_fit_agrees_with_scipy():
    x, y = [1, 2, 3, 4, 6], [2.0, 2.5, 4.5, 4.0, 7.5]
    fit, theirs = linear(pl.DataFrame({"x": x, "y": y}), "y", X | {"twice": 2 * pl.col("x")}), stats.linregress(x, y)
    ours = (*fit.estimates, fit.errors[1], fit.p[1], fit.r_squared)
    assert ours == pytest.approx((theirs.intercept, theirs.slope, theirs.stderr, theirs.pvalue, theirs.rvalue**2))
    assert "twice" in fit.remark


def test_a_logistic_fit_of_two_groups_gives_their_log_odds_ratio():
    fit = logistic(pl.DataFrame({"x": [0] * 4 + [1] * 5, "y": [1, 0, 0, 0, 1, 1, 1, 0, 0]}), "y", X)
    assert fit.estimates == pytest.approx(np.log([1 / 3, 4.5]))
    assert fit.errors[1] == pytest.approx(np.sqrt(1 + 1 / 3 + 1 / 3 + 1 / 2))


@pytest.mark.parametrize(
    ("x", "y", "remark"),
    [
        ([], [], "too little"),
        ([1, 2], [0, 1], "too little"),
        ([1, 2, 3], [1, 1, 1], "never varies"),
        ([1, 2, 3, 4], [0, 0, 1, 1], "separate"),
        ([1, 2, 2, 3], [0, 0, 1, 1], "separate"),
    ],
)
def test_data_that_cannot_carry_a_model_gives_no_numbers(x, y, remark):
    rows = logistic(pl.DataFrame({"x": x, "y": y}), "y", X).frame()
    assert rows["estimate"].count() == 0 and remark in rows["remark"][0]
