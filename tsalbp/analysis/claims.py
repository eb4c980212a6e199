"""Judging a paper's claims by a study's own tables. Each claim states its rule beside the code that applies it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import polars as pl

from tsalbp.analysis import design
from tsalbp.analysis.data import Data
from tsalbp.model.errors import listed
from tsalbp.render.parts import Place, Section, Table


class Verdict(StrEnum):
    HELD = "held"
    IN_PART = "in part"
    NOT_HELD = "not held"
    TOO_LITTLE_DATA = "too little data"


def graded(*, held: object, in_part: object) -> Verdict:
    return Verdict.HELD if held else Verdict.IN_PART if in_part else Verdict.NOT_HELD


class Stage(NamedTuple):
    instances: int
    """Without counting the problems that a sweep makes of each."""
    budget: str
    is_matched: bool = False
    """Its iterations come from another stage."""
    is_scaled: bool = False
    """Some of them are then multiplied."""
    is_finished: bool = True


class Evidence(NamedTuple):
    tables: Mapping[str, pl.DataFrame]
    stages: Mapping[str, Stage]

    def groups(self, table: str, *keys: str) -> Iterator[tuple[tuple[str, ...], pl.DataFrame]]:
        """None if the study has no such table."""
        if table in self.tables:
            yield from self.tables[table].partition_by(keys, as_dict=True).items()


class Finding(NamedTuple):
    ours: str
    verdict: Verdict
    stage: str | None = None
    """None if it rests on all stages."""
    algorithm: str | None = None
    published: str | None = None
    """Where that is not the same for all of a claim's findings."""


@dataclass(frozen=True, kw_only=True)
class Claim:
    name: str
    source: str
    """It is judged in studies that name this published table."""
    statement: str
    published: str
    published_budget: str = ""
    rule: str
    judge: Callable[[Evidence], Iterable[Finding]]


_COLUMNS = ("claim", "statement", "stage", "algorithm", "published", "ours", "budget", "published_budget", "verdict")


def section(data: Data, tables: Mapping[str, Table], claims: Sequence[Claim]) -> Section:
    claims = [claim for claim in claims if data.published(claim.source) is not None]
    evidence = Evidence({name: table.frame for name, table in tables.items()}, _stages(data) if claims else {})
    frame = judged(claims, evidence)
    note = (
        "A claim has a row for each stage or algorithm that tests it. Runs that are missing or failed leave too little "
        "data. The rules are ours, as the papers state none."
    )
    rules = pl.DataFrame([(claim.name, claim.rule) for claim in claims], _text("claim", "rule"), orient="row")
    return Section(
        "The paper's claims",
        Place.OPENING,
        [
            Table("claims", "Which claims held", frame, note, findings=_said(frame)),
            Table("claim_rules", "How each claim is judged", rules),
        ],
    )


def _said(frame: pl.DataFrame) -> tuple[str, ...]:
    if frame.is_empty():
        return ()
    rows = {verdict: frame.filter(verdict=str(verdict))["claim"] for verdict in Verdict}
    if len(rows[Verdict.TOO_LITTLE_DATA]) == len(frame):
        return ('The study has too little data to judge its paper\'s claims. "claim_rules" says what each needs.',)
    tally = [
        f"{len(claims)} {verdict} ({', '.join(claims.unique(maintain_order=True))})"
        for verdict, claims in rows.items()
        if len(claims)
    ]
    return (f'Verdicts on the paper\'s claims: {listed(tally)}. The table "claims" has the figures and budgets.',)


def judged(claims: Sequence[Claim], evidence: Evidence) -> pl.DataFrame:
    rows = []
    for claim in claims:
        for finding in list(claim.judge(evidence)) or [Finding("", Verdict.TOO_LITTLE_DATA)]:
            stages = [evidence.stages[finding.stage]] if finding.stage else evidence.stages.values()
            verdict = finding.verdict if all(stage.is_finished for stage in stages) else Verdict.TOO_LITTLE_DATA
            figures = finding.published or claim.published, finding.ours
            budgets = "; ".join(dict.fromkeys(stage.budget for stage in stages)), claim.published_budget
            rows.append(
                (claim.name, claim.statement, finding.stage, finding.algorithm, *figures, *budgets, str(verdict))
            )
    return pl.DataFrame(rows, _text(*_COLUMNS), orient="row")


def _text(*columns: str) -> dict[str, type[pl.String]]:
    return dict.fromkeys(columns, pl.String)


def _stages(data: Data) -> dict[str, Stage]:
    overview = {row["stage"]: row for row in design.overview(data).iter_rows(named=True)}
    unfinished = {*data.cells.filter(pl.col("status") != "done")["stage"], *data.holes["stage"]}
    stages = {}
    for name, row in overview.items():
        budget, source = row["budget"], overview.get(data.stage_setting(name, "iterations_from"))
        if source:
            budget = f"the iterations of {source['budget']}" + ", multiplied" * data.is_scaled(name)
        if data.settings.seconds is not None:
            budget = f"the first {data.settings.seconds:g} s of {budget}"
        problems = data.cells.select("stage", "problem_id").filter(stage=name)["problem_id"].unique()
        instances = len({data.instance_of[problem] for problem in problems})
        stages[name] = Stage(instances, budget, bool(source), data.is_scaled(name), name not in unfinished)
    return stages
