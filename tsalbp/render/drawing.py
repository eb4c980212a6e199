"""What all figures share: their look, and writing them."""

import io
import textwrap
import warnings
from math import ceil
from typing import Any

from tsalbp.render.parts import Canvas, Figure

COLUMN = 3.4
"""The width of a journal's column, in inches. No text of such a figure is below 7 points."""
PAGE_HEIGHT = 8.0
MAX_SERIES = 8
# Okabe and Ito's colours, without the yellow. Seven colours and eleven markers keep 77 series apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#6B6B6B")
_MARKERS = "os^Dv<>PX*p"
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)))
_LOOK: Any = {
    "text.parse_math": False,
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "svg.hashsalt": "tsalbp",
    "pdf.fonttype": 42,
    "axes.formatter.useoffset": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}
_COLUMN_LOOK: Any = {
    "font.size": 8,
    **dict.fromkeys(("axes.titlesize", "xtick.labelsize", "ytick.labelsize", "legend.fontsize"), 7),
    "axes.titlepad": 3,
    "axes.titley": 1.0,  # finding a place for each title is slow
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.8,
    "legend.handlelength": 3.0,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.0,
    "legend.labelspacing": 0.3,
}


def style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": _MARKERS[index % len(_MARKERS)]}


def line_style(index: int) -> dict[str, Any]:
    """In grey, markers and dashes still keep 44 series apart."""
    return style(index) | {"linestyle": _DASHES[index % len(_DASHES)]}


def wrapped(text: str, width: int) -> str:
    return textwrap.fill(text, width, max_lines=3, placeholder="…")


def log_scale(axes: Any) -> None:
    """Along x, in plain numbers, since exponents would be too small to read."""
    axes.set_xscale("log")
    axes.xaxis.set(major_formatter="{x:g}")
    axes.minorticks_off()


def legend(canvas: Canvas, *all_axes: Any, below: bool = False) -> None:
    """One entry for each label, whichever panels it is in."""
    # Given outright, since matplotlib skips a label that starts with an underscore.
    lines = {line.get_label(): line for axes in all_axes for line in axes.get_lines()}
    lines = {label: line for label, line in lines.items() if not label.startswith("_child")}
    if lines and canvas.get_figwidth() <= COLUMN:
        _legend_of_column(canvas, lines)
    elif lines:
        place: Any = "outside lower center" if below else "outside right upper"
        canvas.legend(list(lines.values()), list(lines), loc=place, ncols=min(len(lines), 4) if below else 1)


def _legend_of_column(canvas: Canvas, lines: dict[str, Any]) -> None:
    """Below, in as many columns as fit. The figure grows by its height, so that the plot keeps its size."""
    labels = [wrapped(label, 44) for label in lines]
    for columns in range(min(len(lines), 4), 0, -1):
        box = canvas.legend(list(lines.values()), labels, loc="outside lower center", ncols=columns)
        width, height = (dots / canvas.dpi for dots in box.get_window_extent().size)
        if width <= COLUMN - 0.1 or columns == 1:
            break
        box.remove()
    canvas.set_figheight(canvas.get_figheight() + height)


def size_for(count: int, columns: int, height: float = 2.3) -> tuple[float, float]:
    return 8.4, 0.7 + height * ceil(count / columns)


def panels(canvas: Canvas, count: int, columns: int) -> list[Any]:
    columns = min(columns, count)
    return [canvas.add_subplot(ceil(count / columns), columns, place + 1) for place in range(count)]


def whole_ticks(axis: Any, most: int = 5) -> None:
    axis.get_major_locator().set_params(nbins=most, integer=True, min_n_ticks=1, steps=None)


def rendered(figure: Figure) -> dict[str, bytes]:
    """The figure as SVG and as PDF."""
    import matplotlib as mpl
    import matplotlib.figure

    files = {}
    look = _LOOK | _COLUMN_LOOK if figure.size[0] <= COLUMN else _LOOK
    with mpl.rc_context(look), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        canvas = matplotlib.figure.Figure(figure.size, layout="constrained")
        figure.draw(canvas)
        # Laid out once and for all. Left to itself, matplotlib draws each file twice.
        if engine := canvas.get_layout_engine():
            engine.execute(canvas)
        canvas.set_layout_engine(None)
        for kind, undated in (("svg", {"Date": None}), ("pdf", {"CreationDate": None})):
            canvas.savefig(file := io.BytesIO(), format=kind, metadata=undated)
            files[kind] = file.getvalue()
    return files
