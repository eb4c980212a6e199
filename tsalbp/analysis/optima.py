"""Studies with one objective: how often, and by how much, each algorithm misses the best known value."""

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.render.parts import Table


def optima_tables(data: Data) -> list[Table]:
    single = {key: record for key, record in data.problems.items() if len(record["objectives"]) == 1}
    found = [
        data.lines.filter(
            pl.col("problem_id").is_in([k for k, r in single.items() if r["objectives"] == [name]])
        ).select(
            "cell", value=pl.col(f"{name}_found" if name in data.swept else name).cast(pl.Float64), proven="proven"
        )
        for name in {record["objectives"][0] for record in single.values()}
    ]
    if not found:
        return []
    runs = data.done.filter(pl.col("problem_id").is_in(list(single))).join(
        pl.concat(found), on="cell", how="left", maintain_order="left"
    )
    known = {k: r["best_known"][0] for k, r in single.items() if r.get("best_known")}

    def lookup(values: dict[str, float]) -> pl.Expr:
        return (
            pl.col("problem_id").replace_strict(values, default=None, return_dtype=pl.Float64)
            if values
            else pl.lit(None, pl.Float64)
        )

    best = lookup({key: point[single[key]["objectives"][0]] for key, point in known.items()})
    optimal = pl.col("problem_id").is_in([key for key, point in known.items() if point["proven"]]).all().over("stage")
    baselines = [
        (pl.when(optimal).then(pl.lit("the optimum")).otherwise(pl.lit("the best known")), best),
        (pl.lit("the optimum without areas"), data.fact("optimum_without_area")),
        (pl.lit("the best in this study"), pl.when(best.is_null()).then(pl.min("value").over("problem_id"))),
    ]
    rows = pl.concat(
        runs.with_columns(against=name, baseline=value).drop_nulls("baseline") for name, value in baselines
    )
    excess = pl.col("value") - pl.col("baseline")
    per_problem = rows.group_by("stage", "against", "contender", "problem_id", "case", maintain_order=True).agg(
        reached=(excess <= 0).fill_null(False).mean(),
        proven=pl.col("proven").fill_null(False).mean(),
        without_line=pl.col("value").is_null().mean(),
        deviation=pl.when(excess == 0).then(0).otherwise(100 * excess / pl.col("baseline")).mean(),
        excess=excess.mean(),
        largest=excess.max(),
        seconds=pl.mean("seconds"),
    )
    frame = per_problem.group_by("stage", "against", algorithm="contender", maintain_order=True).agg(
        pl.len().alias("instances"),
        pl.sum("reached", "proven", "without_line"),
        mean_deviation_percent=pl.mean("deviation"),
        mean_excess=pl.mean("excess"),
        largest_excess=pl.max("largest"),
        mean_seconds=pl.mean("seconds"),
    )
    frame = pl.concat([frame.clear(), *frame.partition_by("stage", "against")])
    note = "Counts are of instances, averaged over seeds. Only a run that proved its own result counts as proven."
    headline = ("stage", "against", "algorithm", "instances", "reached", "proven", "mean_excess", "mean_seconds")
    return [Table("optima", "Distance to the best values", frame, note, headline=headline)]
