"""The one number by which each run is shown, instance by instance, and the algorithms and instances to show."""

import numpy as np
import polars as pl

from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.data import Data
from tsalbp.model.errors import require, suggestion

INSTANCE = ["stage", "problem_id", "instance"]
"""What makes one row of a journal's table."""
FOUND = "line_found"
"""The indicator of a problem that minimises nothing: 1 for a run with a line, else 0."""
RISING = ("hypervolume", FOUND)
"""The indicators of which more is better."""
_WORDS = {"hypervolume": "hypervolume ratio", "igd_plus": "IGD+", "excess_percent": "excess over the best (%)"}


def in_words(indicator: str) -> str:
    return _WORDS.get(indicator, indicator.replace("_", " "))


def measured_runs(analysis: Analysis) -> pl.DataFrame:
    """A row per finished run. Its `value` is the objective if there is one, else the indicator of the settings.

    A run without a line has the worst value there is: 0 or infinity.
    """
    data, chosen = analysis.data, analysis.data.settings.indicator
    names = {}
    for key, record in data.problems.items():
        objectives = record["objectives"]
        names[key] = chosen if len(objectives) > 1 else objectives[0] if objectives else FOUND
    objectives = sorted(set(names.values()) - {chosen, FOUND})
    least = data.points.group_by("cell").agg(pl.min(*objectives, *{"stations"} - {*objectives}), pl.lit(1).alias(FOUND))
    runs = (
        data.done.select("cell", "stage", "problem_id", "deterministic", instance="case", algorithm="contender")
        .join(analysis.scored.select("cell", *{chosen, "epsilon"}), on="cell", how="left", maintain_order="left")
        .join(least, on="cell", how="left", maintain_order="left")
        .with_columns(indicator=pl.col("problem_id").replace_strict(names, return_dtype=pl.String))
    )
    values = [pl.when(indicator=name).then(pl.col(name).cast(pl.Float64)) for name in (chosen, FOUND, *objectives)]
    worst = pl.when(pl.col("indicator").is_in(RISING)).then(0.0).otherwise(np.inf)
    return runs.select(
        *INSTANCE,
        "indicator",
        "algorithm",
        "deterministic",
        "stations",
        "epsilon",
        value=pl.coalesce(*values, worst),
        without_line=pl.col(FOUND).is_null(),
    )


def is_best(shortfall: pl.Expr, within: list[str]) -> pl.Expr:
    """Whether a row has the best `mean` of its group. Only those with the least shortfall compete."""
    cost = pl.when(pl.col("indicator").is_in(RISING)).then(-pl.col("mean")).otherwise("mean").round(10)
    cost = pl.when(shortfall == shortfall.min()).then(cost)
    return (cost == cost.min()).over(within).fill_null(False)


def refuse_unknown_names(data: Data) -> None:
    settings = data.settings
    for key, column, kind, names in (
        ("versus", "contender", "algorithm", filter(None, [settings.versus])),
        ("rival", "contender", "algorithm", filter(None, [settings.rival])),
        ("draw", "case", "instance", settings.draw),
        ("draw_stages", "stage", "stage", settings.draw_stages),
    ):
        for name in names:
            known = data.cells[column].unique(maintain_order=True).to_list()
            require(name in known, f'analysis.{key}: the study has no {kind} "{name}". {suggestion(name, known)}')


def lineups(analysis: Analysis) -> dict[str, list[str]]:
    """Per stage, its algorithms: first the one that the others are tested against, then its rival, then by rank."""
    settings = analysis.data.settings
    found: dict[str, list[str]] = {}
    ran = analysis.data.done.group_by("stage", "contender", maintain_order=True).agg(pl.n_unique("problem_id"))
    for (stage,), own in ran.partition_by("stage", as_dict=True).items():
        present = own["contender"].to_list()
        ranked = list(dict.fromkeys([*analysis.ranked.filter(stage=stage)["algorithm"], *present]))
        # One that ran on a few instances only may rank first by them, but cannot be the yardstick for all.
        widest = own.filter(pl.col("problem_id") == pl.max("problem_id"))["contender"].to_list()
        first = settings.versus if settings.versus and settings.versus in present else min(widest, key=ranked.index)
        found[stage] = [name for name in dict.fromkeys([first, settings.rival or first, *ranked]) if name in present]
    return found


def drawn_stages(data: Data, lineup: dict[str, list[str]]) -> list[str]:
    """Of those that compare algorithms, the ones that `analysis.draw_stages` names, or else the first."""
    stages = [stage for stage, names in lineup.items() if len(names) > 1]
    return [stage for stage in stages if stage in (data.settings.draw_stages or stages[:1])]


def drawn_places(data: Data, instances: list[str], most: int) -> list[int]:
    """Where in this list the instances are that `analysis.draw` names, or else a few that are spread over it."""
    if data.settings.draw:
        return [place for place, name in enumerate(instances) if name in data.settings.draw]
    return np.linspace(0, len(instances) - 1, min(most, len(instances))).round().astype(int).tolist()


def leading(names: list[str], most: int) -> tuple[list[str], str]:
    """As many algorithms as a figure can tell apart, and a sentence for its caption if there are more."""
    return names[:most], f" These are the leading {most} of {len(names)} algorithms." * (len(names) > most)
