import numpy as np
import pytest

from tsalbp.solvers.kernels.powers import ONE, exp2, log2
from tsalbp.solvers.kernels.rng import new_rng, uniform


def test_tabled_logarithms_and_powers_are_right_to_three_parts_in_ten_thousand():
    for exponent in (0.0, 1.0, *np.random.default_rng(1).uniform(-900, 900, 3000)):
        assert 2 ** (log2(2**exponent) / ONE - exponent) == pytest.approx(1, abs=2.6e-4)
        assert exp2(int(exponent * ONE**2)) / 2**exponent == pytest.approx(1, abs=2e-4)


def test_uniform_draws_fill_the_unit_interval_evenly():
    rng = new_rng(-1)
    counts, _ = np.histogram([uniform(rng) for _ in range(10_000)], bins=10, range=(0, 1))
    assert counts.sum() == 10_000 and 880 < counts.min() <= counts.max() < 1120
