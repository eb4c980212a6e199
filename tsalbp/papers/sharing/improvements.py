"""What the analyses of space and of tool sharing have in common: best lines, improvements and fitted models."""

from collections.abc import Iterable

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.papers.sharing.regression import Fit

SERIES = ["stage", "algorithm", "solver", "set"]
"""What one row of the thesis's tables pools over. `solver` is exact or greedy; `set` is small or large."""
LARGEST_SMALL_GRAPH = 53
UNPROVEN = (
    "For an exact solver only proven station counts are compared. The other comparisons are counted as unproven, and "
    "those among them that look like an improvement as unproven improvements."
)


def best_lines(data: Data) -> pl.DataFrame:
    """Each algorithm's best line for each problem that minimises stations alone, under an area limit."""
    ids = [key for key, r in data.problems.items() if r["objectives"] == ["stations"] and r["arguments"].get("area")]
    others = [name for name in data.swept_of("problem") if name != "space_ratio"]
    record = pl.col("solver").cast(pl.String)
    # A built-in's name or class path. A user's solver is neither exact nor the thesis's rule, whatever it is called.
    built_in = pl.when(record.str.json_path_match("$.code").is_null()).then(record.str.json_path_match("$.base"))
    small = (data.fact("tasks") <= LARGEST_SMALL_GRAPH).all().over("stage")
    runs = data.cells.filter(pl.col("problem_id").is_in(ids)).select(
        "cell",
        "stage",
        "problem_id",
        "instance",
        algorithm="contender",
        solver=pl.when(built_in.str.contains("(?i)cpsat|milp"))
        .then(pl.lit("exact"))
        .when(built_in.str.contains("(?i)greedy"))
        .then(pl.lit("greedy"))
        .otherwise(pl.lit("other")),
        set=pl.when(small).then(pl.lit("small")).otherwise(pl.lit("large")),
        subject=pl.concat_str(
            "instance",
            *(pl.lit(f"{name}=") + pl.col(name).cast(pl.String) for name in others),
            separator=" ",
            ignore_nulls=True,
        ),
        graph=data.fact("name", pl.String),
        time_limit=data.fact("cycle_time"),
        area_limit=data.fact("area"),
        ratio=pl.coalesce(data.fact("space_ratio"), data.fact("space_limit") / data.fact("area"), 0.0),
        by_ratio=data.fact("space_ratio").is_not_null(),
        kinds=data.fact("tool_kinds", pl.Int64),
        tool_space=data.fact("tool_space"),
    )
    bounds = data.bounds(ids, ["stations"]).rename({"stations_bound": "bound"})
    runs = runs.join(bounds, on="cell", how="left", maintain_order="left")
    points = data.points.select("cell", "stations", "proven", "tool_area", pl.col("shared_space").fill_null(0))
    return (
        runs.join(points, on="cell")
        .with_columns(stations_proven=pl.col("proven") | (pl.col("bound") >= pl.col("stations")).fill_null(False))
        .sort("stations", "shared_space", ~pl.col("proven"), ~pl.col("stations_proven"), "cell")
        .unique(["stage", "algorithm", "subject", "problem_id"], keep="first")
        .sort("cell")
    )


def compared(pairs: pl.DataFrame) -> pl.DataFrame:
    """Judges `stations` against `reference_stations`. `improved` and `closed` are null where a proof is missing."""
    sound = (pl.col("solver") != "exact") | (pl.col("stations_proven") & pl.col("reference_proven"))
    closed = pl.col("reference_stations") - pl.col("stations")
    return pairs.with_columns(improved=pl.when(sound).then(closed > 0), closed=pl.when(sound).then(closed))


def share(part: pl.Expr, whole: pl.Expr) -> pl.Expr:
    return pl.when(whole > 0).then(part / whole)


def tallies() -> dict[str, pl.Expr]:
    """The counts over a group of comparisons."""
    improved = pl.col("improved")
    return {
        "compared": improved.count(),
        "unproven": improved.null_count(),
        "unproven_improvements": (improved.is_null() & (pl.col("stations") < pl.col("reference_stations"))).sum(),
        "improvements": improved.sum(),
        "improved_percent": 100 * improved.mean(),
        "stations_closed": pl.sum("closed"),
        "closed_per_improvement": share(pl.sum("closed"), improved.sum()),
    }


def savings(tallied: pl.DataFrame, reference: str) -> tuple[str, ...]:
    """A sentence per stage and algorithm, from its tallies at each ratio."""
    said, tallied = [], tallied.filter(pl.col("compared") > 0)
    for (stage, algorithm), rows in (
        tallied.drop_nulls("ratio").partition_by("stage", "algorithm", as_dict=True).items()
    ):
        ends = rows.sort("ratio")[sorted({0, len(rows) - 1})]["improvements", "compared", "ratio"]
        counts = " and ".join(f"{saved:,} of {cases:,} cases at ratio {ratio:g}" for saved, cases, ratio in ends.rows())
        said.append(f"In stage {stage}, {algorithm} needs fewer stations than {reference} in {counts}.")
    return tuple(said)


def fit_frame(data: Data, fits: Iterable[tuple[pl.DataFrame, str, Fit]]) -> pl.DataFrame:
    """Each fit comes with the rows of its series and the name of its model."""
    frame = pl.concat(
        rows.select(*SERIES, model=pl.lit(model)).head(1).join(fit.frame(), how="cross") for rows, model, fit in fits
    )
    if (paper := data.published("sharing_fits")) is not None:
        paper = paper.with_columns(set=pl.lit("small"))
        frame = frame.join(paper, on=["model", "solver", "set", "term"], how="left", maintain_order="left")
    return frame.drop("solver", "set")
