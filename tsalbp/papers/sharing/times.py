"""How long the solvers took, and how much they proved, beside the thesis's exact runs."""

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.papers.sharing.improvements import best_lines
from tsalbp.render.parts import Table

PUBLISHED = "CPLEX (published)"
_QUANTILES = {"least": 0, "lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75, "most": 1}


def time_tables(data: Data) -> list[Table]:
    if (paper := data.published("sharing_times")) is None:
        return []
    lines = best_lines(data).filter(pl.col("solver") != "greedy").join(data.cells.select("cell", "seconds"), on="cell")
    ours = (
        lines.sort("cell")
        .group_by("stage", "algorithm", "set", maintain_order=True)
        .agg(
            pl.len().alias("problems"),
            pl.sum("stations_proven", "proven"),
            **{name: pl.col("seconds").quantile(share, "linear") for name, share in _QUANTILES.items()},
            mean=pl.mean("seconds"),
        )
    )
    frame = pl.concat([ours, paper.with_columns(algorithm=pl.lit(PUBLISHED))], how="diagonal_relaxed")
    note = (
        "Seconds per problem, on other machines than the thesis's. A run that is not proven ended at its time limit. "
        "Proven includes the tie-breaks."
    )
    return [Table("sharing_times", "Time to solve", frame if len(ours) else ours, note)]
