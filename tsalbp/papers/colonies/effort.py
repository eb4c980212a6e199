"""What the heuristic costs: iterations in a time limit, and seconds for a number of iterations."""

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.papers.colonies.names import family
from tsalbp.render.parts import Table


def effort_tables(data: Data) -> list[Table]:
    families = {name: family(name) for name in data.done["contender"].unique()}
    runs = data.done.with_columns(
        algorithm=pl.col("contender").replace(families), timed=pl.col("budget").struct.field("seconds").is_not_null()
    )
    means = runs.group_by("stage", "algorithm", "contender", "timed", instance="case", maintain_order=True).agg(
        pl.mean("iterations", "seconds")
    )
    is_blind = pl.col("contender") != pl.col("algorithm")
    keys = ["stage", "algorithm", "instance", "timed"]
    twins = means.filter(~is_blind).join(means.filter(is_blind), on=keys, suffix="_blind", maintain_order="left")
    iterations = twins.filter("timed").select(
        *keys[:3], "iterations", blind_ratio=pl.col("iterations_blind") / pl.col("iterations")
    )
    seconds = twins.filter(~pl.col("timed"), ~pl.col("stage").is_in(list(filter(data.is_scaled, data.stages)))).select(
        *keys[:3], blind_seconds="seconds_blind", heuristic_ratio=pl.col("seconds") / pl.col("seconds_blind")
    )
    return [
        Table(
            "iterations",
            "Iterations within the time limit",
            iterations,
            "The mean iterations of each heuristic variant, and its blind twin's as a ratio to them.",
        ),
        Table(
            "times",
            "Seconds for equal iterations",
            seconds,
            "The mean seconds of each blind variant, and its heuristic twin's as a ratio to them.",
        ),
    ]
