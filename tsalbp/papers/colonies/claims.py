"""The claims of the colony study."""

from collections.abc import Iterator
from functools import partial

import polars as pl

from tsalbp.analysis.claims import Claim, Evidence, Finding, Stage, graded
from tsalbp.analysis.ranks import OVERALL
from tsalbp.analysis.statistics import rank_correlation
from tsalbp.papers.colonies.names import published_name

COLONIES, INDICATORS = 8, 3
LEAST_INSTANCES = 6  # with fewer, no test over instances could reach 0.05
LEADERS = ("bic-1*", "bic-2*", "bic-1", "moaq*")
_ENOUGH = f"It needs all {COLONIES} colonies and their twins, on at least {LEAST_INSTANCES} instances."


def _is_like_a(stage: Stage) -> bool:
    """Timed, or with the iterations that the paper's blind colonies had in the same time."""
    return not stage.is_matched or stage.is_scaled


def _twins(evidence: Evidence, like_a: bool) -> Iterator[tuple[str, pl.DataFrame]]:
    for (name,), rows in evidence.groups("twins", "stage"):
        stage = evidence.stages[name]
        if _is_like_a(stage) == like_a and len(rows) == COLONIES * INDICATORS and stage.instances >= LEAST_INSTANCES:
            yield name, rows


def _blind_wins(evidence: Evidence) -> Iterator[Finding]:
    for stage, rows in _twins(evidence, like_a=True):
        wins = rows.group_by("indicator", maintain_order=True).agg((pl.col("ahead") == "blind").sum())
        ours, share = ", ".join(f"{won} on {name}" for name, won in wins.rows()), wins["ahead"].sum() / len(rows)
        yield Finding(ours, graded(held=share == 1, in_part=share >= 0.75), stage)


def _twins_are_close(evidence: Evidence) -> Iterator[Finding]:
    for stage, rows in _twins(evidence, like_a=False):
        gap = rows.filter(indicator="hypervolume").select((pl.col("blind") - pl.col("heuristic")).abs().max()).item()
        yield Finding(f"{gap:.3f} at most", graded(held=gap <= 0.02, in_part=gap <= 0.05), stage)


def _price(evidence: Evidence) -> Iterator[Finding]:
    for (stage,), rows in evidence.groups("times", "stage"):
        if not _is_like_a(evidence.stages[stage]) and rows["algorithm"].n_unique() == COLONIES:
            ratios = rows.group_by("algorithm").agg(pl.mean("heuristic_ratio"))["heuristic_ratio"].to_list()
            verdict = graded(held=min(ratios) >= 1.2, in_part=max(ratios) >= 1.2)
            yield Finding(f"{min(ratios):.2f} to {max(ratios):.2f} times", verdict, stage)


def _rankings(evidence: Evidence) -> Iterator[tuple[str | None, pl.DataFrame]]:
    """Of the paper's algorithms, best first, wherever all colonies ran in one setting each."""
    for (name,), rows in evidence.groups("published_ranks", "stage"):
        names = list(map(published_name, rows["algorithm"]))
        rows = rows.with_columns(name=pl.Series(names)).drop_nulls("published_mean_rank").sort("mean_rank")
        stages = evidence.stages.values() if name == OVERALL else [evidence.stages[name]]
        is_whole = rows["name"].is_unique().all() and (rows["name"] != "idea").sum() == 2 * COLONIES
        if is_whole and all(stage.instances >= LEAST_INSTANCES for stage in stages):
            yield None if name == OVERALL else name, rows


def _leaders(evidence: Evidence) -> Iterator[Finding]:
    for stage, rows in _rankings(evidence):
        ours, theirs = (rows.sort(by)["name"][: len(LEADERS)].to_list() for by in ("mean_rank", "published_mean_rank"))
        common = len(set(ours) & set(theirs))
        yield Finding(
            ", ".join(ours), graded(held=common == 4, in_part=common >= 2), stage, published=", ".join(theirs)
        )


def _ranking(evidence: Evidence) -> Iterator[Finding]:
    for stage, rows in _rankings(evidence):
        colonies = rows.filter(pl.col("name") != "idea")
        whole, alone = (rank_correlation(each["mean_rank"], each["published_mean_rank"]) for each in (rows, colonies))
        if whole and alone:
            ours = f"{whole.spearman:.2f}" + f"; {alone.spearman:.2f} without IDEA" * (len(rows) > len(colonies))
            yield Finding(ours, graded(held=whole.spearman >= 0.8, in_part=whole.spearman >= 0.5), stage)


def _idea_is_last(evidence: Evidence) -> Iterator[Finding]:
    for stage, rows in _rankings(evidence):
        if stage and len(own := rows.filter(name="idea")):
            place = 1 + len(rows.filter(pl.col("mean_rank") < own["mean_rank"][0]))
            yield Finding(f"place {place}", graded(held=place == len(rows), in_part=place >= len(rows) - 3), stage)


def _idea_reaches_the_ends(evidence: Evidence) -> Iterator[Finding]:
    has_idea = any("idea" in rows["name"] for _, rows in _rankings(evidence))
    if has_idea and len(ends := evidence.tables.get("front_ends", pl.DataFrame())):
        is_idea = [[name.startswith("idea") for name in names.split(", ")] for names in ends["reached_by"]]
        alone, at_all = sum(map(all, is_idea)), sum(map(any, is_idea))
        yield Finding(f"{alone} of {len(ends)}", graded(held=2 * alone > len(ends), in_part=2 * at_all > len(ends)))


_claim = partial(Claim, source="moaco_ranks", published_budget="900 s")

CLAIMS = [
    _claim(
        name="blind-wins",
        statement="In the same time, every blind colony beats its twin on every indicator.",
        published="8 on each",
        rule=f"Held if the blind one has the better mean in all 24 comparisons; in part, in 18. {_ENOUGH}",
        judge=_blind_wins,
    ),
    _claim(
        name="twins-close",
        statement="With the same iterations, twins are close in hypervolume ratio.",
        published="0.02 at most",
        rule=f"Held if no two twins' means differ by more than 0.02; in part, by more than 0.05. {_ENOUGH}",
        judge=_twins_are_close,
    ),
    _claim(
        name="heuristic-price",
        statement="The heuristic makes an iteration much longer.",
        published="1.2 to 4.2 times",
        rule="Held if every colony takes 1.2 times as long as its blind twin in the mean; in part, if one does.",
        judge=_price,
    ),
    _claim(
        name="leaders",
        statement="The same four algorithms lead.",
        published=", ".join(LEADERS),
        rule=f"Held if our first four by mean rank are the paper's, in any order; in part, if two are. {_ENOUGH}",
        judge=_leaders,
    ),
    _claim(
        name="ranking",
        statement="The algorithms rank as published.",
        published="a rank correlation of 1",
        rule=f"Held if Spearman's correlation of the mean ranks is at least 0.8; in part, 0.5. {_ENOUGH}",
        judge=_ranking,
    ),
    _claim(
        name="idea-last",
        statement="IDEA is last.",
        published="place 17",
        rule=f"Held if every colony has a better mean rank; in part, if all but three have. {_ENOUGH}",
        judge=_idea_is_last,
    ),
    _claim(
        name="idea-ends",
        statement="IDEA alone reaches the many-station end of most fronts.",
        published="most of 10",
        rule=f"Held if only IDEA finds that point on more than half; in part, if others then find it too. {_ENOUGH}",
        judge=_idea_reaches_the_ends,
    ),
]
