"""The study's answer in plain sentences."""

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.analysis.statistics import compare, leading_indicator, paired
from tsalbp.analysis.table import family, starred


def findings(data: Data, scored: pl.DataFrame, ranked: pl.DataFrame) -> list[str]:
    said = []
    for (stage,), runs in scored.partition_by("stage", as_dict=True).items():
        indicator = leading_indicator(runs)
        means = dict(ranked.filter(stage=stage)["algorithm", indicator].drop_nulls().rows())
        where = f"In stage {stage}, " if len(data.stages) > 1 else ""
        sentence = where + _winner(data, runs, indicator, means)
        said.append(sentence + _twins(means, indicator))
    if scored["epsilon_best_known"].count():
        name, distance = (
            scored.group_by("contender")
            .agg(pl.mean("epsilon_best_known"))
            .drop_nulls()
            .sort("epsilon_best_known", "contender")
            .row(0)
        )
        said.append(f"Nearest to the best known values is {starred(name)}, at a mean factor of {distance:.3f}.")
    return said or ["No run has found a line to compare yet."]


def _winner(data: Data, runs: pl.DataFrame, indicator: str, means: dict[str, float]) -> str:
    measure = "mean hypervolume ratio" if indicator == "hypervolume" else "mean ratio to the best value found"
    first, *rest = means
    if not rest:
        return f"{starred(first)} ran alone, so there is nothing to compare it with."
    values, second = paired(runs, indicator), rest[0]
    pairs, test = compare(values[first], values[second])
    if pairs and not test.unequal:
        return f"{starred(first)} and {starred(second)} share the lead: their {measure} is equal on all {pairs} pairs."
    lead = f"{starred(first)} ranks first, with a {measure} of {means[first]:.3f} against {means[second]:.3f} for {starred(second)}"
    if 2.0 ** (1 - test.unequal) >= data.settings.significance:
        return f"{lead}. With {test.unequal} unequal pairs, no test could call that significant: add seeds."
    verdict = "significant" if test.p < data.settings.significance else "not significant"
    verdict += f", in favour of {starred(second)}" * (verdict == "significant" and test.effect < 0)
    return f"{lead}. That difference is {verdict} (Wilcoxon, p = {test.p:.2g} uncorrected, {pairs} pairs)."


def _twins(means: dict[str, float], indicator: str) -> str:
    gains = [
        value - means[family(name)] for name, value in means.items() if family(name) != name and family(name) in means
    ]
    if not gains or indicator != "hypervolume":
        return ""
    return (
        f" The blind variant has the higher hypervolume in {sum(gain > 0 for gain in gains)} of {len(gains)} colonies."
    )
