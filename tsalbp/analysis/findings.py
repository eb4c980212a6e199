"""The study's answer in plain sentences."""

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.analysis.statistics import duels_of_instances, leading_indicator
from tsalbp.analysis.table import starred
from tsalbp.model.errors import count


def findings(data: Data, scored: pl.DataFrame, ranked: pl.DataFrame, twins: pl.DataFrame) -> list[str]:
    said = []
    for (stage,), runs in scored.partition_by("stage", as_dict=True).items():
        indicator = leading_indicator(runs)
        own = ranked.filter(stage=stage).drop_nulls(f"{indicator}_rank")
        means = dict(own.sort(f"{indicator}_rank", maintain_order=True)["algorithm", indicator].rows())
        where = f"In stage {stage}, " if len(data.stages) > 1 and scored["contender"].n_unique() > 1 else ""
        sentence = where + _winner(data, runs, indicator, means)
        if own["mean_rank"][0] < own.filter(algorithm=next(iter(means)))["mean_rank"][0]:
            sentence += f" Over all three indicators, {starred(own['algorithm'][0])} ranks first."
        said.append(sentence + _twins(twins.filter(stage=stage)))
    if scored["epsilon_best_known"].count():
        name, distance = (
            scored.group_by("contender")
            .agg(pl.mean("epsilon_best_known"))
            .drop_nulls()
            .sort("epsilon_best_known", "contender")
            .row(0)
        )
        said.append(f"Nearest to the best known values is {starred(name)}, at a mean factor of {distance:.3f}.")
    if not said and len(data.points):
        found, done = data.points["cell"].n_unique(), len(data.done)
        said.append(f"Nothing is minimised, so nothing is ranked. A line was found by {found:,} of {done:,} runs.")
    return list(dict.fromkeys(said)) or ["No run has found a line to compare yet."]


def _winner(data: Data, runs: pl.DataFrame, indicator: str, means: dict[str, float]) -> str:
    measure = "mean hypervolume ratio" if indicator == "hypervolume" else "mean ratio to the best value found"
    first, *rest = means
    if not rest:
        return f"{starred(first)} ran alone, so there is nothing to compare it with."
    second = rest[0]
    pairs, test = duels_of_instances(data, runs, indicator, [first, second])[first, second]
    if pairs and not test.unequal:
        return f"{starred(first)} and {starred(second)} share the lead: their {measure} is equal on every instance."
    lead = f"{starred(first)} has the best {measure}: {means[first]:.3f}, against {means[second]:.3f}"
    lead += f" for {starred(second)}"
    if 2.0 ** (1 - test.unequal) >= data.settings.significance:
        return f"{lead}. They differ on {count(test.unequal, 'instance')}, too few for any test: add instances."
    verdict = "significant" if test.p < data.settings.significance else "not significant"
    verdict += f", in favour of {starred(second)}" * (verdict == "significant" and test.effect < 0)
    return f"{lead}. That difference is {verdict} (Wilcoxon, p = {test.p:.2g} uncorrected, over {pairs} instances)."


def _twins(counts: pl.DataFrame) -> str:
    return "".join(
        f" The blind variant has the higher hypervolume in {ahead} of {colonies} colonies."
        for ahead, colonies in counts.filter(indicator="hypervolume")["blind_ahead", "colonies"].rows()
    )
