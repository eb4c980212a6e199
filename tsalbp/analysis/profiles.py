"""When each run reached its target, and the performance profiles of Dolan and Moré (2002)."""

from bisect import bisect_left
from collections.abc import Callable, Iterator

import numpy as np
import polars as pl

from tsalbp.analysis import indicators
from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.indicators import Points
from tsalbp.analysis.measured import INSTANCE
from tsalbp.analysis.run_fronts import PointsByCell, remembering
from tsalbp.analysis.scoring import Contest
from tsalbp.store.settings import AnalysisSettings

SHORTEST = 0.001  # seconds; a ratio of shorter times is noise
MAX_STEPS = 200
_ROUNDING = 1e-9
_PROFILES = {
    **dict.fromkeys(("stage", "profile", "algorithm"), pl.String),
    **dict.fromkeys(("within", "share"), pl.Float64),
    **dict.fromkeys(("counted", "never"), pl.Int64),
}


def target_gap(settings: AnalysisSettings, objectives: int) -> float:
    if settings.target_gap is not None:
        return settings.target_gap
    return 0.05 if objectives > 1 else 0.0


def _target(contest: Contest, settings: AnalysisSettings) -> Callable[[Points], bool]:
    """Tells whether some points, one at least, are good enough."""
    gap = target_gap(settings, len(contest.objectives))
    if len(contest.objectives) == 1:
        limit = contest.reference.front.min() * (1 + gap) * (1 + _ROUNDING)
        return lambda points: bool(points.min() <= limit)
    volume = indicators.hypervolume(*contest.reference) * (1 - gap) * (1 - _ROUNDING)
    return lambda points: indicators.hypervolume(points, contest.reference.point) >= volume > 0


def _moment(history: Points, suffices: Callable[[Points], bool]) -> float | None:
    """When a trace first sufficed. Its rows are the seconds and the objectives."""
    place = bisect_left(range(len(history)), True, key=lambda last: suffices(history[: last + 1, 1:]))
    return float(history[place, 0]) if place < len(history) else None


def _arrivals(analysis: Analysis) -> Iterator[tuple[int, float | None]]:
    """The runs that reached their target, and when, if their trace tells."""
    data = analysis.data
    for objectives in {tuple(contest.objectives) for contest in analysis.contests}:
        histories = PointsByCell(data.traces(data.done, objectives).drop_nulls("seconds"), ["seconds", *objectives])
        for contest in analysis.contests:
            if tuple(contest.objectives) == objectives:
                suffices, cells = remembering(_target(contest, data.settings)), contest.runs["cell"]
                for cell, front, history in zip(cells, contest.fronts, histories.of(cells)):
                    if len(front) and suffices(front):
                        yield cell, _moment(history, suffices)
    # Where nothing is minimised, any line is the target.
    aimless = [key for key, record in data.problems.items() if not record["objectives"]]
    runs = data.done.select("cell", "run_id", "problem_id").filter(pl.col("problem_id").is_in(aimless))
    if len(runs):
        first = data.traces(runs, []).group_by("cell").agg(pl.min("seconds"))
        runs = runs.select("cell").join(data.points, on="cell", how="semi")
        yield from runs.join(first, on="cell", how="left").iter_rows()


def attempts(analysis: Analysis) -> pl.DataFrame:
    """A row per run, done or failed, with its `epsilon` and its `seconds` to the target.

    Those are infinite if it never got there. Without a trace they are those of the whole run, or else unknown.
    """
    found = np.fromiter(_arrivals(analysis), [("cell", np.uint32), ("moment", np.float64)])
    arrivals = pl.DataFrame(found).fill_nan(None).with_columns(reached=True)
    runs = (
        analysis.data.cells.select(
            "cell", "stage", "problem_id", "status", "seconds", instance="case", algorithm="contender"
        )
        .filter(pl.col("status") != "missing")
        .join(arrivals, on="cell", how="left", maintain_order="left")
        .join(analysis.scored.select("cell", "epsilon"), on="cell", how="left", maintain_order="left")
    )
    reached = pl.col("reached").fill_null(False)
    whole_run = pl.when(pl.col("seconds") > 0).then("seconds")
    return runs.select(
        *INSTANCE,
        "algorithm",
        reached,
        seconds=pl.when(reached).then(pl.coalesce("moment", whole_run)).otherwise(np.inf),
        epsilon=pl.col("epsilon").fill_null(pl.when(reached).then(1.0).otherwise(np.inf)),
    )


def _median_seconds() -> pl.Expr:
    """By when half of the runs were there."""
    return pl.col("seconds").quantile(0.5, "lower")


def time_to_target(runs: pl.DataFrame) -> pl.DataFrame:
    return runs.group_by("stage", "algorithm", maintain_order=True).agg(
        pl.len().alias("runs"),
        pl.sum("reached"),
        never=(~pl.col("reached")).sum(),
        untimed=pl.col("seconds").null_count(),
        median_seconds=pl.when(pl.col("seconds").is_not_null().all()).then(_median_seconds()),
    )


def profiles(runs: pl.DataFrame) -> pl.DataFrame:
    """The steps of each curve: the `share` of instances, or of runs, that lie `within` a ratio or a time."""
    # An algorithm whose successes have no times would be judged by its failures alone.
    timed = runs.filter(pl.col("seconds").is_not_null().all().over("stage", "algorithm"))
    costs = {
        "quality": runs.group_by(*INSTANCE, "algorithm", maintain_order=True).agg(cost=pl.mean("epsilon")),
        "time": timed.group_by(*INSTANCE, "algorithm", maintain_order=True).agg(cost=_median_seconds().clip(SHORTEST)),
    }
    ratio = (pl.col("cost") / pl.min("cost").over(INSTANCE)).fill_nan(np.inf).round(10)
    curves = [(name, 1.0, frame.with_columns(cost=ratio)) for name, frame in costs.items()]
    rows = []
    for profile, start, frame in [*curves, ("time_to_target", 0.0, timed.rename({"seconds": "cost"}))]:
        for (stage, name), own in frame.partition_by("stage", "algorithm", as_dict=True).items():
            values = own["cost"].sort().to_numpy()
            never = int(np.isinf(values).sum())
            rows += [(stage, profile, name, *step, len(values), never) for step in _steps(values, start)]
    return pl.DataFrame(rows, _PROFILES, orient="row")


def _steps(ordered: Points, start: float) -> Iterator[tuple[float, float]]:
    places = np.unique([start, *ordered[np.isfinite(ordered)]])
    places = places[np.linspace(0, len(places) - 1, min(len(places), MAX_STEPS)).round().astype(int)]
    return zip(places.tolist(), (np.searchsorted(ordered, places, "right") / len(ordered)).tolist())
