"""Several workers at a station: each algorithm's usual and best result, against one worker and against the paper."""

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.papers.nissan import NISSAN, OTHER_NISSAN_FILE
from tsalbp.render.parts import Table

_RESULT = ["stage", "algorithm", "problem_id"]
_CASE = ["graph", "cycle_time", "area"]
_PUBLISHED = {
    "ga_stations": "published_stations",
    "ga_workers": "published_workers",
    "single_manned_stations": "published_single_stations",
    "annealing_stations": "annealing_stations",
    "annealing_workers": "annealing_workers",
}
_VERDICTS = ("better", "equal", "trade-off", "worse")
_HEADLINE = ("stage", "algorithm", "cases", "fewer_stations", "more_workers", *_VERDICTS)


def manned_tables(data: Data) -> list[Table]:
    if not any(record["arguments"].get("max_workers", 1) > 1 for record in data.problems.values()):
        return []
    points = _points(data)
    results = _results(points)
    if (several := results.filter(pl.col("max_workers") > 1)).is_empty():
        return []
    cases = _beside_published(data, _beside_single(several, results.filter(max_workers=1)), points)
    measures = cases.unique(["graph", "cycle_time"], maintain_order=True).select(
        "graph", "cycle_time", "tasks", "order_strength", "time_variability", "longest_over_cycle_time"
    )
    shown = cases.drop("problem_id", "instance_id", "tasks", "order_strength", "time_variability")
    nissan = pl.col("graph") == NISSAN
    note = (
        "Stations and workers are the point found by the most runs, as the paper reports; best is the point with the "
        "fewest stations. A deviation is 100 (several - single) / several. The verdict sets all points found against "
        "the published one."
    )
    summary_note = (
        "Counts of cases, without the Nissan line. Fewer stations and more workers are against one worker per "
        "station; better, equal, trade-off and worse are against the published pair."
    )
    summary = _summary(cases.filter(~nissan))
    caveat = f" {OTHER_NISSAN_FILE}" * (data.published("manned_nissan") is not None)
    return [
        Table(
            "manned_summary",
            "Several workers at a station",
            summary,
            summary_note,
            headline=_HEADLINE,
            findings=_said(cases.filter(~nissan)),
        ),
        Table("manned_no_area", "Cases without an area limit", shown.filter(~nissan, pl.col("area").is_null()), note),
        Table("manned_with_area", "Cases with an area limit", shown.filter(~nissan).drop_nulls("area"), note),
        Table("manned_nissan", "The Nissan line", shown.filter(nissan), note + caveat),
        Table(
            "manned_instances",
            "What makes a second worker pay",
            measures.join(_gains(cases), on=["graph", "cycle_time"], how="left", maintain_order="left"),
            "Time variability is the longest task time over the shortest. The deviation is a mean over all results.",
        ),
    ]


def _points(data: Data) -> pl.DataFrame:
    """Of the problems that minimise stations, with or without workers, under a given cycle time."""
    wanted = (["stations"], ["stations", "workers"])
    ids = [key for key, record in data.problems.items() if record["objectives"] in wanted]
    runs = data.done.filter(pl.col("problem_id").is_in(ids)).select(
        "cell",
        "stage",
        pl.col("contender").alias("algorithm"),
        "problem_id",
        data.fact("instance_id", pl.String),
        data.fact("name", pl.String).alias("graph"),
        *(data.fact(name) for name in ("cycle_time", "area", "order_strength", "time_variability")),
        *(data.fact(name, pl.Int64) for name in ("max_workers", "tasks")),
        longest_over_cycle_time=data.fact("longest_time") / data.fact("cycle_time"),
        runs=pl.len().over("stage", "contender", "problem_id"),
    )
    found = data.points.select("cell", "stations", "proven", workers=pl.coalesce("workers", "stations"))
    return runs.join(found, on="cell", maintain_order="left")


def _results(points: pl.DataFrame) -> pl.DataFrame:
    labels = [name for name in points.columns if name not in ("cell", "stations", "workers", "proven")]
    distinct = points.group_by(*labels, "stations", "workers", maintain_order=True).agg(
        pl.col("cell").n_unique().alias("found_by"), pl.any("proven")
    )
    usual, best = [-pl.col("found_by").cast(pl.Int64), "stations", "workers"], ["stations", "workers"]
    return distinct.group_by(labels, maintain_order=True).agg(
        pl.col("found_by", "stations", "workers").sort_by(usual).first(),
        pl.col("stations", "workers", "proven").sort_by(best).first().name.prefix("best_"),
        fewest_workers=pl.min("workers"),
    )


