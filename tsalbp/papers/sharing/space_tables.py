"""A sweep of the space-sharing ratio: what each step gains over the one before."""

from collections.abc import Iterator

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.papers.sharing.improvements import (
    SERIES,
    UNPROVEN,
    best_lines,
    compared,
    fit_frame,
    savings,
    share,
    tallies,
)
from tsalbp.papers.sharing.regression import Fit, linear, logistic
from tsalbp.papers.sharing.tool_tables import tool_cases
from tsalbp.render.parts import Table

_CURVE = ["stage", "algorithm", "subject"]
_HEADLINE = (
    "stage",
    "algorithm",
    "ratio",
    "compared",
    "unproven",
    "improvements",
    "published_improvements",
    "published_compared",
)
STEP_MODEL, STEP_ODDS = "improvements per step", "odds of improving at a step"


def space_tables(data: Data) -> list[Table]:
    if not any(record.get("space_ratio") for record in data.problems.values()):
        return []
    lines = best_lines(data)
    # Cases with a twin without tools are measured against that twin instead.
    lines = lines.join(tool_cases(data, lines), on="cell", how="anti", maintain_order="left").filter("by_ratio")
    lines = lines.filter(pl.col("ratio").n_unique().over("stage", "algorithm") > 1)
    if lines.is_empty() or (steps := _steps(lines)).is_empty():
        return []
    counts = _counts(steps)
    summary = _per_ratio(lines)
    results = lines.select(
        "stage", "algorithm", "solver", "graph", "subject", "ratio", "stations", "bound", "shared_space"
    ).with_columns(lines["stations_proven", "proven"])
    steps_note = (
        "An improvement has fewer stations than the same instance at the previous ratio; a readjustment has as many, "
        f"and less shared space. Stations closed is net of those opened. {UNPROVEN}"
    )
    ratios_note = f"Over the instances with a line. {UNPROVEN}"
    above = summary.filter(pl.col("ratio") > pl.min("ratio").over("stage", "algorithm"))
    fits_note = (
        "Improvements per step is a linear fit on 1/ratio. The odds are a logistic model, in log odds, on the ratio "
        "and on the stations before the step."
    )
    if data.published("sharing_fits") is not None:
        fits_note += " The published figures stand beside every stage, but suit the thesis's steps of 0.1 best."
    return [
        Table(
            "space_steps",
            "Improvements at each step of the ratio",
            _beside_published(data, counts),
            steps_note,
            headline=_HEADLINE,
        ),
        Table(
            "space_ratios",
            "Each ratio against the least",
            summary,
            ratios_note,
            findings=savings(above, "at the least space ratio"),
        ),
        Table("space_fits", "Models of improvement", fit_frame(data, _fits(steps, counts)), fits_note),
        Table("space_lines", "The best line at each ratio", results.rename({"subject": "instance"}), shown=False),
    ]


def _against(lines: pl.DataFrame, previous: pl.Expr) -> pl.DataFrame:
    """Each line beside that of the same instance at another ratio, which `previous` picks from those of the stage."""
    ratios = lines.select("stage", "algorithm", "ratio").unique().sort("ratio")
    ratios = ratios.with_columns(previous_ratio=previous.over("stage", "algorithm"))
    before = lines.select(
        *_CURVE,
        previous_ratio="ratio",
        reference_stations="stations",
        reference_proven="stations_proven",
        reference_space="shared_space",
        reference_space_proven="proven",
    )
    pairs = lines.join(ratios, on=["stage", "algorithm", "ratio"]).join(before, on=[*_CURVE, "previous_ratio"])
    return compared(pairs).sort(pl.min("cell").over("stage", "algorithm"), "ratio", "cell")


def _steps(lines: pl.DataFrame) -> pl.DataFrame:
    sound = (pl.col("solver") != "exact") | (pl.col("proven") & pl.col("reference_space_proven"))
    return _against(lines, pl.col("ratio").shift()).with_columns(
        readjusted=sound & (pl.col("closed") == 0) & (pl.col("shared_space") < pl.col("reference_space")),
        ever_improved=pl.col("improved").fill_null(False).cum_sum().over(_CURVE) > 0,
    )


def _counts(steps: pl.DataFrame) -> pl.DataFrame:
    improvements = pl.col("improvements")
    return (
        steps.group_by(*SERIES, "previous_ratio", "ratio", maintain_order=True)
        .agg(
            **tallies(),
            first_improved_percent_so_far=100 * pl.mean("ever_improved"),
            readjustments=pl.sum("readjusted"),
        )
        .with_columns(
            percent_of_improvements=100 * share(improvements, improvements.sum().over(SERIES)),
            improvements_per_unit_ratio=improvements / (pl.col("ratio") - pl.col("previous_ratio")),
        )
    )


def _per_ratio(lines: pl.DataFrame) -> pl.DataFrame:
    return (
        _against(lines, pl.col("ratio").min())
        .group_by("stage", "algorithm", "ratio", maintain_order=True)
        .agg(
            lines=pl.len(),
            proven=pl.sum("proven"),
            mean_stations=pl.mean("stations"),
            mean_shared_space=pl.mean("shared_space"),
            **tallies(),
        )
    )


def _beside_published(data: Data, counts: pl.DataFrame) -> pl.DataFrame:
    if (paper := data.published("sharing_sweeps")) is None:
        return counts.drop("solver", "set")
    keys = ["solver", "set", "previous_ratio", "ratio"]
    twins = {name: name for name in paper.columns if name in counts.columns and name not in keys}
    twins["compared"] = "instances"
    theirs = paper.select("table", *keys, **{f"published_{ours}": name for ours, name in twins.items()})
    # The running share depends on all earlier steps, so a series takes the sweep that it follows furthest from 0.
    on_track = pl.col("published_compared").is_not_null().cum_min()
    joined = [
        max(
            (
                series.join(table, on=keys, how="left", maintain_order="left").with_columns(
                    pl.when(on_track).then(pl.col("^published_.*$"))
                )
                for table in theirs.partition_by("table", include_key=False)
            ),
            key=lambda frame: frame["published_compared"].count(),
        )
        for series in counts.partition_by(SERIES)
    ]
    order = [column for name in counts.columns for column in (name, f"published_{name}")[: 1 + (name in twins)]]
    return pl.concat(joined).select(order).drop("solver", "set")


def _fits(steps: pl.DataFrame, counts: pl.DataFrame) -> Iterator[tuple[pl.DataFrame, str, Fit]]:
    for rows, totals in zip(steps.partition_by(SERIES), counts.partition_by(SERIES)):
        inverse = {"1/ratio": 1 / pl.col("ratio")}
        yield rows, STEP_MODEL, linear(totals.filter(pl.col("compared") > 0), "improvements", inverse)
        terms = {"ratio": pl.col("ratio"), "stations": pl.col("reference_stations")}
        yield rows, STEP_ODDS, logistic(rows, "improved", terms)
