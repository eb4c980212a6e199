"""Figures of several workers at a station, against one."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import polars as pl

from tsalbp.render.drawing import legend, panels, size_for, style, whole_ticks
from tsalbp.render.parts import Canvas, Figure, Table

MAX_PANELS = 12
_PUBLISHED = {"color": "black", "marker": "x", "linewidth": 0.7}


def manned_figures(tables: dict[str, Table]) -> Iterator[Figure]:
    if table := tables.get("manned_with_area"):
        graphs = _named(table.frame).partition_by("graph", "cycle_time")
        caption = "The most frequent number of stations against the area. One worker per station is dashed."
        if len(graphs) > MAX_PANELS:
            caption += f" These are {MAX_PANELS} of {len(graphs)} graphs; the table has all."
        graphs = graphs[:MAX_PANELS]
        yield Figure("manned-area", caption, partial(_against_area, graphs), size_for(len(graphs), 3))
    if (table := tables.get("manned_nissan")) and len(cases := table.frame.drop_nulls("area")):
        areas = _named(cases).partition_by("area")[: MAX_PANELS // 2]
        caption = "The Nissan line as the longest task nears the cycle time. One worker per station is dashed."
        caption += " The published results are from another file." * (cases["published_stations"].count() > 0)
        yield Figure("manned-nissan", caption, partial(_nissan, areas), size_for(len(areas), 1, 2.7))


def _named(cases: pl.DataFrame) -> pl.DataFrame:
    series = pl.format("{}, up to {} workers", "algorithm", "max_workers")
    return cases.with_columns(series=series).with_columns(look=pl.col("series").rank("dense") - 1)


def _curves(axes: Any, cases: pl.DataFrame, x: str, measure: str) -> None:
    def draw(rows: pl.DataFrame, several: str, single: str, label: str, look: dict[str, Any]) -> None:
        if len(known := rows.drop_nulls(several)):
            axes.plot(known[x], known[several], label=label, **look)
        known = rows.drop_nulls(single)
        axes.plot(known[x], known[single], linestyle="--", markerfacecolor="none", **look)

    cases = cases.sort(x, maintain_order=True)
    for rows in cases.partition_by("series"):
        draw(rows, measure, "single_stations", rows["series"][0], style(rows["look"][0]))
    theirs = cases.drop_nulls("published_stations").unique(x, maintain_order=True)
    draw(theirs, f"published_{measure}", "published_single_stations", "published", _PUBLISHED)
    axes.set_ylabel(measure)
    axes.locator_params("x", nbins=4)
    whole_ticks(axes.yaxis)


def _against_area(graphs: list[pl.DataFrame], canvas: Canvas) -> None:
    all_axes = panels(canvas, len(graphs), 3)
    for axes, cases in zip(all_axes, graphs):
        _curves(axes, cases, "area", "stations")
        axes.set(title=f"{cases['graph'][0]}@{cases['cycle_time'][0]:g}", xlabel="area")
    legend(canvas, *all_axes, below=True)


def _nissan(areas: list[pl.DataFrame], canvas: Canvas) -> None:
    all_axes = panels(canvas, 2 * len(areas), 2)
    for axes, (cases, measure) in zip(all_axes, [(a, m) for a in areas for m in ("stations", "workers")]):
        _curves(axes, cases, "longest_over_cycle_time", measure)
        axes.set(title=f"area {cases['area'][0]:g}", xlabel="longest time / cycle time")
    legend(canvas, *all_axes, below=True)