def _deviation(several: str, single: str) -> pl.Expr:
    return 100 * (pl.col(several) - pl.col(single)) / pl.col(several)


def _beside_single(several: pl.DataFrame, single: pl.DataFrame) -> pl.DataFrame:
    keys = ["algorithm", "instance_id", "cycle_time", "area"]
    single = single.group_by(keys).agg(single_stations=pl.min("stations"))
    return several.join(single, on=keys, how="left", nulls_equal=True, maintain_order="left").with_columns(
        stations_deviation=_deviation("stations", "single_stations"),
        workers_deviation=_deviation("workers", "single_stations"),
    )


def _papers(data: Data) -> pl.DataFrame:
    """The paper's three tables as one."""
    keys = {"graph": pl.String, "cycle_time": pl.Float64, "area": pl.Float64}
    tables = [pl.DataFrame(schema=keys | dict.fromkeys(_PUBLISHED, pl.Int64))]
    for name in ("manned_no_area", "manned_with_area", "manned_nissan"):
        if (table := data.published(name)) is not None:
            tables.append(
                _nissan(table) if name == "manned_nissan" else table.with_columns(graph="scholl/" + pl.col("graph"))
            )
    return pl.concat(tables, how="diagonal_relaxed").rename(_PUBLISHED).with_columns(max_workers=pl.lit(2, pl.Int64))


def _nissan(table: pl.DataFrame) -> pl.DataFrame:
    """The row without areas is for one worker a station. The copy in an older results folder has it under two."""
    is_single = pl.col("area").is_null()
    return table.with_columns(
        graph=pl.lit(NISSAN),
        single_manned_stations=pl.coalesce("single_manned_stations", pl.when(is_single).then("ga_stations")),
        ga_stations=pl.when(~is_single).then("ga_stations"),
    )


def _beside_published(data: Data, cases: pl.DataFrame, points: pl.DataFrame) -> pl.DataFrame:
    papers, keys = _papers(data), [*_CASE, "max_workers"]
    stations = pl.col("stations") - pl.col("published_stations")
    workers = (pl.col("workers") - pl.col("published_workers")).fill_null(0)
    better, equal, trade_off, worse = map(pl.lit, _VERDICTS)
    verdicts = (
        points.join(papers.drop_nulls("published_stations"), on=keys, nulls_equal=True)
        .group_by(_RESULT)
        .agg(
            verdict=pl.when(((stations <= 0) & (workers <= 0) & (stations + workers < 0)).any())
            .then(better)
            .when(((stations == 0) & (workers == 0)).any())
            .then(equal)
            .when(((stations < 0) | (workers < 0)).any())
            .then(trade_off)
            .otherwise(worse)
        )
    )
    return (
        cases.join(papers, on=keys, how="left", nulls_equal=True, maintain_order="left")
        .with_columns(
            published_stations_deviation=_deviation("published_stations", "published_single_stations"),
            published_workers_deviation=_deviation("published_workers", "published_single_stations"),
        )
        .join(verdicts, on=_RESULT, how="left", maintain_order="left")
    )


def _summary(cases: pl.DataFrame) -> pl.DataFrame:
    def counted(column: str, condition: pl.Expr) -> pl.Expr:
        return pl.when(pl.col(column).count() > 0).then(condition.sum())

    against_single = {
        f"{whose}{name}": counted(f"{whose}{column}", sign * pl.col(f"{whose}{column}") > 0)
        for name, column, sign in (
            ("fewer_stations", "stations_deviation", -1),
            ("more_workers", "workers_deviation", 1),
        )
        for whose in ("", "published_")
    }
    return cases.group_by("stage", "algorithm", "max_workers", maintain_order=True).agg(
        cases=pl.len(),
        proven=pl.sum("best_proven"),
        **against_single,
        **{verdict: counted("verdict", pl.col("verdict") == verdict) for verdict in _VERDICTS},
    )


def _said(cases: pl.DataFrame) -> tuple[str, ...]:
    counts = (
        cases.drop_nulls("single_stations")
        .group_by("stage", "algorithm", "max_workers", maintain_order=True)
        .agg((pl.col("stations_deviation") < 0).sum(), (pl.col("workers_deviation") > 0).sum(), pl.len())
    )
    return tuple(
        f"In stage {stage}, up to {most} workers at a station let {algorithm} save a station in {fewer:,} of "
        f"{compared:,} cases. The same lines need more workers in {more:,}."
        for stage, algorithm, most, fewer, more, compared in counts.rows()
    )


def _gains(cases: pl.DataFrame) -> pl.DataFrame:
    return cases.group_by("graph", "cycle_time").agg(mean_stations_deviation=pl.mean("stations_deviation"))
