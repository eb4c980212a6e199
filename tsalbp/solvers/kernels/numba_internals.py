"""All that we use of numba beyond its documented interface. Each piece is there for speed alone.

pyproject.toml limits numba's version for its sake; tests/solvers/test_numba_internals.py says how to raise that.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import intrinsic

# Options for `njit`. Without numba's runtime a kernel cannot allocate, and pays nothing to count references to arrays.
NO_RUNTIME = {"_nrt": False}
NO_C_ENTRY = {"no_cfunc_wrapper": True}
NO_PYTHON_ENTRY = {"no_cpython_wrapper": True}


class _QuickCache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)  # library code in a kernel may still name the runtime's symbols
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def load_quickly(dispatcher: Any) -> None:
    """Before it loads a cached kernel, numba imports all that it might compile, scipy included: most of a second.

    This skips that. A cache that is not built as we know it is left alone.
    """
    known = all(hasattr(FunctionCache, name) for name in ("_load_overload", "_guard_against_spurious_io_errors"))
    if known and type(getattr(dispatcher, "_cache", None)) is FunctionCache:
        dispatcher._cache.__class__ = _QuickCache


@intrinsic
def data_pointer(_: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.make_array(signature.args[0])(context, builder, values[0]).data

    return types.CPointer(array.dtype)(array), generate


@intrinsic
def unrolling_barrier(_: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        nothing = ir.InlineAsm(ir.FunctionType(ir.VoidType(), []), "", "", side_effect=True)
        builder.call(nothing, [], attrs=("convergent", "nounwind", "readnone"))

    return types.none(), generate


@intrinsic
def trailing_zeros(_: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.Constant(ir.IntType(1), 1))  # undefined for 0, which saves a test

    return types.int64(types.int64), generate
