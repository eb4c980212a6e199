"""Performance profiles, and the time that runs took to reach a target."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import polars as pl

from tsalbp.analysis import measured, profiles
from tsalbp.analysis.analysis import Analysis
from tsalbp.render.drawing import COLUMN, MAX_SERIES, legend, line_style, log_scale
from tsalbp.render.parts import Canvas, Figure, Place, Section, Table

MIN_INSTANCES = 5  # to draw a profile over them
_AXES = {
    "quality": ("ratio to the best algorithm", "share of instances"),
    "time": ("time to target, as a ratio to the fastest", "share of instances"),
    "time_to_target": ("seconds", "share of runs at the target"),
}
_CAPTIONS = {
    "quality": "the share of instances on which an algorithm's mean epsilon, or its mean objective if there is only "
    "one, is within a factor of the best algorithm's. Higher is better.",
    "time": "the share of instances on which an algorithm's median time to the target is within a factor of the "
    "fastest's.",
    "time_to_target": "the share of runs that had reached the target by each time.",
}


def section(analysis: Analysis) -> Section:
    runs = profiles.attempts(analysis)
    note = f"{_target(analysis)} The median is the time by which half of all runs were there; a failed run never is."
    if runs["seconds"].has_nulls():
        note += (
            " Untimed runs got there, but were imported without times: the profiles of time leave their algorithm out."
        )
    tables = [
        Table("time_to_target", "Time to target", profiles.time_to_target(runs), note),
        Table("profiles", "Performance profiles and time to target", profiles.profiles(runs), shown=False, always=True),
    ]
    return Section("Profiles", Place.EFFORT, tables, partial(_figures, analysis))


def _target(analysis: Analysis) -> str:
    settings, sizes = analysis.data.settings, {len(contest.objectives) for contest in analysis.contests}
    targets = []
    if 1 in sizes:
        gap = profiles.target_gap(settings, 1)
        best = f"the best value found{f' in {settings.reference_from}' if settings.reference_from else ''}"
        targets.append(f"within {100 * gap:g} % of {best}" if gap else best)
    if sizes - {1}:
        targets.append(f"a hypervolume ratio of {1 - profiles.target_gap(settings, 2):g}")
    return f"The target is {', or for fronts '.join(targets) or 'any line'}."


def _figures(analysis: Analysis, tables: dict[str, Table]) -> Iterator[Figure]:
    lineups = measured.lineups(analysis)
    for stage in measured.drawn_stages(analysis.data, lineups):
        names, more = measured.leading(lineups[stage], MAX_SERIES)
        labels = {name: analysis.naming.label(name) for name in names}
        steps = tables["profiles"].frame.filter(pl.col("algorithm").is_in(names), stage=stage)
        for (profile,), curves in steps.partition_by("profile", as_dict=True).items():
            if not curves["share"].sum() or (profile != "time_to_target" and max(curves["counted"]) < MIN_INSTANCES):
                continue
            caption = f"Stage {stage}: {_CAPTIONS[profile]}{more}"
            if profile != "quality":
                caption += f" {_target(analysis)} A curve ends below 1 by the share that never reached it."
            if profile != "time_to_target" and curves["counted"].n_unique() > 1:
                caption += " Not all have results for the same instances; each share is of the algorithm's own."
            draw = partial(_draw, profile, curves, labels)
            yield Figure(f"profile-{profile}-{stage}", caption, draw, (COLUMN, 2.1), int(profile == "quality"))


def _draw(profile: str, curves: pl.DataFrame, labels: dict[str, str], canvas: Canvas) -> None:
    axes, places = canvas.subplots(), curves["within"].to_numpy()
    start = min(places[places > 0], default=profiles.SHORTEST) / (1.5 if profile == "time_to_target" else 1)
    end = start * (max(places.max() / start, 1.01)) ** 1.08
    for index, (name, label) in enumerate(labels.items()):
        if len(curve := curves.filter(algorithm=name)):
            # Markers are spread along the curve, and staggered, so that curves which coincide all show.
            marked = start * (end / start) ** ((np.arange(4) + (index + 0.5) / len(labels)) / 4)
            within = np.unique([*np.maximum(curve["within"].to_numpy(), start), *marked, end])
            shares = curve["share"].to_numpy()[np.searchsorted(curve["within"], within, "right") - 1]
            every = np.searchsorted(within, marked).tolist()
            axes.step(within, shares, where="post", label=label, markevery=every, **line_style(index))
    if end / start > 20:
        log_scale(axes)
    axes.set(xlabel=_AXES[profile][0], ylabel=_AXES[profile][1], xlim=(start, end), ylim=(-0.03, 1.03))
    legend(canvas, axes)
