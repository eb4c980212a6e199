"""A study's ranks beside those of the 2013 colony study."""

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.analysis.ranks import OVERALL
from tsalbp.analysis.scoring import HIGHER_IS_BETTER
from tsalbp.analysis.statistics import rank_correlation
from tsalbp.papers.colonies.names import published_name
from tsalbp.render.parts import Table

_MEASURES = ("mean_rank", *HIGHER_IS_BETTER)


def agreement_tables(data: Data, ranked: pl.DataFrame) -> list[Table]:
    if (paper := data.published("moaco_ranks")) is None or ranked.is_empty():
        return []
    experiments = {stage: "b" if data.is_matched(stage) and not data.is_scaled(stage) else "a" for stage in data.stages}
    if sorted(experiments.values()) == ["a", "b"]:
        experiments[OVERALL] = "both"
    parts = [
        _beside(rows, paper, experiments[stage])
        for (stage,), rows in ranked.partition_by("stage", as_dict=True).items()
        if stage in experiments
    ]
    # A stage that runs an algorithm in several settings has no one order to compare.
    summary = [_summary(rows) for rows in parts if rows["name"].is_unique().all()]
    note = (
        "A stage with equal iterations is set against the paper's experiment B, and any other against A. Each side's "
        "indicators are against its own pseudo-optimal fronts, so only their order is comparable."
    )
    return [
        Table(
            "agreement",
            "Agreement with the published ranking",
            pl.DataFrame([row for row in summary if row], infer_schema_length=None),
            "Spearman's correlation of the mean ranks, over the algorithms that both have. First and last are "
            "our best and worst among them.",
            headline=("stage", "algorithms", "spearman", "p", "first", "last"),
        ),
        Table("published_ranks", "Ranks and indicators beside the published", pl.concat(parts).drop("name"), note),
    ]


def _beside(rows: pl.DataFrame, paper: pl.DataFrame, experiment: str) -> pl.DataFrame:
    def theirs(measure: str) -> pl.Expr:
        column = f"{measure}_{experiment}"
        return (pl.col(column) if column in paper.columns else pl.lit(None)).cast(pl.Float64)

    name = pl.col("algorithm").map_elements(published_name, pl.String)
    published = paper.select(name="algorithm", **{f"published_{measure}": theirs(measure) for measure in _MEASURES})
    joined = rows.with_columns(name=name).join(published, on="name", how="left", maintain_order="left")
    return joined.select("stage", "algorithm", "name", *(c for m in _MEASURES for c in (m, f"published_{m}")))


def _summary(rows: pl.DataFrame) -> dict[str, object] | None:
    both = rows.drop_nulls(["mean_rank", "published_mean_rank"])
    if not (correlation := rank_correlation(both["mean_rank"], both["published_mean_rank"])):
        return None
    ends = {"first": both["name"][0], "last": both["name"][-1]}
    return {"stage": both["stage"][0], "algorithms": len(both), **correlation._asdict(), **ends}
