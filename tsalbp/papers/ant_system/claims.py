"""The claims of the paper on the Ant System."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import polars as pl

from tsalbp.analysis.claims import Claim, Evidence, Finding, graded
from tsalbp.papers.ant_system.directions import BETTER_OF

INSTANCES = 269
PLAIN, WITH_AREAS = "the optimum", "the optimum without areas"
_ENOUGH = f"It needs all {INSTANCES} instances."


def _rows(evidence: Evidence, against: str) -> Iterator[tuple[str, dict[str, dict[str, Any]]]]:
    """Per stage, our rows by their algorithms."""
    for (stage, baseline), rows in evidence.groups("optima", "stage", "against"):
        ours = rows.filter(~pl.col("algorithm").str.ends_with("(published)"), instances=INSTANCES, without_line=0)
        if baseline == against:
            yield stage, {row["algorithm"]: row for row in ours.iter_rows(named=True)}


def _directions(name: str) -> list[str]:
    return name.removeprefix(BETTER_OF).split(" and ") if name.startswith(BETTER_OF) else []


def _two_way(evidence: Evidence, against: str) -> Iterator[tuple[str, str, dict[str, Any]]]:
    for stage, rows in _rows(evidence, against):
        one_way = {direction for name in rows for direction in _directions(name)}
        yield from ((stage, name, row) for name, row in rows.items() if name not in one_way)


def _optima(evidence: Evidence) -> Iterator[Finding]:
    for stage, name, row in _two_way(evidence, PLAIN):
        found = row["reached"]
        yield Finding(f"{found:g}", graded(held=found >= 227, in_part=found >= 214), stage, name)


def _excess(evidence: Evidence) -> Iterator[Finding]:
    for stage, name, row in _two_way(evidence, WITH_AREAS):
        excess = row["mean_excess"]
        yield Finding(f"{excess:.2f}", graded(held=excess <= 2.39, in_part=excess <= 2.62), stage, name)


def _both_ways(evidence: Evidence) -> Iterator[Finding]:
    for against, published in (PLAIN, "227 against 218 and 214"), (WITH_AREAS, "52 against 49 and 45"):
        for stage, rows in _rows(evidence, against):
            for name in filter(_directions, rows):
                both, *alone = (rows[each]["reached"] for each in (name, *_directions(name)))
                verdict = graded(held=both > max(alone), in_part=both > min(alone))
                yield Finding(f"{both:g} against {alone[0]:g} and {alone[1]:g}", verdict, stage, name, published)


_claim = partial(Claim, source="ant_system")

CLAIMS = [
    _claim(
        name="optima",
        statement="Without areas it finds as many of the 269 optima as SALOME.",
        published="227",
        published_budget="30 s each way",
        rule=f"Held from 227 optima; in part from 214, which the paper's weaker direction found. {_ENOUGH}",
        judge=_optima,
    ),
    _claim(
        name="excess",
        statement="With areas its lines have few stations more than the optimum without areas.",
        published="2.39",
        published_budget="120 s each way",
        rule=f"Held up to a mean of 2.39; in part up to 2.62, that of the paper's weaker direction. {_ENOUGH}",
        judge=_excess,
    ),
    _claim(
        name="both-ways",
        statement="Both directions together reach the optimum without areas more often than either alone.",
        published="227 against 218 and 214",
        published_budget="30 s, and with areas 120 s, each way",
        rule=f"Held if the better of the two runs does so more often than each; in part, than one. {_ENOUGH}",
        judge=_both_ways,
    ),
]
