"""The study's fronts under changing demand, and what it costs to allow no overload."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.analysis.scoring import Contest
from tsalbp.analysis.statistics import rank_correlation
from tsalbp.papers.nissan import NISSAN, OTHER_NISSAN_FILE
from tsalbp.render.parts import Table
from tsalbp.store.schema import MEASURES

PLAIN, ROBUST, WITH_R3 = "plain", "no overload", "R3 minimised"
_MEASURES = ["stations", "cycle_time", "area"]


def robustness_tables(data: Data, contests: list[Contest]) -> list[Table]:
    contests = [contest for contest in contests if data.problems[contest.id].get("plans")]
    # A trace keeps points but not their lines, so there are no overloads for an earlier moment.
    if not contests or data.settings.seconds is not None or (lines := _lines(data, contests)).is_empty():
        return []
    fronts = lines.select(
        *("instance", "demand", "point", "algorithm", *_MEASURES, "r3", "overloading_plans", "overloaded_stations"),
        mean_overload=pl.col("station_mean").list.mean(),
        usual_overload=pl.when(pl.col("r3") > 0).then(pl.col("station_mean").list.mean() / pl.col("r3")).otherwise(0),
        largest_overload=pl.col("station_max").list.max(),
        problem_id="problem_id",
    )
    note = (
        "The non-dominated lines of all runs; of two equal ones, the more robust. R3 is the share of (station, plan) "
        "pairs that exceed the cycle time. Its companions are the share of plans that overload some station, and of "
        "stations that some plan overloads. An overload is a share of the cycle time: its mean is over all pairs, and "
        "its usual size over those that are overloaded."
    )
    if (paper := data.published("robustness")) is not None:
        fronts = _beside_published(data, fronts, paper)
        note += " Published lines are set beside ours by their place on the front, so the two need not be alike."
        note += f" {OTHER_NISSAN_FILE}" * any(data.problems[contest.id]["name"] == NISSAN for contest in contests)
    pairs = list(_pairs(data, lines))
    costs, trends = _frame(_extreme_costs(data, pairs)), _frame(_trends(data, fronts))
    trend_note = (
        "Along each plain front: R3 at its two ends, and Spearman's correlation of R3 with the place on the front. "
        "It is negative if lines with more stations are overloaded less often. Then the same for the largest overload."
    )
    cost_note = (
        "The best value of each objective when overloads are allowed, and when no plan may cause one. Both draw on the "
        "fronts of all stages, so these are differences between the best lines found, not between proven optima."
    )
    point_note = (
        "For each of the best lines: the least area without overload at no more stations, and the fewest "
        "stations without overload in no more area. A blank means that the study found no such line."
    )
    return [
        Table("robustness_cost", "What robustness costs", costs, cost_note, headline=tuple(costs.columns)),
        Table("robustness_trend", "Do more stations mean more robustness?", trends, trend_note),
        Table(
            "robustness_cost_per_line", "What it costs along the front", _frame(_line_costs(data, pairs)), point_note
        ),
        Table("robustness", "Fronts under changing demand", fronts, note),
        Table("overloads", "Overload of each station under each plan", _overloads(data, lines), shown=False),
    ]


def _frame(rows: Iterator[dict[str, Any]]) -> pl.DataFrame:
    return pl.DataFrame(list(rows), infer_schema_length=None)


def _cells_on_the_front(contest: Contest) -> pl.Series:
    best = set(map(tuple, contest.pseudo_optimal.tolist()))
    return contest.runs["cell"].filter([not best.isdisjoint(map(tuple, front.tolist())) for front in contest.fronts])


def _distinct_lines(runs: pl.DataFrame) -> pl.DataFrame:
    """Of the lines with overloads, the first of those that measure the same."""
    lines = runs.filter(pl.col("front").list.len() > 0).explode("front").unnest("front").unnest("robustness")
    return lines.drop_nulls("overload").unique(["problem_id", *MEASURES], keep="first", maintain_order=True)


def _lines(data: Data, contests: list[Contest]) -> pl.DataFrame:
    """One stored line for each point of each pseudo-optimal front."""
    runs = data.cells.select("cell", "run_id", "problem_id", algorithm="contender")
    runs = runs[pl.concat(map(_cells_on_the_front, contests))].sort("cell")
    stored = pl.concat(map(_distinct_lines, data.stored.read(runs, ["front"]))).sort("cell", maintain_order=True)
    by_problem, fronts = stored.partition_by("problem_id", as_dict=True), []
    for contest in (contest for contest in contests if (contest.id,) in by_problem):
        robust = data.problems[contest.id]["arguments"].get("robust")
        demand = ROBUST if robust else WITH_R3 if "r3" in contest.objectives else PLAIN
        lines = by_problem[contest.id,]
        points = pl.DataFrame(contest.pseudo_optimal, contest.objectives, orient="row")
        points = points.cast({name: lines.schema[name] for name in contest.objectives})
        fronts.append(
            lines.join(points, on=contest.objectives, how="semi", maintain_order="left")
            .sort(list(dict.fromkeys([*contest.objectives, "r3"])), maintain_order=True)
            .unique(contest.objectives, keep="first", maintain_order=True)
            .with_columns(instance=pl.lit(contest.case), demand=pl.lit(demand), point=pl.int_range(1, pl.len() + 1))
        )
    return pl.concat(fronts) if fronts else stored


def _beside_published(data: Data, fronts: pl.DataFrame, paper: pl.DataFrame) -> pl.DataFrame:
    """Where the published front is the longer one, its last lines get rows of their own."""
    parts = []
    for front in fronts.partition_by("problem_id"):
        record = data.problems[front["problem_id"][0]]
        alike = front["demand"][0] == PLAIN and record["objectives"] == ["stations", "area"]
        theirs = paper.filter(pl.lit(alike), instance=record["name"]).select(
            "point", pl.col("r3", "stations", "area").name.prefix("published_")
        )
        joined = front.join(theirs, on="point", how="full", coalesce=True).sort("point")
        parts.append(joined.with_columns(pl.col("instance", "demand", "problem_id").forward_fill()))
    return pl.concat(parts).select(pl.exclude("problem_id"), "problem_id")


def _trends(data: Data, fronts: pl.DataFrame) -> Iterator[dict[str, Any]]:
    by_stations = [key for key, record in data.problems.items() if "stations" in record["objectives"]]
    for front in fronts.filter(pl.col("problem_id").is_in(by_stations), demand=PLAIN).partition_by("problem_id"):
        for source, column in (("this study", "r3"), ("published", "published_r3")):
            if column in front.columns and len(lines := front.drop_nulls(column)) > 1:
                r3, correlation = lines[column], rank_correlation(lines["point"], lines[column])
                row = {"instance": front["instance"][0], "source": source, "lines": len(r3)}
                row |= {"first_r3": r3[0], "last_r3": r3[-1]} | (correlation._asdict() if correlation else {})
                yield row | (_size_trend(lines) if column == "r3" else {})


def _size_trend(lines: pl.DataFrame) -> dict[str, Any]:
    largest = lines["largest_overload"]
    correlation = rank_correlation(lines["point"], largest)
    ends = {"first_largest_overload": largest[0], "last_largest_overload": largest[-1]}
    return ends | ({"largest_overload_spearman": correlation.spearman} if correlation else {})


def _overloads(data: Data, lines: pl.DataFrame) -> pl.DataFrame:
    rows = [
        (instance, demand, point, station, plan, overload, problem)
        for instance, demand, point, by_station, problem in lines[
            "instance", "demand", "point", "overload", "problem_id"
        ].rows()
        for station, by_plan in enumerate(by_station, 1)
        for plan, overload in zip(data.problems[problem]["plans"], by_plan)
    ]
    return pl.DataFrame(
        rows, ["instance", "demand", "point", "station", "plan", "overload", "problem_id"], orient="row"
    )


def _pairs(data: Data, lines: pl.DataFrame) -> Iterator[tuple[pl.DataFrame, pl.DataFrame]]:
    """For each problem solved both ways: all its lines, the plain front's first, and those without overload.

    A line counts wherever it is valid, whichever run found it. So an unlucky search cannot make a cost negative.
    """
    fronts: dict[str, dict[str, pl.DataFrame]] = defaultdict(dict)
    for front in lines.partition_by("problem_id"):
        record = data.problems[front["problem_id"][0]]
        common = {"robust": None, "minimize": [name for name in record["objectives"] if name != "r3"]}
        problem = json.dumps([record["instance_id"], record["arguments"] | common], sort_keys=True)
        fronts[problem][front["demand"][0]] = front
    for by_demand in fronts.values():
        if PLAIN in by_demand and len(by_demand) > 1:
            pooled = pl.concat([by_demand.pop(PLAIN), *by_demand.values()])
            if len(robust := pooled.filter(r3=0)):
                yield pooled, robust


def _extra(robust: float | None, plain: float) -> float | None:
    return None if robust is None or not plain else 100 * (robust - plain) / plain


def _extreme_costs(data: Data, pairs: list[tuple[pl.DataFrame, pl.DataFrame]]) -> Iterator[dict[str, Any]]:
    for plain, robust in pairs:
        for name in data.problems[plain["problem_id"][0]]["objectives"]:
            free, bound = float(min(plain[name])), float(min(robust[name]))
            row = {"instance": plain["instance"][0], "objective": name, "plain": free, "no_overload": bound}
            yield row | {"extra": round(bound - free, 9), "extra_percent": _extra(bound, free)}


def _line_costs(data: Data, pairs: list[tuple[pl.DataFrame, pl.DataFrame]]) -> Iterator[dict[str, Any]]:
    for plain, robust in pairs:
        if data.problems[plain["problem_id"][0]]["objectives"] != ["stations", "area"]:
            continue
        ordered = plain.select("stations", "area", "r3").sort(pl.all())
        front = ordered.filter(pl.col("area") < pl.col("area").cum_min().shift(fill_value=float("inf")))
        for line in front.iter_rows(named=True):
            area = min(robust.filter(pl.col("stations") <= line["stations"])["area"], default=None)
            stations = min(robust.filter(pl.col("area") <= line["area"])["stations"], default=None)
            yield {
                "instance": plain["instance"][0],
                **line,
                "robust_area": area,
                "extra_area_percent": _extra(area, line["area"]),
                "robust_stations": stations,
                "extra_stations": None if stations is None else stations - line["stations"],
            }
