"""Figures of many small panels."""

from collections.abc import Iterable
from math import ceil
from typing import Any

from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator


def size_for(count: int, columns: int, height: float = 2.3) -> tuple[float, float]:
    return 8.4, 0.7 + height * ceil(count / columns)


def panels(canvas: Canvas, count: int, columns: int) -> list[Any]:
    columns = min(columns, count)
    return [canvas.add_subplot(ceil(count / columns), columns, place + 1) for place in range(count)]


def whole_ticks(axis: Any) -> None:
    axis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))


def shared_legend(canvas: Canvas, all_axes: Iterable[Any]) -> None:
    """One entry for each label, whichever panels it is in."""
    lines = {line.get_label(): line for axes in all_axes for line in axes.get_lines()}
    lines = {label: line for label, line in lines.items() if not label.startswith("_child")}
    if lines:
        canvas.legend(list(lines.values()), list(lines), loc="outside lower center", ncols=min(len(lines), 4))
