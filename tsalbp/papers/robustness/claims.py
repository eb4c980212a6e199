"""The claims of the study on changing demand."""

from collections.abc import Iterator
from functools import partial

import polars as pl

from tsalbp.analysis.claims import Claim, Evidence, Finding, graded
from tsalbp.papers.robustness.tables import PLAIN


def _falls(column: str, evidence: Evidence) -> Iterator[Finding]:
    table = evidence.tables.get("robustness_trend", pl.DataFrame())
    if column in table.columns and len(fronts := table.filter(source="this study").drop_nulls(column)) >= 2:
        falling = (fronts[column] < 0).sum()
        ours = ", ".join(f"{rho:.2f} on {instance}" for instance, rho in fronts["instance", column].rows())
        yield Finding(
            f"rank correlations of {ours}", graded(held=falling == len(fronts), in_part=2 * falling >= len(fronts))
        )


def _published_lines(evidence: Evidence) -> Iterator[Finding]:
    for (_, demand), rows in evidence.groups("robustness", "instance", "demand"):
        if demand == PLAIN and "published_stations" in rows.columns:
            theirs = rows.drop_nulls("published_stations")["published_stations", "published_area"].rows()
            ours = [min(rows.filter(pl.col("stations") <= stations)["area"], default=None) for stations, _ in theirs]
            if reached := [area is not None and area <= limit for area, (_, limit) in zip(ours, theirs)]:
                words = (
                    f"({stations}, {'no line' if area is None else f'{area:g}'})"
                    for (stations, _), area in zip(theirs, ours)
                )
                yield Finding(", ".join(words), graded(held=all(reached), in_part=any(reached)))


_claim = partial(Claim, source="robustness", published_budget="300 s")
_FALLS = (
    "Held if its rank correlation with the stations is negative on every front; in part, on half of them. Like the "
    'paper, this asks for no significance: "robustness_trend" has p. It needs two fronts of at least three lines.'
)

CLAIMS = [
    _claim(
        name="nissan-lines",
        statement="On the Nissan line, NSGA-II reaches these stations and areas.",
        published="(18, 6.09), (19, 5)",
        rule="Held if the front has no more area at each of these numbers of stations; in part, at one of them.",
        judge=_published_lines,
    ),
    _claim(
        name="fewer-overloads",
        statement="Lines with more stations are overloaded less often.",
        published="rank correlations of -0.90 on ntigen/P2, -0.61 on ntigen/P4; rising over the two lines of ntigen/P1",
        rule=f"By R3, the share of pairs of station and demand plan that exceed the cycle time. {_FALLS}",
        judge=partial(_falls, "spearman"),
    ),
    _claim(
        name="smaller-overloads",
        statement="Lines with more stations have smaller overloads. The paper asks for such other measures.",
        published="left open",
        rule=f"By the largest overload. {_FALLS}",
        judge=partial(_falls, "largest_overload_spearman"),
    ),
]
