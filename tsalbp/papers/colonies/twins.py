"""Each colony against its blind twin."""

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.analysis.grid import by_stage
from tsalbp.analysis.scoring import HIGHER_IS_BETTER
from tsalbp.analysis.statistics import duels_of_instances
from tsalbp.papers.colonies.names import family
from tsalbp.render.parts import Table

_COLUMNS = {
    **dict.fromkeys(("stage", "algorithm", "indicator"), pl.String),
    **dict.fromkeys(("heuristic", "blind", "p"), pl.Float64),
    **dict.fromkeys(("ahead", "significantly"), pl.String),
}


def twin_tables(data: Data, scored: pl.DataFrame) -> list[Table]:
    duels = _duels(data, scored)
    summary = duels.group_by("stage", "indicator", maintain_order=True).agg(
        pl.len().alias("colonies"),
        *((pl.col("ahead") == side).sum().alias(f"{side}_ahead") for side in ("blind", "heuristic")),
        *((pl.col("significantly") == side).sum().alias(f"{side}_significantly") for side in ("blind", "heuristic")),
    )
    note = "Ahead is by the mean over all runs; significantly, by Wilcoxon's test over instances, uncorrected."
    findings = tuple(
        f"{f'In stage {stage}, the' if len(data.stages) > 1 else 'The'} blind variant has the higher hypervolume in "
        f"{ahead} of {colonies} colonies."
        for stage, ahead, colonies in summary.filter(indicator="hypervolume")["stage", "blind_ahead", "colonies"].rows()
    )
    return [
        Table(
            "twins_summary",
            "Blind against heuristic variants",
            summary,
            f"Counts of colonies. {note}",
            findings=findings,
        ),
        Table("twins", "Each colony against its blind twin", duels, note),
    ]


def _duels(data: Data, scored: pl.DataFrame) -> pl.DataFrame:
    rows = []
    for stage, runs in by_stage(scored):
        names = runs["contender"].unique(maintain_order=True).to_list()
        twins = [(family(name), name) for name in names if family(name) != name and family(name) in names]
        for indicator, higher in HIGHER_IS_BETTER.items() if twins else ():
            means = dict(runs.group_by("contender").agg(pl.mean(indicator).round(12)).rows())
            for guided, blind in (pair for pair in twins if all(means[name] is not None for name in pair)):
                _, test = duels_of_instances(data, runs, indicator, [blind, guided])[blind, guided]
                ahead = _side((means[blind] - means[guided]) * (1 if higher else -1))
                verdict = _side(test.effect * (test.p < data.settings.significance))
                rows.append((stage, guided, indicator, means[guided], means[blind], test.p, ahead, verdict))
    return pl.DataFrame(rows, _COLUMNS, orient="row")


def _side(blind_lead: float) -> str:
    return "blind" if blind_lead > 0 else "heuristic" if blind_lead < 0 else "neither"
