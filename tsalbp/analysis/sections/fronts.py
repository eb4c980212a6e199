"""The fronts that a study found, and what each algorithm attained of them."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np
import polars as pl

from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.attainment import median_surface
from tsalbp.analysis.data import Data
from tsalbp.analysis.holders import holders
from tsalbp.analysis.indicators import Points, non_dominated
from tsalbp.analysis.run_fronts import PointsByCell
from tsalbp.analysis.scoring import Contest, distances_to
from tsalbp.analysis.sections import differences
from tsalbp.model.errors import count
from tsalbp.render.drawing import COLUMN, legend, line_style, whole_ticks
from tsalbp.render.parts import Canvas, Figure, Place, Section, Table

MAX_FRONTS = 24


def section(analysis: Analysis) -> Section:
    warnings = _warnings(analysis.data, analysis.contests, analysis.scored)
    tables = _tables(analysis.data, analysis.contests)
    return Section("Fronts", Place.FRONTS, tables, lambda _: _figures(analysis), warnings=warnings)


def _warnings(data: Data, all_contests: list[Contest], scored: pl.DataFrame) -> list[str]:
    said = []
    if beyond := len(scored["epsilon", "hypervolume"].filter(pl.col("epsilon").is_finite(), hypervolume=0)):
        said.append(
            f"The lines of {count(beyond, 'run')} all lie beyond the reference point, for a hypervolume of 0. "
            "Epsilon still tells such runs apart, and so would a larger analysis.reference_factor."
        )
    if (source := data.settings.reference_from) and (own := [each.case for each in all_contests if not each.borrowed]):
        said.append(
            f"{source} has no front for {count(len(own), 'problem')}, such as {own[0]}. "
            "Those are measured against this study's own."
        )
    return said


def _finders(contest: Contest) -> dict[tuple[float, ...], list[str]]:
    """The algorithms that reached each point of the reference front."""
    finders: dict[tuple[float, ...], set[str]] = {tuple(point): set() for point in contest.reference.front.tolist()}
    for name, front in zip(contest.runs["contender"], contest.fronts):
        for point in finders.keys() & map(tuple, front.tolist()):
            finders[point].add(name)
    return {point: sorted(names) for point, names in finders.items()}


def _tables(data: Data, all_contests: list[Contest]) -> list[Table]:
    fronts = []
    summary: list[dict[str, Any]] = []
    proven = data.points.filter("proven")
    proven_in = cache(lambda *objectives: PointsByCell(proven, list(objectives)))
    complete = set(data.done["problem_id", "outcome"].filter(outcome="optimal")["problem_id"].unique())
    for contest in all_contests:
        labels, held = {"instance": contest.case}, holders(data, contest)
        fronts += [
            labels
            | dict(zip(contest.objectives, point))
            | {"found_by": ", ".join(names), "problem_id": contest.id}
            | held.get(point, {"run_id": None, "point": None})
            for point, names in _finders(contest).items()
        ]
        if len(contest.objectives) > 1:
            corner = ", ".join(
                f"{name} {value:.6g}" for name, value in zip(contest.objectives, contest.reference.point)
            )
            epsilon, reached = distances_to(contest.pseudo_optimal, contest.best_known, contest)
            row = {"points": len(contest.pseudo_optimal), "epsilon_best_known": epsilon, "reached_best_known": reached}
            own = len(np.unique(proven_in(*contest.objectives).of(contest.runs["cell"]).union(), axis=0))
            proofs = {"proven": own, "complete": contest.id in complete and own == len(contest.pseudo_optimal)}
            summary.append(labels | row | {"reference_point": corner} | proofs)
    frame = pl.DataFrame(fronts, infer_schema_length=None) if fronts else pl.DataFrame(schema={"instance": pl.String})
    frame = frame.with_columns(pl.col("^(stations|workers)$").cast(pl.Int64))
    note = (
        "The pseudo-optimal front is the non-dominated union of all runs. Where a best-known front exists, epsilon is "
        "the factor by which it is better, and reached is the share of its points that the study matched. A front is "
        "complete if a run proved that it lacks no point."
    )
    points, proofs_found, whole = (sum(row[key] for row in summary) for key in ("points", "proven", "complete"))
    said = f"Proven: {proofs_found:,} of {count(points, 'point')}, and {whole:,} of {count(len(summary), 'front')}."
    per_front = pl.DataFrame(summary, infer_schema_length=None)
    return [
        Table("reference_fronts", "Pseudo-optimal fronts", frame, shown=False, always=True),
        Table("fronts", "The study's fronts", per_front, note, findings=(said,) * bool(proofs_found)),
    ]


def _figures(analysis: Analysis) -> Iterator[Figure]:
    """Differences of attainment, and then the fronts of the four best algorithms and the last."""
    yield from differences.figures(analysis)
    shown = {name: analysis.naming.label(name) for name in (*analysis.order[:4], *analysis.order[-1:])}
    contests = [contest for contest in analysis.contests if len(contest.objectives) > 1]
    chosen = analysis.data.settings.draw
    places = [place for place, contest in enumerate(contests) if contest.case in chosen]
    places = places if chosen else list(range(len(contests)))[:MAX_FRONTS]
    for place in places:
        contest = contests[place]
        caption = f"{contest.case}: the fronts of the leading algorithms and of the last."
        if len(contest.objectives) > 2:
            caption += f" Projected on two objectives, without {' and '.join(contest.objectives[2:])}."
        if place == places[0] and len(places) < len(contests):
            caption += f" Drawn for {len(places)} of {len(contests):,} problems; analysis.draw chooses others."
        yield Figure(f"front-{place + 1}-{contest.case}", caption, partial(_fronts, contest, shown), (COLUMN, 3.6))


def _fronts(contest: Contest, shown: dict[str, str], canvas: Canvas) -> None:
    best, median = canvas.subplots(2, sharex=True, sharey=True)

    def stairs(axes: Any, points: Points, **look: Any) -> None:
        axes.step(*non_dominated(points[:, :2]).T, where="post", **look)

    for axes, title in ((best, "Best of all runs"), (median, "Attained by half of the runs")):
        stairs(
            axes,
            contest.reference.front,
            color="#CCCCCC",
            linewidth=3,
            marker=".",
            markersize=11,
            label="borrowed reference" if contest.borrowed else "pseudo-optimal",
        )
        if contest.best_known is not None:
            stairs(axes, contest.best_known, color="black", linestyle=":", marker="x", label="best known", zorder=5)
        axes.set(title=title, ylabel=contest.objectives[1].replace("_", " "))
        whole_ticks(axes.xaxis, 6)
    for index, name in enumerate(shown):
        fronts = [front[:, :2] for front, its in zip(contest.fronts, contest.runs["contender"]) if its == name]
        if points := [front for front in fronts if len(front)]:
            look = line_style(index) | {"markerfacecolor": "none", "linewidth": 0.9}
            stairs(best, np.concatenate(points), label=shown[name], **look)
            if len(surface := median_surface(fronts)):
                stairs(median, surface, **look)
    median.set_xlabel(contest.objectives[0].replace("_", " "))
    legend(canvas, best)
