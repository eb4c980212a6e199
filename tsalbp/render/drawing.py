"""What all figures share: their look, and writing them."""

import io
import warnings
from math import ceil
from typing import Any

from tsalbp.render.parts import Canvas, Figure

# Okabe and Ito's colours, without the yellow. Seven colours and eight markers keep 56 series apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#6B6B6B")
_MARKERS = "os^Dv<>P"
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
}


def style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": _MARKERS[index % len(_MARKERS)]}


def legend(canvas: Canvas, *all_axes: Any, below: bool = False) -> None:
    """One entry for each label, whichever panels it is in."""
    # Given outright, since matplotlib skips a label that starts with an underscore.
    lines = {line.get_label(): line for axes in all_axes for line in axes.get_lines()}
    if lines := {label: line for label, line in lines.items() if not label.startswith("_child")}:
        place: Any = "outside lower center" if below else "outside right upper"
        canvas.legend(list(lines.values()), list(lines), loc=place, ncols=min(len(lines), 4) if below else 1)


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
    with mpl.rc_context(_LOOK), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        canvas = matplotlib.figure.Figure(figure.size, layout="constrained")
        figure.draw(canvas)
        for kind, undated in (("svg", {"Date": None}), ("pdf", {"CreationDate": None})):
            canvas.savefig(file := io.BytesIO(), format=kind, metadata=undated)
            files[kind] = file.getvalue()
            canvas.set_layout_engine("none")
    return files
