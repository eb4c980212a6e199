import moocore
import numpy as np
import pytest

from tsalbp.analysis.attainment import median_surface, shares
from tsalbp.analysis.indicators import non_dominated


def test_differences_of_equally_many_runs_are_moocores():
    random = np.random.default_rng(1)
    sides = [[non_dominated(random.integers(0, 12, (6, 2))) for _ in range(5)] for _ in range(2)]
    sets = [np.array([(*point, run) for run, front in enumerate(side) for point in front]) for side in sides]
    grid = np.arange(12.0)
    ours = shares(sides[0], grid, grid) - shares(sides[1], grid, grid)
    theirs = moocore.eafdiff(*sets)
    assert theirs[:, 2].any()
    assert [5 * ours[int(y), int(x)] for x, y, _ in theirs] == pytest.approx(theirs[:, 2])


def test_a_run_without_a_line_attains_nothing():
    fronts = [np.array([[1.0, 5.0]]), np.array([[2.0, 2.0]]), np.empty((0, 2)), np.empty((0, 2))]
    assert shares(fronts, np.array([1, 2]), np.array([2, 5])).tolist() == [[0, 0.25], [0.25, 0.5]]
    assert median_surface(fronts).tolist() == [[2, 5]]
    assert not len(median_surface(fronts[1:]))
