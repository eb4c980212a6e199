"""Figures of a sweep of the space-sharing ratio."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import polars as pl

from tsalbp.papers.sharing.space_tables import STEP_MODEL
from tsalbp.render.drawing import legend, panels, size_for, style, whole_ticks
from tsalbp.render.parts import Canvas, Figure, Table

MAX_FIGURES = 6
"""Of each kind."""
MAX_GRAPHS = 6
MAX_NAMED = 8


def space_figures(tables: dict[str, Table]) -> Iterator[Figure]:
    steps, ratios, fits, lines = (tables[f"space_{n}"].frame for n in ("steps", "ratios", "fits", "lines"))
    for stage in steps["stage"].unique(maintain_order=True)[:MAX_FIGURES]:
        caption = (
            f"Stage {stage}: the improvements at each step, with their fit on 1/ratio, and the share of instances with "
            "fewer stations than at the least ratio."
        )
        caption += " A published count is of the thesis's whole set." * ("published_improvements" in steps.columns)
        draw = partial(_gains, steps.filter(stage=stage), ratios.filter(stage=stage), fits.filter(stage=stage))
        yield Figure(f"space-gains-{stage}", caption, draw, (8.4, 3.5))
    for rows in lines.partition_by("stage", "algorithm")[:MAX_FIGURES]:
        stage, algorithm, solver = rows["stage", "algorithm", "solver"].row(0)
        graphs = rows.partition_by("graph")
        caption = f"Stage {stage}, {algorithm}: stations and shared space, with a curve for each instance."
        caption += " A cross marks a value that is not proven." * (solver == "exact")
        if len(graphs) > MAX_GRAPHS:
            caption += f" These are {MAX_GRAPHS} of {len(graphs)} graphs; space_lines.csv has all."
        graphs = graphs[:MAX_GRAPHS]
        size = size_for(len(graphs), 1, 1.8)
        yield Figure(f"space-lines-{stage}-{algorithm}", caption, partial(_curves, graphs), size)


def _gains(steps: pl.DataFrame, ratios: pl.DataFrame, fits: pl.DataFrame, canvas: Canvas) -> None:
    counts, shares = canvas.subplots(1, 2)
    for index, ((name,), rows) in enumerate(steps.partition_by("algorithm", as_dict=True).items()):
        look, sound = style(index), rows.filter(pl.col("compared") > 0)
        counts.plot(sound["ratio"], sound["improvements"], linestyle="", label=name, **look)
        if "published_improvements" in rows.columns and rows["published_improvements"].count():
            hollow = look | {"linestyle": "", "markerfacecolor": "none", "markersize": 8}
            counts.plot(rows["ratio"], rows["published_improvements"], label=f"{name}, published", **hollow)
        fit = dict(fits.filter(algorithm=name, model=STEP_MODEL)["term", "estimate"].rows())
        if fit.get("1/ratio") is not None:
            x = np.linspace(min(sound["ratio"]), max(sound["ratio"]), 60)
            counts.plot(x, fit["intercept"] + fit["1/ratio"] / x, color=look["color"], linewidth=0.8)
        own = ratios.filter(algorithm=name)
        shares.plot(own["ratio"], own["improved_percent"], **look)
    counts.set(xlabel="space ratio", ylabel="improvements at the step")
    counts.update_datalim([(steps["ratio"][0], 0)])
    whole_ticks(counts.yaxis)
    shares.set(xlabel="space ratio", ylabel="instances improved, %")
    for axes in (counts, shares):
        axes.locator_params("x", nbins=5)
    legend(canvas, counts, below=True)


def _curves(graphs: list[pl.DataFrame], canvas: Canvas) -> None:
    all_axes = panels(canvas, 2 * len(graphs), 2)
    for graph, left, right in zip(graphs, all_axes[::2], all_axes[1::2]):
        name, curves = graph["graph"][0], graph.sort("ratio", maintain_order=True).partition_by("instance")
        for axes, measure, proof in ((left, "stations", "stations_proven"), (right, "shared_space", "proven")):
            for index, curve in enumerate(curves):
                axes.plot(curve["ratio"], curve[measure], markersize=3, linewidth=0.9, **style(index))
            axes.set_ylabel(measure.replace("_", " "))
            axes.locator_params("x", nbins=5)
            if len(unproven := graph.filter(~pl.col(proof), solver="exact")):
                axes.scatter(unproven["ratio"], unproven[measure], marker="x", color="black", zorder=3)
        left.set_title(name, loc="left")
        whole_ticks(left.yaxis)
        if len(curves) <= MAX_NAMED:
            labels = [curve["instance"][0].removeprefix(name) or name for curve in curves]
            right.legend(right.get_lines(), labels, loc="center left", bbox_to_anchor=(1, 0.5), fontsize=7)
    for axes in all_axes[-2:]:
        axes.set_xlabel("space ratio")
