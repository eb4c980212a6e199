from itertools import product

import numpy as np
import pytest

from tsalbp.analysis import indicators


def dominates(p, q):
    return all(p <= q) and any(p < q)


@pytest.mark.parametrize("objectives", [2, 3])
def test_indicators_agree_with_slow_twins_on_integer_points(objectives):
    rng, units = np.random.default_rng(objectives), np.ones(objectives)
    for _ in range(25):
        fronts = [rng.integers(1, 6, (rng.integers(1, 6), objectives)) for _ in range(3)]
        first, second, _ = fronts
        best = {tuple(p) for p in first if not any(dominates(q, p) for q in first)}
        assert sorted(map(tuple, indicators.non_dominated(first))) == sorted(best)
        cubes = sum(any(all(p <= cube) for p in first) for cube in product(range(6), repeat=objectives))
        assert indicators.hypervolume(first, 6 * units) == cubes
        assert indicators.epsilon(first, second, units) == max(min(max(p / r) for p in first) for r in second)
        assert indicators.reached(first, second) == np.mean([any(all(p <= r) for p in first) for r in second])
        for weak, covers in ((False, dominates), (True, lambda p, q: all(p <= q))):
            twin = [[np.mean([any(covers(p, q) for p in a) for q in b]) for b in fronts] for a in fronts]
            assert indicators.coverage(fronts, weak=weak).tolist() == twin


def test_the_reference_point_is_a_tenth_of_the_range_and_at_least_one_unit_beyond():
    points = np.array([[3, 10.0], [5, 40.0]])
    assert indicators.reference_point(points, np.array([1, 0.5]), 0.1).tolist() == [6, 43]
    assert indicators.reference_point(points[:1], np.array([1, 0.5]), 0.1).tolist() == [4, 10.5]


@pytest.mark.parametrize(("value", "factor"), [(0, 1), (0.005, 1.5), (0.01, 2)])
def test_epsilon_ties_two_zeros_and_counts_anything_above_zero_as_worse(value, factor):
    assert indicators.epsilon(np.array([[4, value]]), np.array([[4, 0.0]]), np.array([1, 0.01])) == factor


def test_an_empty_front_scores_worst_and_covers_nothing():
    empty, one = np.empty((0, 2)), np.array([[1.0, 1.0]])
    assert indicators.hypervolume(empty, np.array([2, 2])) == indicators.reached(empty, one) == 0
    assert indicators.epsilon(empty, one, np.ones(2)) == np.inf
    assert indicators.coverage([empty, one]).tolist() == [[0, 0], [1, 0]]
