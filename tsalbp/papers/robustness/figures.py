"""Figures of robustness: fronts coloured by R3, and each line's overloads."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from tsalbp.render.drawing import panels, size_for, whole_ticks
from tsalbp.render.parts import Canvas, Figure, Table

MAX_FIGURES = 8
"""Of each kind."""
MAX_PANELS = 12


def robustness_figures(problems: dict[str, Any], tables: dict[str, Table]) -> Iterator[Figure]:
    lines = tables["robustness"].frame.drop_nulls("stations")
    several = lines.filter(pl.len().over("instance") > 1)
    for number, rows in enumerate(several.partition_by("instance")[:MAX_FIGURES], 1):
        name, fronts = rows["instance"][0], rows.partition_by("problem_id")[:MAX_PANELS]
        draw = partial(_fronts, fronts, problems)
        yield Figure(f"r3-{number}-{name}", f"{name}: the lines found, by R3.", draw, size_for(len(fronts), 3))
    overloaded = lines.filter(pl.max("r3").over("problem_id") > 0).partition_by("problem_id")
    for number, front in enumerate(overloaded[:MAX_FIGURES], 1):
        name, demand, problem = front["instance", "demand", "problem_id"].row(0)
        shown = front[np.linspace(0, len(front) - 1, min(len(front), MAX_PANELS)).round().astype(int)]
        caption = f"{name}, {demand}: each overload, as a share of the cycle time."
        if len(shown) < len(front):
            caption += f" These are {len(shown)} of {len(front)} lines; overloads.csv has all."
        if number == MAX_FIGURES < len(overloaded):
            caption += f" The other {len(overloaded) - number} fronts are in overloads.csv."
        draw = partial(_overloads, shown, tables["overloads"].frame.filter(problem_id=problem))
        yield Figure(f"overloads-{number}-{name}", caption, draw, size_for(len(shown), 3, 1.5))


def _fronts(fronts: list[pl.DataFrame], problems: dict[str, dict[str, list[str]]], canvas: Canvas) -> None:
    all_axes, worst = panels(canvas, len(fronts), 3), max(max(front["r3"]) for front in fronts)
    first: dict[tuple[str, str], Any] = {}
    for axes, front in zip(all_axes, fronts):
        minimised = [name for name in problems[front["problem_id"][0]]["objectives"] if name in front.columns]
        x, y, *_ = dict.fromkeys([*(name for name in minimised if name != "r3"), "stations", "r3", "cycle_time"])
        if (x, y) in first:
            axes.sharex(first[x, y])
            axes.sharey(first[x, y])
        first.setdefault((x, y), axes)
        dots = axes.scatter(front[x], front[y], c=front["r3"], s=45, vmin=0, vmax=worst or 1, cmap="viridis")
        axes.set(title=front["demand"][0], xlabel=x.replace("_", " "), ylabel=y.replace("_", " "))
        whole_ticks(axes.xaxis)
    canvas.colorbar(dots, ax=all_axes, label="R3")


def _overloads(lines: pl.DataFrame, overloads: pl.DataFrame, canvas: Canvas) -> None:
    all_axes = panels(canvas, len(lines), 3)
    worst = 100 * max(lines["largest_overload"]) or 1
    for axes, line in zip(all_axes, lines.iter_rows(named=True)):
        own = overloads.filter(point=line["point"])
        plans = own.filter(station=1)["plan"].to_list()
        percent = 100 * own["overload"].to_numpy().reshape(-1, len(plans)).T
        # The scale starts below zero, so that the slightest overload stands out from none.
        image = axes.imshow(
            np.ma.masked_equal(percent, 0),
            cmap="Reds",
            vmin=-worst / 3,
            vmax=worst,
            aspect="auto",
            interpolation="none",
            extent=(0.5, percent.shape[1] + 0.5, len(plans) - 0.5, -0.5),
        )
        area = f", area {line['area']:g}" if line["area"] else ""
        axes.set_title(f"{line['stations']} stations{area}, R3 {line['r3']:.3f}", fontsize=8)
        rows = range(0, len(plans), 1 + len(plans) // 10)
        axes.set_yticks(rows, [plans[row] for row in rows], fontsize=7)
        whole_ticks(axes.xaxis)
    canvas.supxlabel("station", fontsize=9)
    canvas.supylabel("plan", fontsize=9)
    canvas.colorbar(image, ax=all_axes, label="overload, %", aspect=30).ax.set_ylim(0, worst)
