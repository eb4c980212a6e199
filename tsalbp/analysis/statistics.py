"""Significance tests between algorithms.

Seeds of one instance are not independent evidence about other instances, so a claim about an algorithm takes one mean
per instance (Demšar, 2006). Pairing runs by instance and seed is the 2013 paper's protocol, and speaks of the study's
own instances only.
"""

from collections.abc import Callable
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from scipy import stats

from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.data import PAIRING, Data
from tsalbp.analysis.grid import by_stage
from tsalbp.analysis.indicators import Points
from tsalbp.analysis.scoring import HIGHER_IS_BETTER

EXACT_UP_TO = 100
EXACT_CORRELATION_UP_TO = 7
_WILCOXON = {
    **dict.fromkeys(("stage", "indicator", "algorithm", "versus"), pl.String),
    **dict.fromkeys(("pairs", "unequal_pairs"), pl.Int64),
    **dict.fromkeys(("p", "p_holm", "effect"), pl.Float64),
    **dict.fromkeys(("verdict", "verdict_holm"), pl.String),
    "too_few": pl.Boolean,
}


class SignedRank(NamedTuple):
    unequal: int
    p: float
    effect: float
    """The rank-biserial correlation: 1 if every difference is positive, -1 if every one is negative."""


def least_p(unequal: int) -> float:
    """The least that a signed-rank test of so many unequal pairs can give."""
    return 2.0 ** (1 - unequal)


def signed_rank(differences: Points) -> SignedRank:
    """Wilcoxon's two-sided test. Zeros, and differences that are only rounding, are dropped first."""
    differences = np.round(np.clip(np.nan_to_num(differences, nan=0.0), -1e100, 1e100), 10)
    differences = differences[differences != 0]
    if not len(differences):
        return SignedRank(0, 1.0, 0.0)
    doubled = (2 * stats.rankdata(np.abs(differences))).astype(np.int64)
    positive, total = int(doubled[differences > 0].sum()), int(doubled.sum())
    if len(differences) > EXACT_UP_TO:
        p = stats.wilcoxon(differences, method="asymptotic").pvalue
    else:
        # scipy is exact with tied ranks only by enumerating signs; this counts the same subsets in n^3 steps.
        chance = np.zeros(total + 1)
        chance[0] = 1
        for rank in doubled:
            chance[rank:] += chance[:-rank].copy()
        p = 2 * chance[: min(positive, total - positive) + 1].sum() / 2.0 ** len(doubled)
    return SignedRank(len(differences), min(1.0, float(p)), 2 * positive / total - 1)


class Correlation(NamedTuple):
    spearman: float
    p: float


def rank_correlation(first: pl.Series, second: pl.Series) -> Correlation | None:
    """None with fewer than three pairs, or where one side never varies."""
    if len(first) < 3 or min(first.n_unique(), second.n_unique()) < 2:
        return None
    # scipy's usual approximation gives p = 0 for three pairs in order.
    method = stats.PermutationMethod(n_resamples=10_000) if len(first) <= EXACT_CORRELATION_UP_TO else None
    result = stats.pearsonr(stats.rankdata(first), stats.rankdata(second), method=method)
    return Correlation(float(result.statistic), float(result.pvalue))


def holm(p: list[float]) -> list[float]:
    order = np.argsort(p)
    corrected = np.empty(len(p))
    corrected[order] = np.maximum.accumulate(np.array(p)[order] * np.arange(len(p), 0, -1))
    return list(np.minimum(corrected, 1).tolist())


def paired(runs: pl.DataFrame, indicator: str) -> dict[str, Points]:
    """Per algorithm, its values in one order of instances and seeds, NaN where it has none; higher is better."""
    runs = runs.select(*PAIRING, "contender", "deterministic", indicator).drop_nulls(indicator)
    seeded, fixed = runs.filter(~pl.col("deterministic")), runs.filter("deterministic")
    fixed = fixed.join(seeded.select(PAIRING).unique(), on=PAIRING[:-1], how="left")
    runs = pl.concat([seeded, fixed.with_columns(seed=pl.coalesce("seed_right", "seed")).drop("seed_right")])
    runs = runs.with_columns(pair=pl.struct(PAIRING).rank("dense") - 1)
    columns, pairs = {}, runs["pair"].n_unique()
    for (name,), own in runs.select("contender", "pair", indicator).partition_by("contender", as_dict=True).items():
        columns[name] = np.full(pairs, np.nan)
        columns[name][own["pair"].to_numpy()] = own[indicator].to_numpy() * (1 if HIGHER_IS_BETTER[indicator] else -1)
    return columns


def compare(first: Points, second: Points) -> tuple[int, SignedRank]:
    both = ~np.isnan(first) & ~np.isnan(second)
    with np.errstate(invalid="ignore"):  # two runs without a line tie
        return int(both.sum()), signed_rank(first[both] - second[both])


Duels = dict[tuple[str, str], tuple[int, SignedRank]]
"""For each two algorithms, the number of pairs and the test."""


