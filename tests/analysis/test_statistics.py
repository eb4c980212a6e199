from itertools import product

import numpy as np
import polars as pl
import pytest
from scipy import stats

from tsalbp.analysis.statistics import compare, holm, rank_correlation, signed_rank


def test_four_wins_and_sixteen_draws_give_an_eighth():
    assert signed_rank(np.array([0.1] * 4 + [0] * 16)) == (4, 0.125, 1)


def test_zeros_and_rounding_errors_are_no_difference():
    assert signed_rank(np.array([0.0] * 14 + [0.1 + 0.2 - 0.3] * 14)) == (0, 1, 0)


def test_the_p_value_is_that_of_trying_every_sign():
    rng = np.random.default_rng(1)
    for size in range(1, 10):
        differences = rng.choice([-3, -2, -1, 1, 2, 3, 4], size).astype(float)
        ranks = stats.rankdata(abs(differences))
        sums = np.array([ranks @ signs for signs in product((-1, 1), repeat=size)])
        assert signed_rank(differences).p == pytest.approx(np.mean(abs(sums) >= abs(ranks @ np.sign(differences))))


@pytest.mark.parametrize("size", [100, 101])
def test_both_sides_of_the_switch_to_the_normal_curve_agree_with_scipy(size):
    differences = np.random.default_rng(2).normal(0.2, 1, size)
    assert signed_rank(differences).p == pytest.approx(stats.wilcoxon(differences, method="exact").pvalue, abs=0.005)


def test_a_missing_run_is_no_pair_and_two_runs_without_a_line_tie():
    first, second = np.array([np.nan, -np.inf, -1, -1]), np.array([-1, -np.inf, -np.inf, -2])
    assert compare(first, second) == (3, (2, 0.5, 1))


def test_holm_steps_down_and_never_passes_one():
    assert holm([0.04, 0.01, 0.03, 1.0]) == pytest.approx([0.09, 0.04, 0.09, 1])
    assert holm([]) == []


def test_three_pairs_in_order_are_no_evidence_and_many_agree_with_scipy():
    assert rank_correlation(pl.Series([1, 2, 3]), pl.Series([9, 5, 4])) == pytest.approx((-1, 1 / 3))
    first, second = (pl.Series(row) for row in np.random.default_rng(1).integers(0, 9, (2, 17)))
    assert rank_correlation(first, second) == pytest.approx(tuple(stats.spearmanr(first, second)))
