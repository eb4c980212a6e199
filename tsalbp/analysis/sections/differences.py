"""Where in the objective space one algorithm does better than another."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from tsalbp.analysis import attainment, measured
from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.indicators import Points, non_dominated
from tsalbp.analysis.scoring import Contest
from tsalbp.render.drawing import COLUMN, whole_ticks, wrapped
from tsalbp.render.parts import Canvas, Figure

MAX_INSTANCES = 1
_LEVELS = np.linspace(0, 1, 6)
_GREYS = ("#E4E4E4", "#BDBDBD", "#929292", "#636363", "#303030")


def figures(analysis: Analysis) -> Iterator[Figure]:
    lineups = measured.lineups(analysis)
    for stage in measured.drawn_stages(analysis.data, lineups):
        pair, met = lineups[stage][:2], []
        for contest in analysis.contests:
            if len(contest.objectives) > 1:
                sides = [_fronts_of(contest, stage, name) for name in pair]
                if all(sides) and any(len(front) for side in sides for front in side):
                    met.append(contest)
        labels = list(map(analysis.naming.label, pair))
        places = measured.drawn_places(analysis.data, [contest.case for contest in met], MAX_INSTANCES)
        for place in places:
            contest = met[place]
            sides = [_fronts_of(contest, stage, name) for name in pair]
            caption = (
                f"{contest.case}, stage {stage}: where {labels[0]} attains a point more often than {labels[1]}, and "
                "the reverse. The line is what half of that algorithm's runs attained."
            )
            if len(contest.objectives) > 2:
                caption += f" Projected on two objectives, without {' and '.join(contest.objectives[2:])}."
            if len(places) < len(met):
                caption += f" Drawn for {len(places)} of {len(met):,} instances; analysis.draw chooses others."
            draw = partial(_draw, contest, sides, labels)
            yield Figure(f"attainment-{place + 1}-{stage}-{contest.case}", caption, draw, (COLUMN, 2.5))


def _fronts_of(contest: Contest, stage: str, name: str) -> list[Points]:
    rows = ((contest.runs["stage"] == stage) & (contest.runs["contender"] == name)).arg_true()
    return [contest.fronts[row][:, :2] for row in rows]


def _edges(values: Points, unit: float) -> Points:
    """Of the cells within which attainment does not change, with a margin at both ends."""
    margin = 0.08 * (np.ptp(values) or 10 * unit)
    return np.unique([values.min() - margin, *values, values.max() + margin])


def _draw(contest: Contest, sides: list[list[Points]], labels: list[str], canvas: Canvas) -> None:
    points = np.concatenate([front for side in sides for front in side])
    xs, ys = (_edges(points[:, axis], contest.units[axis]) for axis in (0, 1))
    first, second = (attainment.shares(side, xs[:-1], ys[:-1]) for side in sides)
    both = canvas.subplots(1, 2, sharex=True, sharey=True)
    for axes, lead, side, label in zip(both, (first - second, second - first), sides, labels):
        # With each edge given twice, the contours are exact steps, and far smaller files than a rectangle per cell.
        corners = (xs.repeat(2)[1:-1], ys.repeat(2)[1:-1], lead.repeat(2, axis=0).repeat(2, axis=1) - 1e-9)
        shades = axes.contourf(*corners, levels=_LEVELS, colors=_GREYS)
        if len(median := attainment.median_surface(side)):
            x, y = non_dominated(median).T
            for colour, width in (("white", 2.0), ("black", 0.8)):
                axes.step([x[0], *x, xs[-1]], [ys[-1], *y, y[-1]], where="post", color=colour, linewidth=width)
        axes.set(title=wrapped(f"{label} ahead", 22), xlabel=measured.in_words(contest.objectives[0]))
        whole_ticks(axes.xaxis, 4)
    both[0].set_ylabel(measured.in_words(contest.objectives[1]))
    canvas.colorbar(shades, ax=both, location="bottom", aspect=35, label="difference in the share of runs")
