"""Random numbers from a state that is passed in (Steele, Lea and Flood's SplitMix64)."""

import numpy as np

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.kernels.jit import flat, primitive


def new_rng(seed: int) -> Array:
    return np.random.SeedSequence(seed % 2**64).generate_state(1, np.uint64)


@primitive
def uniform(rng: Array) -> float:
    state = flat(rng)
    z = state[0] = state[0] + np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(z >> np.uint64(11)) * 2.0**-53


@primitive
def below(rng: Array, size: int) -> int:
    return int(uniform(rng) * size)


@primitive
def closing_load(rng: Array, cycle_time: float, threshold: float) -> float:
    """The load above which an ant closes its station. The threshold is folded in, as each test is a branch to guess."""
    return max(threshold - 1e-12, uniform(rng)) * cycle_time


@primitive
def closes(rng: Array, load: int, cycle_time: int, threshold: float) -> bool:
    """The ants' rule for closing a station that still has room."""
    return load > closing_load(rng, cycle_time, threshold)
