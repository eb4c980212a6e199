"""The claims of the paper on several workers at a station."""

from collections.abc import Iterator
from functools import partial

import polars as pl

from tsalbp.analysis.claims import Claim, Evidence, Finding, graded
from tsalbp.analysis.statistics import rank_correlation
from tsalbp.papers.nissan import NISSAN

WITHOUT_AREAS, WITH_AREAS = 29, 51  # cases
LEAST_INSTANCES = 6
TOLERANCE = 1.03


def _totals(evidence: Evidence) -> Iterator[Finding]:
    for (stage, algorithm), rows in evidence.groups("manned_no_area", "stage", "algorithm"):
        if len(rows := rows.drop_nulls("published_stations")) == WITHOUT_AREAS:
            stations, workers = (rows[name].sum() for name in ("stations", "workers"))
            kept = [sum(rows[name]) <= TOLERANCE * sum(rows[f"published_{name}"]) for name in ("stations", "workers")]
            verdict = graded(held=all(kept), in_part=any(kept))
            yield Finding(f"{stations} stations, {workers} workers", verdict, stage, algorithm)


def _savings(evidence: Evidence) -> Iterator[Finding]:
    for (stage, algorithm), rows in evidence.groups("manned_with_area", "stage", "algorithm"):
        if len(rows := rows.drop_nulls(["published_stations", "single_stations"])) == WITH_AREAS:
            fewer, more = (rows["stations_deviation"] < 0).sum(), (rows["workers_deviation"] > 0).sum()
            verdict = graded(held=fewer >= 14 and 2 * more <= fewer, in_part=fewer >= 9)
            yield Finding(f"{fewer} and {more}", verdict, stage, algorithm)


def _pays_with(measure: str, evidence: Evidence) -> Iterator[Finding]:
    if (table := evidence.tables.get("manned_instances")) is None:
        return
    rows = table.filter(pl.col("graph") != NISSAN).drop_nulls("mean_stations_deviation")
    correlation = rank_correlation(rows[measure], -rows["mean_stations_deviation"])
    if correlation and len(rows) >= LEAST_INSTANCES:
        rho, p = correlation
        verdict = graded(held=rho > 0 and p < 0.05, in_part=rho >= 0.3)
        yield Finding(f"a rank correlation of {rho:.2f} over {len(rows)} instances", verdict)


_claim = partial(Claim, source="manned_with_area", published_budget="100 or 1,000 generations")
_CORRELATES = (
    "Held if its rank correlation with the stations saved is positive with p < 0.05; in part, if it is at least 0.3. "
    f"It needs {LEAST_INSTANCES} instances solved with one worker and with two, besides the Nissan line."
)

CLAIMS = [
    _claim(
        name="totals",
        source="manned_no_area",
        statement="Without areas, two workers a station shorten the lines at next to no cost in workers.",
        published="183 stations, 274 workers",
        rule=(
            "Held if the totals of the most frequent results are both at most 3 % above the paper's; in part, if one "
            f"is. It needs all {WITHOUT_AREAS} cases."
        ),
        judge=_totals,
    ),
    _claim(
        name="saves-stations",
        statement="With areas, a second worker often saves a station, and seldom adds a worker.",
        published="17 and 4 of 51",
        rule=(
            "Held if 14 cases save a station, and at most half as many add a worker; in part, if 9 save one. It needs "
            f"all {WITH_AREAS} cases, with one worker and with two."
        ),
        judge=_savings,
    ),
    _claim(
        name="longest-task",
        statement="A second worker pays where the longest task is near the cycle time.",
        published="no figure",
        rule=_CORRELATES,
        judge=partial(_pays_with, "longest_over_cycle_time"),
    ),
    _claim(
        name="variability",
        statement="A second worker pays where the task times vary much.",
        published="no figure",
        rule=_CORRELATES,
        judge=partial(_pays_with, "time_variability"),
    ),
]
