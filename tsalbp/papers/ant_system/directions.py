"""The paper's third variant: a full run in each direction, with the better line and the sum of their times."""

import json
from collections import defaultdict

import polars as pl

from tsalbp.analysis.data import Data

BETTER_OF = "better of "


def better_of_both(data: Data, runs: pl.DataFrame) -> pl.DataFrame:
    """From runs with their values, a further run for each two that differ in their direction alone."""
    pairs: dict[str, dict[str, str]] = defaultdict(dict)
    for name, text in data.done.select("contender", "solver").drop_nulls().unique(maintain_order=True).rows():
        solver = json.loads(text)
        if solver["base"] == "ant-system" and (direction := solver["parameters"].pop("direction", None)):
            pairs[json.dumps(solver, sort_keys=True)][direction] = name
    both = [(pair["forward"], pair["reversed"]) for pair in pairs.values() if {"forward", "reversed"} <= pair.keys()]
    return pl.concat([runs.clear(), *(_joined(runs, *names) for names in both)], how="diagonal_relaxed")


def _joined(runs: pl.DataFrame, forward: str, backward: str) -> pl.DataFrame:
    return (
        runs.filter(pl.col("contender").is_in([forward, backward]))
        .group_by("stage", "problem_id", "case", "seed", maintain_order=True)
        .agg(pl.min("value"), pl.max("bound"), pl.sum("seconds"), pl.any("proven"), directions=pl.len())
        .filter(directions=2)
        .drop("directions")
        .with_columns(contender=pl.lit(f"{BETTER_OF}{forward} and {backward}"))
    )
