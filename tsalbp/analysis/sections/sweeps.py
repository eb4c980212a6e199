"""The outcome against each swept value."""

from collections.abc import Iterator
from functools import partial

import polars as pl

from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.data import Data
from tsalbp.render.cells import Label
from tsalbp.render.drawing import COLUMN, legend, line_style
from tsalbp.render.parts import Canvas, Figure, Place, Section, Table

MAX_CURVES = 40


def section(analysis: Analysis) -> Section:
    return Section("Sweeps", Place.CLOSING, _tables(analysis.data, analysis.scored), partial(_figures, analysis))


def outcomes(data: Data) -> list[str]:
    """The measures that some problem of the study minimises."""
    records = [data.problems[key] for key in data.cells["problem_id"].unique(maintain_order=True)]
    return list(dict.fromkeys(name for record in records for name in (*record["objectives"], *record["tie_breaks"])))


def _tables(data: Data, scored: pl.DataFrame) -> list[Table]:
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


def _figures(analysis: Analysis, tables: dict[str, Table]) -> Iterator[Figure]:
    for column in analysis.data.swept:
        if table := tables.get(f"sweep_{column}"):
            curves = _curves(table.frame, column, _stages_differ(analysis.data, column), analysis.naming.label)
            caption = f"{table.title}."
            caption += f" These are {MAX_CURVES} of {len(curves)} curves." * (len(curves) > MAX_CURVES)
            shown = dict(list(curves.items())[:MAX_CURVES])
            size = (COLUMN, 0.4 + 1.4 * len(_measures(table.frame)))
            yield Figure(table.name, caption, partial(_draw, shown, column, _measures(table.frame)), size, prominence=3)


def _stages_differ(data: Data, column: str) -> bool:
    """In their instances or budgets, so that a curve must not run from one into another."""
    runs = data.done.drop_nulls(column).select("stage", "instance", "budget").unique()
    return len(runs) != runs["stage"].n_unique() * len(runs.unique(["instance", "budget"]))


def _curves(frame: pl.DataFrame, column: str, stages_differ: bool, label: Label) -> dict[str, pl.DataFrame]:
    """One per algorithm, and per stage too if the stages differ or repeat a value."""
    keys = ["algorithm", *["stage"] * (stages_differ or frame.select("algorithm", column).is_duplicated().any())]
    parts = frame.sort(column, maintain_order=True).partition_by(keys, as_dict=True)
    return {", ".join([label(name), *stage]): curve for (name, *stage), curve in parts.items()}


def _measures(frame: pl.DataFrame) -> list[str]:
    names = [name for name in frame.columns if name.startswith(("least_", "hypervolume")) and frame[name].count()]
    return names or ["seconds"]


def _draw(curves: dict[str, pl.DataFrame], column: str, measures: list[str], canvas: Canvas) -> None:
    frame = pl.concat(curves.values())
    values = frame[column].unique().sort().to_list()
    # Values that span orders of magnitude are spaced evenly, like words.
    to_scale = frame[column].dtype.is_numeric() and values[-1] <= 50 * min(filter(None, values), default=0)
    all_axes = canvas.subplots(len(measures), sharex=True, squeeze=False)[:, 0]
    for axes, measure in zip(all_axes, measures):
        for index, (label, curve) in enumerate(curves.items()):
            places = curve[column] if to_scale else list(map(values.index, curve[column]))
            axes.plot(places, curve[measure], label=label, **line_style(index))
        if not to_scale:
            labels = [f"{value:g}" if isinstance(value, float) else str(value) for value in values]
            axes.set_xticks(range(len(values)), labels, rotation=40, horizontalalignment="right")
        axes.set_ylabel(f"mean {measure.replace('_', ' ')}")
    all_axes[-1].set_xlabel(column)
    legend(canvas, all_axes[0])
