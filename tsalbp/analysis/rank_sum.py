"""Comparing the runs of two algorithms on one instance. Equal seeds mean nothing there, so the runs are unpaired."""

from functools import lru_cache
from math import comb
from typing import NamedTuple

import numpy as np
from scipy import stats

from tsalbp.analysis.indicators import Points
from tsalbp.analysis.statistics import least_p, signed_rank

EXACT_UP_TO = 64  # runs of both together


class Sample(NamedTuple):
    values: Points
    """Higher is better."""
    deterministic: bool


class Duel(NamedTuple):
    test: str
    p: float | None
    verdict: str
    too_few: bool


def rank_sum(first: Points, second: Points) -> tuple[float, float]:
    """Wilcoxon's two-sided rank-sum test: p, and an effect from -1 to 1 that is positive if the first are higher."""
    _, places, ties = np.unique(np.round(np.concatenate([first, second]), 10), return_inverse=True, return_counts=True)
    if len(ties) == 1:
        return 1.0, 0.0
    doubled = (2 * np.cumsum(ties) - ties + 1)[places]  # twice the mean rank is a whole number
    size, total = len(first), int(doubled[: len(first)].sum())
    effect = (total - size * (len(doubled) + 1)) / (size * len(second))
    if len(doubled) > EXACT_UP_TO:
        return float(stats.mannwhitneyu(doubled[:size], doubled[size:], method="asymptotic").pvalue), effect
    chances = _chances(tuple(sorted(doubled.tolist())), size)
    return min(1.0, 2 * float(min(chances[: total + 1].sum(), chances[total:].sum()))), effect


@lru_cache(maxsize=256)
def _chances(ranks: tuple[int, ...], size: int) -> Points:
    """The chance of each sum, if `size` of these ranks are drawn. scipy's exact test assumes that there are no ties."""
    ways = np.zeros((size + 1, sum(ranks[-size:]) + 1))
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    return ways[size] / ways[size].sum()


def duel(own: Sample, other: Sample, level: float) -> Duel:
    """A deterministic run is a constant, not a sample of one, which no rank-sum test could tell from ten others."""
    p: float | None
    if not own.deterministic and not other.deterministic:
        test, (p, effect) = "rank-sum", rank_sum(own.values, other.values)
        least = 2 / comb(len(own.values) + len(other.values), len(own.values))
    else:
        first, second = (each.values[:1] if each.deterministic else each.values for each in (own, other))
        with np.errstate(invalid="ignore"):  # two runs without a line tie
            differences = first - second
        test, (_, p, effect) = "signed-rank", signed_rank(differences)
        least = least_p(len(differences))
        if own.deterministic and other.deterministic:
            test, p, least = "direct", None, 0.0
    differs = effect != 0 and (p is None or p < level)
    return Duel(test, p, ("better" if effect > 0 else "worse") if differs else "no difference", least >= level)
