"""Base-two logarithms and powers by table, in fixed point. Each is right to 0.02 %, and alike on every machine."""

import numpy as np

from tsalbp.solvers.kernels.jit import flat, primitive

ONE = 1 << 16  # a logarithm or an exponent of 1
_BITS = 11
_MIDDLES = (np.arange(1 << _BITS) + 0.5) / (1 << _BITS)
_LOGS = np.rint(ONE * np.log2(1 + _MIDDLES)).astype(np.int32)
# The bits of 2 ** (the middle of each step), less the step's own number, which exp2 adds back with the exponent.
_POWERS = np.exp2(_MIDDLES).astype(np.float32).astype(np.float64).view(np.int64) - (np.arange(1 << _BITS) << 52 - _BITS)


@primitive
def log2(x: float) -> int:
    """``ONE * log2(x)``, for positive, normal x."""
    bits = np.float64(x).view(np.int64)
    return ((bits >> 52) - 1023) * ONE + flat(_LOGS)[(bits >> (52 - _BITS)) & ((1 << _BITS) - 1)]


@primitive
def exp2(x: int) -> float:
    """``2 ** (x / ONE ** 2)``, where x is an exponent times a logarithm. The result must be a normal double."""
    steps = x >> (32 - _BITS)
    return np.int64(flat(_POWERS)[steps & ((1 << _BITS) - 1)] + (steps << (52 - _BITS))).view(np.float64)
