"""Bit sets in kernels."""

from typing import Any

from numba import types
from numba.extending import intrinsic, overload


def lowest(bits: int) -> int:
    """The place of the lowest bit that is set."""
    return (int(bits) & -int(bits)).bit_length() - 1


@intrinsic
def _trailing_zeros(_: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], context.get_constant(types.boolean, True))

    return types.int64(types.int64), generate


@overload(lowest, jit_options={"forceinline": True, "_nrt": False})
def _lowest(bits):  # type: ignore[no-untyped-def]
    return lambda bits: _trailing_zeros(bits)
