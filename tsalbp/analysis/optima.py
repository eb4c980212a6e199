"""Studies with one objective: how often, and by how much, each algorithm misses the best known value."""

from collections.abc import Callable

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.render.parts import Table

_SHOWN_IF_ANY = ("better", "weaker_bounds", "contradictions")


def optima_tables(data: Data, derived: Callable[[pl.DataFrame], pl.DataFrame] = pl.DataFrame.clear) -> list[Table]:
    """`derived` makes further runs of those that there are, each with its `value`, `bound` and `seconds`."""
    single = {key: record for key, record in data.problems.items() if len(record["objectives"]) == 1}
    if not single:
        return []
    objectives = {key: record["objectives"][0] for key, record in single.items()}
    runs = data.done.select("cell", "stage", "contender", "problem_id", "case", "seed", "seconds")
    runs = runs.filter(pl.col("problem_id").is_in(list(single)))
    runs = runs.join(_found(data, objectives), on="cell", how="left", maintain_order="left")
    runs = pl.concat([runs, derived(runs)], how="diagonal_relaxed")
    known = {k: r["best_known"][0] for k, r in single.items() if r.get("best_known")}

    def lookup(values: dict[str, float]) -> pl.Expr:
        return (
            pl.col("problem_id").replace_strict(values, default=None, return_dtype=pl.Float64)
            if values
            else pl.lit(None, pl.Float64)
        )

    best = lookup({key: point[objectives[key]] for key, point in known.items()})
    best_bound = lookup({key: point["bound"] for key, point in known.items() if "bound" in point})
    same_ties = [
        pl.col(name) == lookup({key: point[name] for key, point in known.items() if name in point})
        for name in {name for key, point in known.items() for name in single[key]["tie_breaks"] if name in point}
    ]
    optimal = pl.col("problem_id").is_in([key for key, point in known.items() if point["proven"]]).all().over("stage")
    baselines = [
        (pl.when(optimal).then(pl.lit("the optimum")).otherwise(pl.lit("the best known")), best),
        (pl.lit("the optimum without areas"), data.fact("optimum_without_area")),
        (pl.lit("the best in this study"), pl.when(best.is_null()).then(pl.min("value").over("problem_id"))),
    ]
    excess, gap = pl.col("value") - pl.col("baseline"), pl.col("value") - pl.col("bound")
    sums = {
        "better": excess < 0,
        "total": pl.col("value"),
        "total_against": pl.col("baseline"),
        "total_gap": gap,
        "without_gap": gap == 0,
        "weaker_bounds": pl.col("bound") < best_bound,
        "contradictions": (pl.col("bound") > best) | (pl.col("value") < best_bound),
        "same_tie_breaks": pl.all_horizontal(same_ties or [pl.lit(None, pl.Boolean)]),
    }
    per_problem = pl.concat(
        runs.with_columns(against=name, baseline=value)
        .drop_nulls("baseline")
        .with_columns(**sums)
        .group_by("stage", "against", "contender", "problem_id", "case", maintain_order=True)
        .agg(
            pl.mean(*sums),
            reached=(excess <= 0).fill_null(False).mean(),
            proven=pl.col("proven").fill_null(False).mean(),
            without_line=pl.col("value").is_null().mean(),
            deviation=pl.when(excess == 0).then(0).otherwise(100 * excess / pl.col("baseline")).mean(),
            excess=excess.mean(),
            largest=excess.max(),
            seconds=pl.mean("seconds"),
        )
        for name, value in baselines
    )
    frame = per_problem.group_by("stage", "against", algorithm="contender", maintain_order=True).agg(
        pl.len().alias("instances"),
        pl.sum("reached", "proven", "without_line"),
        mean_deviation_percent=pl.mean("deviation"),
        mean_excess=pl.mean("excess"),
        largest_excess=pl.max("largest"),
        mean_seconds=pl.mean("seconds"),
        **{name: pl.when(pl.count(name) > 0).then(pl.sum(name)) for name in sums},
    )
    frame = pl.concat([frame.clear(), *frame.partition_by("stage", "against")])
    note = (
        "Counts are of instances, averaged over seeds. Only a run that proved its own result counts as proven. "
        "A gap is a run's value less its own bound; a bound is weaker if it is below the best known one."
    )
    headline = ["stage", "against", "algorithm", "instances", "reached", "proven", "mean_excess", "mean_seconds"]
    headline += ["total", "total_gap", *(name for name in _SHOWN_IF_ANY if frame[name].sum())]
    return [Table("optima", "Distance to the best values", frame, note, headline=tuple(headline))]


def _found(data: Data, objectives: dict[str, str]) -> pl.DataFrame:
    """Each run's line, with its `value` and `bound`."""
    bounds = data.bounds(list(objectives), sorted(set(objectives.values())))
    lines = data.points.with_columns(problem_id=data.cells["problem_id"][data.points["cell"]])
    lines = lines.join(bounds, on="cell", how="left", maintain_order="left")
    ties = sorted({name for key in objectives for name in data.problems[key]["tie_breaks"]})
    return pl.concat(
        lines.filter(pl.col("problem_id").is_in([key for key, its in objectives.items() if its == name])).select(
            "cell",
            "proven",
            *ties,
            value=pl.col(name).cast(pl.Float64),
            bound=pl.col(f"{name}_bound").cast(pl.Float64),
        )
        for name in set(objectives.values())
    )
