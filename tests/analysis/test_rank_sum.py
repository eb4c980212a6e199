from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from tsalbp.analysis.rank_sum import Sample, duel, rank_sum


def by_enumeration(first, second):
    ranks = stats.rankdata([*first, *second])
    sums, own = np.array([sum(some) for some in combinations(ranks, len(first))]), ranks[: len(first)].sum()
    return min(1, 2 * min((sums <= own).mean(), (sums >= own).mean()))


@pytest.mark.parametrize("seed", range(20))
def test_tied_runs_get_the_p_of_all_their_arrangements(seed):
    random = np.random.default_rng(seed)
    first, second = (random.choice([-np.inf, 3, 4, 5], random.integers(1, 8)) for _ in range(2))
    p, effect = rank_sum(first, second)
    assert p == pytest.approx(by_enumeration(first, second))
    assert effect == pytest.approx((first[:, None] > second).mean() - (first[:, None] < second).mean())


@pytest.mark.parametrize(("size", "method"), [(10, "exact"), (30, "exact"), (50, "asymptotic")])
def test_without_ties_it_agrees_with_scipy(size, method):
    first, second = np.random.default_rng(size).normal([[0], [0.6]], 1, (2, size))
    assert rank_sum(first, second)[0] == pytest.approx(stats.mannwhitneyu(first, second, method=method).pvalue)


def test_three_runs_each_are_too_few_and_four_are_enough():
    def apart(runs):
        return duel(Sample(np.ones(runs), False), Sample(np.zeros(runs), False), 0.05)

    assert apart(3) == ("rank-sum", pytest.approx(0.1), "no difference", True)
    assert apart(4) == ("rank-sum", pytest.approx(2 / 70), "better", False)


def test_a_deterministic_run_is_a_constant():
    fixed = Sample(np.array([5.0]), True)
    assert duel(Sample(np.full(10, 4.0), False), fixed, 0.05) == ("signed-rank", 2 / 1024, "worse", False)
    assert duel(fixed, Sample(np.array([-np.inf]), True), 0.05) == ("direct", None, "better", False)
    assert duel(fixed, fixed, 0.05).verdict == "no difference"