def duels_of_runs(data: Data, runs: pl.DataFrame, indicator: str, names: list[str]) -> Duels:
    """The test of each two algorithms. Two deterministic ones meet once per instance, not once per seed of others."""
    values, once = paired(runs, indicator), paired(runs.filter("deterministic"), indicator)
    tests = {}
    for first, second in combinations([name for name in names if name in values], 2):
        source = once if first in once and second in once else values
        tests[first, second] = compare(source[first], source[second])
    return tests


def _problem_means(data: Data, runs: pl.DataFrame, indicator: str) -> tuple[dict[str, Points], Points]:
    """Per algorithm its mean on each problem, NaN where it has no run and higher is better; each problem's instance."""
    runs = runs.select("contender", "problem_id", indicator).drop_nulls(indicator)
    means = runs.group_by("contender", "problem_id", maintain_order=True).agg(pl.mean(indicator))
    places = {key: place for place, key in enumerate(means["problem_id"].unique(maintain_order=True))}
    columns = {name: np.full(len(places), np.nan) for name in means["contender"].unique(maintain_order=True)}
    for name, key, mean in means.iter_rows():
        columns[name][places[key]] = mean if HIGHER_IS_BETTER[indicator] else -mean
    return columns, np.array([data.instance_of[key] for key in places], np.int64)


def _instance_means(columns: list[Points], instances: Points) -> Points:
    """A row per column, with its mean for each instance over the problems that all of them have."""
    table = np.array(columns)
    shared = ~np.isnan(table).any(axis=0)
    _, groups, sizes = np.unique(instances[shared], return_inverse=True, return_counts=True)
    return np.array([np.bincount(groups, row) / sizes for row in table[:, shared]])


def duels_of_instances(data: Data, runs: pl.DataFrame, indicator: str, names: list[str]) -> Duels:
    means, instances = _problem_means(data, runs, indicator)
    return {
        (first, second): compare(*_instance_means([means[first], means[second]], instances))
        for first, second in combinations([name for name in names if name in means], 2)
    }


def finalists(order: list[str], pairs: str, family: Callable[[str], str]) -> list[str]:
    """All variants of the four best algorithms; without variants, the eight best."""
    families = list(dict.fromkeys(map(family, order)))
    if pairs == "all" or len(order) <= 8:
        return order
    return [name for name in order if family(name) in families[: 4 if len(families) < len(order) else 8]]


def wilcoxon(analysis: Analysis, duels: Callable[..., Duels]) -> pl.DataFrame:
    """A row per ordered pair. Holm's correction is over the pairs of one stage and indicator."""
    data, scored, order = analysis.data, analysis.scored, analysis.order
    level = data.settings.significance
    rows: list[tuple[Any, ...]] = []
    for stage, runs in by_stage(scored):
        present = set(runs["contender"].unique())
        chosen = finalists([name for name in order if name in present], data.settings.pairs, analysis.naming.family)
        for indicator in HIGHER_IS_BETTER:
            tests = duels(data, runs, indicator, chosen)
            for (duel, (pairs, test)), corrected in zip(tests.items(), holm([test.p for _, test in tests.values()])):
                for names, effect in ((duel, test.effect), (duel[::-1], 0.0 - test.effect)):
                    side = "better" if effect > 0 else "worse"
                    verdicts = [side if p < level else "no difference" for p in (test.p, corrected)]
                    too_few = least_p(test.unequal or pairs) >= level
                    rows.append(
                        (stage, indicator, *names, pairs, test.unequal, test.p, corrected, effect, *verdicts, too_few)
                    )
    return pl.DataFrame(rows, _WILCOXON, orient="row")


def leading_indicator(runs: pl.DataFrame) -> str:
    return "hypervolume" if runs["hypervolume"].count() else "epsilon"


def friedman(data: Data, scored: pl.DataFrame) -> pl.DataFrame:
    """Per stage, over the instances that all algorithms have, with Nemenyi's critical difference."""
    rows = []
    for stage, runs in by_stage(scored):
        values, instances = _problem_means(data, runs, indicator := leading_indicator(runs))
        table = np.round(_instance_means(list(values.values()), instances).T, 10)
        blocks, size = table.shape
        if size < 3 or blocks < 2:
            continue
        ranked = stats.rankdata(-table, axis=1)
        p = 1.0 if (ranked == ranked[0, 0]).all() else float(stats.friedmanchisquare(*ranked.T).pvalue)
        spread = stats.studentized_range.ppf(1 - data.settings.significance, size, np.inf)
        common = {"blocks": blocks, "p": p, "critical_difference": spread * np.sqrt(size * (size + 1) / (12 * blocks))}
        for rank, name in sorted(zip(ranked.mean(axis=0).tolist(), values)):
            rows.append({"stage": stage, "indicator": indicator, "algorithm": name, "mean_rank": rank, **common})
    return pl.DataFrame(rows)
