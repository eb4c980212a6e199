"""How quality grows with time, from the traces."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import polars as pl

from tsalbp.analysis import indicators
from tsalbp.analysis.analysis import Analysis, Naming
from tsalbp.analysis.data import Data
from tsalbp.analysis.measured import leading
from tsalbp.analysis.run_fronts import PointsByCell
from tsalbp.analysis.scoring import Contest
from tsalbp.render.drawing import COLUMN, legend, line_style, log_scale
from tsalbp.render.parts import Canvas, Figure, Place, Section, Table

MOMENTS = 9
MAX_CURVES = 20
MAX_RUNS = 3000  # beyond this the curves use the first seeds only


def section(analysis: Analysis) -> Section:
    return Section(
        "Effort", Place.EFFORT, [_anytime_table(analysis.data, analysis.contests)], partial(_figures, analysis)
    )


def _anytime_table(data: Data, contests: list[Contest]) -> Table:
    contests = [contest for contest in contests if len(contest.objectives) > 1]
    timed = data.done.select("cell", "run_id", "problem_id", "seed", "budget").filter(
        pl.col("budget").struct.field("seconds").is_not_null()
    )
    seeds = timed["seed"].unique().sort()
    timed = timed.filter(
        pl.col("seed").is_in(seeds.head(max(1, len(seeds) * MAX_RUNS // max(len(timed), 1))).to_list())
    )
    rows = []
    if contests and len(timed):
        longest = data.settings.seconds or timed["budget"].struct.field("seconds").to_numpy().max()
        trace = data.traces(timed, sorted({name for contest in contests for name in contest.objectives}))
        histories = {}
        for contest in contests:
            if (names := tuple(contest.objectives)) not in histories:
                histories[names] = dict(zip(timed["cell"], PointsByCell(trace, ["seconds", *names]).of(timed["cell"])))
            whole = indicators.hypervolume(*contest.reference) or 1.0
            for cell, stage, name in contest.runs["cell", "stage", "contender"].iter_rows():
                if (history := histories[names].get(cell)) is not None:
                    for moment in np.geomspace(longest / 100, longest, MOMENTS).tolist():
                        volume = indicators.hypervolume(history[history[:, 0] <= moment, 1:], contest.reference.point)
                        rows.append((stage, name, moment, volume / whole))
    schema = {"stage": pl.String, "algorithm": pl.String, "seconds": pl.Float64, "hypervolume": pl.Float64}
    frame = (
        pl.DataFrame(rows, schema, orient="row").group_by("stage", "algorithm", "seconds", maintain_order=True).mean()
    )
    return Table("anytime", "Mean hypervolume ratio against time", frame, shown=False)


def _figures(analysis: Analysis, tables: dict[str, Table]) -> Iterator[Figure]:
    for (stage,), curves in tables["anytime"].frame.partition_by("stage", as_dict=True).items():
        names, more = leading([name for name in analysis.order if name in curves["algorithm"]], MAX_CURVES)
        caption = f"Stage {stage}: the mean hypervolume ratio as the runs went on.{more}"
        if any(analysis.naming.family(name) != name for name in names):
            caption += f" {analysis.naming.variants} are dashed, with hollow markers."
        yield Figure(f"anytime-{stage}", caption, partial(_anytime, curves, names, analysis.naming), (COLUMN, 2.4))


def _anytime(curves: pl.DataFrame, names: list[str], naming: Naming, canvas: Canvas) -> None:
    axes, families = canvas.subplots(), list(dict.fromkeys(map(naming.family, names)))
    for name in names:
        curve, look = curves.filter(algorithm=name), line_style(families.index(naming.family(name)))
        if naming.family(name) != name:
            look |= {"linestyle": "--", "markerfacecolor": "white"}
        elif families != names:
            look |= {"linestyle": "-"}
        axes.plot(curve["seconds"], curve["hypervolume"], label=naming.label(name), **look)
    axes.set(xlabel="seconds", ylabel="mean hypervolume ratio")
    log_scale(axes)
    legend(canvas, axes)
