"""Algorithms ordered by their mean indicators."""

import polars as pl

from tsalbp.analysis.scoring import HIGHER_IS_BETTER

OVERALL = "all"


def ranks(scored: pl.DataFrame) -> pl.DataFrame:
    """A row per stage and algorithm; also their mean, as the stage `all`, if one algorithm links all stages."""
    means = scored.group_by("stage", algorithm="contender", maintain_order=True).agg(
        pl.len().alias("runs"), pl.col(*HIGHER_IS_BETTER, "reached", "epsilon_best_known").mean()
    )
    frame = means.with_columns(
        pl.col(name).round(12).rank("average", descending=higher).over("stage").alias(f"{name}_rank")
        for name, higher in HIGHER_IS_BETTER.items()
    ).with_columns(mean_rank=pl.mean_horizontal(f"{name}_rank" for name in HIGHER_IS_BETTER))
    stages = [part.sort("mean_rank", "algorithm") for part in frame.partition_by("stage")]
    if len(stages) > 1 and frame["algorithm"].unique_counts().max() == len(stages):
        overall = frame.group_by("algorithm").agg(pl.sum("runs"), pl.mean("mean_rank").round(12))
        stages.append(overall.sort("mean_rank", "algorithm").with_columns(stage=pl.lit(OVERALL)))
    return pl.concat(stages or [frame], how="diagonal")


def order(ranked: pl.DataFrame) -> list[str]:
    """The algorithms, best first: overall, or else stage by stage."""
    overall = ranked.filter(stage=OVERALL)
    return (overall if len(overall) else ranked)["algorithm"].unique(maintain_order=True).to_list()
