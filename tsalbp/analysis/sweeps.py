"""The outcome against each swept value."""

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.analysis.table import Table


def outcomes(data: Data) -> list[str]:
    """The measures that some problem of the study minimises."""
    records = [data.problems[key] for key in data.cells["problem_id"].unique(maintain_order=True)]
    return list(dict.fromkeys(name for record in records for name in (*record["objectives"], *record["tie_breaks"])))


def sweep_tables(data: Data, scored: pl.DataFrame) -> list[Table]:
    if not data.swept:
        return []
    least = data.points.group_by("cell").agg(pl.min(name).alias(f"least_{name}") for name in outcomes(data))
    runs = data.done.join(least, on="cell", how="left", maintain_order="left")
    runs = runs.with_columns(without_line=~pl.col("cell").is_in(least["cell"].implode()))
    runs = runs.join(scored.select("cell", "hypervolume"), on="cell", how="left", maintain_order="left")
    tables = []
    for column, kind in data.swept.items():
        # A hypervolume ratio is relative to its own problem, so it compares only values of an algorithm's key.
        measured = [*least.columns[1:], *["hypervolume"] * (kind == "algorithm"), "seconds"]
        frame = (
            runs.drop_nulls(column)
            .group_by("stage", "algorithm", column, maintain_order=True)
            .agg(
                pl.len().alias("runs"),
                (pl.col("outcome") == "optimal").sum().alias("proven"),
                pl.sum("without_line"),
                pl.mean(*measured),
            )
        )
        frame = pl.concat([frame.clear(), *(part.sort(column) for part in frame.partition_by("stage", "algorithm"))])
        note = "Means over instances, seeds and the other swept keys, of the least value in each front that has a line."
        tables.append(Table(f"sweep_{column}", f"Outcome by {column}", frame, note))
    return tables
