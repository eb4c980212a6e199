"""The claims of the thesis on space and tool sharing."""

from collections.abc import Iterator
from functools import partial

import polars as pl

from tsalbp.analysis.claims import Claim, Evidence, Finding, graded
from tsalbp.papers.sharing.space_tables import STEP_MODEL, STEP_ODDS
from tsalbp.papers.sharing.times import PUBLISHED
from tsalbp.papers.sharing.tool_tables import PERCENT_MODEL, TOOL_ODDS

SMALL_SET, LARGE_SET = 31, 63  # instances
TENTHS = 10  # the steps of the sweep to which the thesis fits its models


def _series(evidence: Evidence, table: str, published: str) -> Iterator[tuple[str, str, pl.DataFrame]]:
    """Per stage and algorithm, the rows that have a published value."""
    for (stage, algorithm), rows in evidence.groups(table, "stage", "algorithm"):
        if published in rows.columns and len(rows := rows.drop_nulls(published)):
            yield stage, algorithm, rows


def _improvements(evidence: Evidence) -> Iterator[Finding]:
    for stage, algorithm, rows in _series(evidence, "space_steps", "published_improvements"):
        ours, theirs = sum(rows["improvements"]), sum(rows["published_improvements"])
        if (rows["compared"] >= rows["published_compared"]).all():
            verdict = graded(held=ours >= 0.8 * theirs, in_part=ours >= 0.5 * theirs)
            steps = f"improvements in {len(rows)} steps"
            yield Finding(f"{ours} {steps}", verdict, stage, algorithm, f"{theirs} {steps}")


def _in_tenths(evidence: Evidence) -> Iterator[tuple[str, str, pl.DataFrame]]:
    for stage, algorithm, rows in _series(evidence, "space_fits", "published"):
        if len(rows.filter(model=STEP_MODEL, observations=TENTHS)) and evidence.stages[stage].instances >= SMALL_SET:
            yield stage, algorithm, rows.drop_nulls("estimate")


def _inverse_law(evidence: Evidence) -> Iterator[Finding]:
    for stage, algorithm, rows in _in_tenths(evidence):
        for fit in rows.filter(model=STEP_MODEL, term="R squared")["estimate"]:
            yield Finding(f"R² {fit:.2f}", graded(held=fit >= 0.8, in_part=fit >= 0.5), stage, algorithm)


def _signs(stage: str, algorithm: str, rows: pl.DataFrame) -> Iterator[Finding]:
    if len(rows) == 2:
        agree = (rows["estimate"] < 0) == (rows["published"] == "negative")
        ours = ", ".join(
            f"{term} {value:+.2f} (p = {p:.2g})" for term, value, p in rows["term", "estimate", "p"].rows()
        )
        yield Finding(
            ours, graded(held=agree.all() and (rows["p"] < 0.05).all(), in_part=agree.all()), stage, algorithm
        )


def _step_odds(evidence: Evidence) -> Iterator[Finding]:
    for stage, algorithm, rows in _in_tenths(evidence):
        yield from _signs(stage, algorithm, rows.filter(model=STEP_ODDS))


def _tool_fits(evidence: Evidence, model: str) -> Iterator[tuple[str, str, pl.DataFrame]]:
    for stage, algorithm, rows in _series(evidence, "tool_fits", "published"):
        if evidence.stages[stage].instances >= SMALL_SET:
            yield stage, algorithm, rows.filter(pl.col("term") != "intercept", model=model).drop_nulls("estimate")


def _tool_odds(evidence: Evidence) -> Iterator[Finding]:
    for stage, algorithm, rows in _tool_fits(evidence, TOOL_ODDS):
        yield from _signs(stage, algorithm, rows)


def _tools_and_space(evidence: Evidence) -> Iterator[Finding]:
    for stage, algorithm, rows in _tool_fits(evidence, PERCENT_MODEL):
        if len(rows) == 4:
            theirs = rows["published"].cast(pl.Float64)
            agreeing = ((rows["estimate"] < 0) == (theirs < 0)).sum()
            ours, published = (
                ", ".join(f"{term} {value:+.3g}" for term, value in zip(rows["term"], values))
                for values in (rows["estimate"], theirs)
            )
            yield Finding(ours, graded(held=agreeing == 4, in_part=agreeing == 3), stage, algorithm, published)


