"""The grid of stages, algorithms, problems and seeds that the runs lie on."""

from collections.abc import Iterator

import polars as pl

_CELL = ["contender", "problem_id", "case", "seed"]


def by_stage(runs: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame]]:
    """One stage at a time, where `partition_by` would copy all at once. An only stage is not copied."""
    stages = runs["stage"].unique(maintain_order=True).to_list()
    return ((stage, runs.filter(stage=stage) if len(stages) > 1 else runs) for stage in stages)


def unplanned(all_cells: pl.DataFrame, max_seeds: dict[str, int]) -> pl.DataFrame:
    """Per stage, the combinations of algorithm, problem and seed that no part of the folder planned."""
    planned = all_cells.select("stage", *_CELL, "algorithm", "deterministic", "imported")
    planned = planned.filter(~pl.col("imported").fill_null(False))
    found = [planned.select("stage", *_CELL).clear()]
    for stage, cells in by_stage(planned):
        problems = cells.select("problem_id", "case").unique(maintain_order=True)
        seeds = cells["seed"].filter(~cells["deterministic"]).unique(maintain_order=True)
        for (name, algorithm), own in cells.group_by("contender", "algorithm", maintain_order=True):
            wanted = own["seed"].unique(maintain_order=True)
            if not own["deterministic"].any():
                most = max_seeds.get(algorithm, len(seeds))
                wanted = pl.concat([wanted, seeds]).unique(maintain_order=True).head(max(most, len(wanted)))
            if len(own) < len(problems) * len(wanted):
                grid = problems.join(wanted.to_frame(), how="cross").with_columns(contender=pl.lit(name))
                lacking = grid.join(own, on=_CELL, how="anti", maintain_order="left")
                found.append(lacking.select(pl.lit(stage).alias("stage"), *_CELL))
    return pl.concat(found)
