"""Figures of tool sharing: the share of cases that need fewer stations than without tools."""

from collections.abc import Iterator
from functools import partial

import polars as pl

from tsalbp.render.drawing import legend, panels, size_for, style, whole_ticks
from tsalbp.render.parts import Canvas, Figure, Table

MAX_FIGURES = 6
"""Of each kind."""
MAX_PANELS = 8


def tool_figures(tables: dict[str, Table]) -> Iterator[Figure]:
    if cells := tables.get("tool_cells"):
        for rows in cells.frame.partition_by("stage", "algorithm")[:MAX_FIGURES]:
            stage, algorithm = rows["stage", "algorithm"].row(0)
            ratios = rows.partition_by("ratio")[:MAX_PANELS]
            caption = f"Stage {stage}, {algorithm}: the share improved against tool space, by kinds of tool."
            caption += " The published shares are dotted." * _has_published(rows)
            size = size_for(len(ratios), 4, 2.5)
            yield Figure(f"tool-space-{stage}-{algorithm}", caption, partial(_by_tool_space, ratios), size)
    if draws := tables.get("tool_draws"):
        for rows in draws.frame.partition_by("stage")[:MAX_FIGURES]:
            stage, ratio = rows["stage", "ratio"].row(0)
            caption = f"Stage {stage}, at ratio {ratio:g}: tool space and the share improved, against K and P0."
            size = size_for(1 + rows["algorithm"].n_unique(), 3, 2.5)
            yield Figure(f"tool-draws-{stage}", caption, partial(_by_draw, rows), size)


def _has_published(cells: pl.DataFrame) -> bool:
    return "published_percent" in cells.columns and cells["published_percent"].count() > 0


def _by_tool_space(ratios: list[pl.DataFrame], canvas: Canvas) -> None:
    all_axes = panels(canvas, len(ratios), 4)
    classes = sorted({name for cells in ratios for name in cells["tool_types"]})
    for axes, cells in zip(all_axes, ratios):
        for index, name in enumerate(classes):
            own, look = cells.filter(tool_types=name), style(index)
            axes.plot(own["tool_space_below"], own["improved_percent"], label=f"{name} kinds", **look)
            if _has_published(own):
                theirs = own.drop_nulls("published_percent")
                axes.plot(theirs["tool_space_below"], theirs["published_percent"], ":", color=look["color"])
        axes.set(title=f"ratio {cells['ratio'][0]:g}", xlabel="tool space below", ylim=(-3, 103))
        whole_ticks(axes.xaxis)
    all_axes[0].set_ylabel("cases improved, %")
    legend(canvas, *all_axes, below=True)


def _by_draw(draws: pl.DataFrame, canvas: Canvas) -> None:
    algorithms, chances = draws.partition_by("algorithm"), sorted(set(draws["no_tool"]))
    shown = [(algorithms[0], "mean_tool_space", "", "mean tool space")]
    shown += [(rows, "improved_percent", rows["algorithm"][0], "cases improved, %") for rows in algorithms]
    all_axes = panels(canvas, len(shown), 3)
    for axes, (rows, measure, title, label) in zip(all_axes, shown):
        for index, chance in enumerate(chances):
            own = rows.filter(no_tool=chance).sort("tasks_per_kind")
            axes.plot(own["tasks_per_kind"], own[measure], label=f"P0 = {chance:g}", **style(index))
        axes.set(title=title, xlabel="tasks per kind, K", ylabel=label, ylim=(-3, 103) if title else (0, None))
        axes.set_xticks(sorted(set(rows["tasks_per_kind"])))
    legend(canvas, *all_axes, below=True)
