"""Which algorithm is best: rank tables, and the answer in plain sentences."""

import polars as pl

from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.grid import by_stage
from tsalbp.analysis.optima import optima_tables
from tsalbp.analysis.ranks import order
from tsalbp.analysis.scoring import SCORES
from tsalbp.analysis.statistics import duels_of_instances, leading_indicator, least_p
from tsalbp.model.errors import count
from tsalbp.render.parts import Place, Section, Table


def section(analysis: Analysis) -> Section:
    data = analysis.data
    runs = analysis.scored.select("stage", "algorithm", "instance", "seed", *SCORES, *data.swept, "run_id")
    indicators = Table("indicators", "Indicators of each run", runs, shown=False, always=True)
    tables = [*optima_tables(data), *_rank_tables(analysis.ranked), indicators]
    return Section("Ranks", Place.RANKS, tables, findings=_findings(analysis))


def _rank_tables(ranked: pl.DataFrame) -> list[Table]:
    """First the table of the 2013 study: a row per algorithm, with its mean rank in each stage."""
    note = (
        "Means over all runs. Hypervolume, epsilon and reached are against the reference fronts; "
        "coverage is the share of rival runs covered. Ties share their mean rank."
    )
    detail = Table("ranks", "Indicators and ranks", ranked, note, always=True)
    if ranked.is_empty():
        return [detail]
    frame = ranked.with_columns(stage="rank_" + pl.col("stage")).pivot("stage", index="algorithm", values="mean_rank")
    frame = frame.sort(pl.col("algorithm").cast(pl.Enum(order(ranked))))
    note = "The mean of the ranks by each indicator; 1 is best."
    headline = tuple(frame.columns) if len(frame) > 1 else ()
    return [Table("mean_ranks", "Mean ranks", frame, note, headline=headline), detail]


def _findings(analysis: Analysis) -> list[str]:
    data, scored, label, said = analysis.data, analysis.scored, analysis.naming.label, []
    for stage, runs in by_stage(scored):
        indicator = leading_indicator(runs)
        own = analysis.ranked.filter(stage=stage).drop_nulls(f"{indicator}_rank")
        means = dict(own.sort(f"{indicator}_rank", maintain_order=True)["algorithm", indicator].rows())
        where = f"In stage {stage}, " if len(data.stages) > 1 and scored["contender"].n_unique() > 1 else ""
        sentence = where + _winner(analysis, runs, indicator, means)
        if own["mean_rank"][0] < own.filter(algorithm=next(iter(means)))["mean_rank"][0]:
            sentence += f" Over all three indicators, {label(own['algorithm'][0])} ranks first."
        said.append(sentence)
    if scored["epsilon_best_known"].count():
        name, distance = (
            scored.group_by("contender")
            .agg(pl.mean("epsilon_best_known"))
            .drop_nulls()
            .sort("epsilon_best_known", "contender")
            .row(0)
        )
        said.append(f"Nearest to the best known values is {label(name)}, at a mean factor of {distance:.3f}.")
    if not said and len(data.points):
        found, done = data.points["cell"].n_unique(), len(data.done)
        said.append(f"Nothing is minimised, so nothing is ranked. A line was found by {found:,} of {done:,} runs.")
    return list(dict.fromkeys(said)) or ["No run has found a line to compare yet."]


def _winner(analysis: Analysis, runs: pl.DataFrame, indicator: str, means: dict[str, float]) -> str:
    data, label = analysis.data, analysis.naming.label
    measure = "mean hypervolume ratio" if indicator == "hypervolume" else "mean ratio to the best value found"
    first, *rest = means
    if not rest:
        return f"{label(first)} ran alone, so there is nothing to compare it with."
    second = rest[0]
    pairs, test = duels_of_instances(data, runs, indicator, [first, second])[first, second]
    if pairs and not test.unequal:
        return f"{label(first)} and {label(second)} share the lead: their {measure} is equal on every instance."
    lead = f"{label(first)} has the best {measure}: {means[first]:.3f}, against {means[second]:.3f}"
    lead += f" for {label(second)}"
    if least_p(test.unequal) >= data.settings.significance:
        return f"{lead}. They differ on {count(test.unequal, 'instance')}, too few for any test: add instances."
    verdict = "significant" if test.p < data.settings.significance else "not significant"
    verdict += f", in favour of {label(second)}" * (verdict == "significant" and test.effect < 0)
    return f"{lead}. That difference is {verdict} (Wilcoxon, p = {test.p:.2g} uncorrected, over {pairs} instances)."