def _closed(evidence: Evidence) -> Iterator[Finding]:
    for stage, algorithm, rows in _series(evidence, "tool_totals", "published_closed_per_improvement"):
        ours, theirs, improvements = rows[
            "closed_per_improvement", "published_closed_per_improvement", "improvements"
        ].row(0)
        if min(improvements, evidence.stages[stage].instances) >= SMALL_SET:
            off = abs(ours / theirs - 1)
            yield Finding(f"{ours:.2f}", graded(held=off <= 0.1, in_part=off <= 0.25), stage, algorithm, f"{theirs:g}")


def _timed(evidence: Evidence, which: str, least: int) -> Iterator[tuple[str, str, dict[str, float]]]:
    for (stage, algorithm, its_set), rows in evidence.groups("sharing_times", "stage", "algorithm", "set"):
        if (
            algorithm != PUBLISHED
            and its_set == which
            and min(rows["problems"][0], evidence.stages[stage].instances) >= least
        ):
            yield stage, algorithm, rows.row(0, named=True)


def _small_is_quick(evidence: Evidence) -> Iterator[Finding]:
    for stage, algorithm, row in _timed(evidence, "small", SMALL_SET):
        ours = f"{row['proven']} of {row['problems']} proven; median {row['median']:.2g} s, at most {row['most']:.2g} s"
        share = row["proven"] / row["problems"]
        yield Finding(ours, graded(held=share == 1 and row["most"] <= 430, in_part=share >= 0.9), stage, algorithm)


def _large_is_hard(evidence: Evidence) -> Iterator[Finding]:
    for stage, algorithm, row in _timed(evidence, "large", LARGE_SET):
        ours = f"the fewest stations proven in {row['stations_proven']} of {row['problems']}"
        share = row["stations_proven"] / row["problems"]
        yield Finding(ours, graded(held=share == 0, in_part=share < 0.5), stage, algorithm)


_space, _tools, _times = (partial(Claim, source=name) for name in ("sharing_sweeps", "tool_sharing", "sharing_times"))
_SIGNS = "Held if both signs of the logistic fit agree with p < 0.05; in part, if they agree."
_IN_TENTHS = f"It needs cpsat or milp on the {SMALL_SET} small instances, at ratios from 0 to 1 in steps of 0.1."
_WITH_TOOLS = f"It needs the {SMALL_SET} small instances, with tools and without."

CLAIMS = [
    _space(
        name="space-saves",
        statement="Sharing a little more space often saves a station.",
        published="11 of 31 at a tenth of the area",
        rule=(
            "Held if a sweep has 80 % of the thesis's improvements; in part, half. It needs all the thesis's instances "
            "at each step, and proofs from an exact solver."
        ),
        judge=_improvements,
    ),
    _space(
        name="inverse-law",
        statement="The improvements per step fall as 1/ratio.",
        published="R² 0.909",
        rule=f"Held from an R² of 0.8; in part, from 0.5. {_IN_TENTHS}",
        judge=_inverse_law,
    ),
    _space(
        name="space-odds",
        statement="The odds of an improvement fall with the ratio and rise with the stations.",
        published="ratio negative, stations positive",
        rule=f"{_SIGNS} {_IN_TENTHS}",
        judge=_step_odds,
    ),
    _tools(
        name="tool-odds",
        statement="Tools alone gain less with more kinds of tool, and more with more tool space.",
        published="kinds negative, tool space positive",
        rule=f"{_SIGNS} {_WITH_TOOLS}",
        judge=_tool_odds,
    ),
    _tools(
        name="tools-and-space",
        statement="With space shared too, gains are linear in kinds, tool space, ratio, and ratio times kinds.",
        published="kinds -, tool space +, ratio +, ratio * kinds -",
        rule=(
            "Held if all four signs agree; in part, three. The thesis's random tools are lost, so sizes cannot. "
            + _WITH_TOOLS
        ),
        judge=_tools_and_space,
    ),
    _tools(
        name="stations-closed",
        statement="An improvement closes a little more than one station.",
        published="1.18 exactly, 1.35 greedily",
        rule=(
            f"Held within 10 % of the thesis's mean; in part, within 25 %. It needs {SMALL_SET} instances, and as many "
            "improvements."
        ),
        judge=_closed,
    ),
    _times(
        name="small-set",
        statement="The small set can be solved exactly within minutes.",
        published="all proven; median 2.97 s, at most 430 s",
        rule=f"Held if all are proven within 430 s each; in part, if 90 % are proven. It needs {SMALL_SET} instances.",
        judge=_small_is_quick,
    ),
    _times(
        name="large-set",
        statement="The large set is beyond an exact solver.",
        published="none solved",
        published_budget="nine hours",
        rule=f"Held if the fewest stations are never proven; in part, in under half. It needs {LARGE_SET} instances.",
        judge=_large_is_hard,
    ),
]
