"""Figures that compare algorithms: fronts, attainment, ranks and time."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import moocore
import numpy as np
import polars as pl
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.indicators import Points, non_dominated
from tsalbp.analysis.scoring import Contest
from tsalbp.analysis.table import family, starred
from tsalbp.report.drawing import COLOURS, Figure, legend, style

MAX_FRONTS = 24


def front_figures(analysis: Analysis) -> Iterator[Figure]:
    """The four best algorithms and the last."""
    shown = list(dict.fromkeys([*analysis.order[:4], *analysis.order[-1:]]))
    contests = [contest for contest in analysis.contests if len(contest.objectives) > 1]
    for number, contest in enumerate(contests[:MAX_FRONTS], 1):
        caption = f"{contest.case}: the fronts of the leading algorithms and of the last."
        if len(contest.objectives) > 2:
            caption += f" Projected on two objectives, without {' and '.join(contest.objectives[2:])}."
        if number == MAX_FRONTS < len(contests):
            caption += f" The other {len(contests) - number} problems are in reference_fronts.csv."
        yield Figure(f"front-{number}-{contest.case}", caption, partial(_fronts, contest, shown), (8.4, 3.3))


def _fronts(contest: Contest, shown: list[str], canvas: Canvas) -> None:
    best, median = canvas.subplots(1, 2, sharex=True, sharey=True)

    def stairs(axes: Any, points: Points, **look: Any) -> None:
        axes.step(*non_dominated(points[:, :2]).T, where="post", **look)

    for axes, title in ((best, "Best of all runs"), (median, "Attained by half of the runs")):
        stairs(
            axes,
            contest.reference.front,
            color="#BBBBBB",
            linewidth=4,
            marker=".",
            markersize=13,
            label="borrowed reference" if contest.borrowed else "pseudo-optimal",
        )
        if contest.best_known is not None:
            stairs(axes, contest.best_known, color="black", linestyle=":", marker="x", label="best known", zorder=5)
        axes.set(title=title, xlabel=contest.objectives[0].replace("_", " "))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    for index, name in enumerate(shown):
        fronts = [front[:, :2] for front, its in zip(contest.fronts, contest.runs["contender"]) if its == name]
        if points := [front for front in fronts if len(front)]:
            look = style(index) | {"markerfacecolor": "none", "linewidth": 0.9}
            stairs(best, np.concatenate(points), label=starred(name), **look)
            if (level := 50 * len(fronts) / len(points)) <= 100:
                sets = np.repeat(np.arange(len(points)), list(map(len, points)))
                stairs(median, moocore.eaf(np.concatenate(points), sets, percentiles=[level]), **look)
    best.set_ylabel(contest.objectives[1].replace("_", " "))
    legend(canvas, best)


def rank_figures(analysis: Analysis) -> Iterator[Figure]:
    for ranks in analysis.tables["friedman"].frame.partition_by("stage") if "friedman" in analysis.tables else ():
        first = ranks.row(0, named=True)
        caption = (
            f"Stage {first['stage']}: mean ranks by {first['indicator']} over {first['blocks']} instances "
            f"(Friedman, p = {first['p']:.2g}). Algorithms joined by a bar lie within the critical difference of "
            f"{first['critical_difference']:.2f} (Nemenyi)."
        )
        size = (7.5, 1 + 0.22 * min(len(ranks), 60))
        yield Figure(f"critical-difference-{first['stage']}", caption, partial(_critical_difference, ranks), size)


def _critical_difference(ranks: pl.DataFrame, canvas: Canvas) -> None:
    axes, values = canvas.subplots(), ranks["mean_rank"].to_numpy()
    rows = np.arange(len(values))
    axes.hlines(rows, 1, values, color="#DDDDDD", linewidth=0.8)
    axes.plot(values, rows, "o", color=COLOURS[0])
    ends = np.searchsorted(values, values + ranks["critical_difference"][0]) - 1
    groups = [
        (first, last) for first, last in enumerate(ends) if last > first and (not first or last > ends[first - 1])
    ]
    for place, (first, last) in enumerate(groups):
        axes.vlines(len(values) * (1.02 + 0.018 * place), first - 0.2, last + 0.2, color="black", linewidth=2.5)
    axes.set_yticks(rows, [starred(name) for name in ranks["algorithm"]])
    axes.set(xlabel="mean rank (1 is best)", ylim=(len(values) - 0.4, -0.6), xlim=(0.9, None))
    axes.set_xticks(
        [tick for tick in MaxNLocator(integer=True).tick_values(1, len(values)) if 1 <= tick <= len(values)]
    )


def time_figures(analysis: Analysis) -> Iterator[Figure]:
    for curves in analysis.tables["anytime"].frame.partition_by("stage") if "anytime" in analysis.tables else ():
        stage = curves["stage"][0]
        caption = f"Stage {stage}: the mean hypervolume ratio as the runs went on. Blind variants are dashed."
        yield Figure(f"anytime-{stage}", caption, partial(_anytime, curves, analysis.order), (7.5, 4.2))


def _anytime(curves: pl.DataFrame, order: list[str], canvas: Canvas) -> None:
    axes, families = canvas.subplots(), list(dict.fromkeys(map(family, order)))
    for name in order[:20]:
        if len(curve := curves.filter(algorithm=name)):
            blind: dict[str, Any] = {"linestyle": "--", "markerfacecolor": "white"} if family(name) != name else {}
            look = style(families.index(family(name))) | blind
            axes.plot(curve["seconds"], curve["hypervolume"], label=starred(name), **look)
    axes.set(xscale="log", xlabel="seconds", ylabel="mean hypervolume ratio")
    axes.xaxis.set(major_formatter=FuncFormatter(lambda value, _: f"{value:g}"), minor_formatter=NullFormatter())
    legend(canvas, axes)
