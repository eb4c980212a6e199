"""All that we use of numba beyond its documented interface. It is there for speed, and for a cache that mends itself.

pyproject.toml limits numba's version for its sake; tests/solvers/test_numba_internals.py says how to raise that.
"""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys
from numba.extending import intrinsic

# Options for `njit`. Without numba's runtime a kernel cannot allocate, and pays nothing to count references to arrays.
NO_RUNTIME = {"_nrt": False}
NO_C_ENTRY = {"no_cfunc_wrapper": True}
NO_PYTHON_ENTRY = {"no_cpython_wrapper": True}


class _CheckedFiles(IndexDataCacheFile):
    """A kernel's index and machine code. A file that is damaged or unreadable counts as absent, so it is made anew.

    Catching errors would not do, since damaged code can crash LLVM or just give wrong answers. So each file ends in a
    checksum, which pickle never reads as far as.
    """

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[io.BytesIO]:
        yield (buffer := io.BytesIO())
        with super()._open_for_write(path) as file:
            file.write(buffer.getvalue() + _checksum(buffer.getvalue()))

    def _load_index(self) -> Any:
        return super()._load_index() if _is_intact(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _is_intact(self._data_path(name)) else None

    # A new index numbers its files from 1 again, and may so point to the code for other types of arguments.
    def save(self, key: Any, data: Any) -> None:
        super().save(key, (key, data))

    def load(self, key: Any) -> Any:
        saved_key, data = super().load(key) or (None, None)
        return data if saved_key == key else None


def _checksum(data: bytes) -> bytes:
    return b"%08x" % zlib.crc32(data)


def _is_intact(path: str) -> bool:
    try:
        data = Path(path).read_bytes()
    except OSError:
        return False
    return data[-8:] == _checksum(data[:-8])


class _QuickCache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Here numba would first import all that it might compile, scipy included: most of a second."""
        rtsys.initialize(target_context)  # library code in a kernel may still name the runtime's symbols
        with suppress(OSError):
            return self._load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # the kernel runs all the same
            super().save_overload(sig, data)


def improve_cache(dispatcher: Any) -> None:
    """Have it load quickly, and notice damage. A cache that is not built as we know it is left alone."""
    cache: Any = getattr(dispatcher, "_cache", None)
    if type(cache) is FunctionCache and hasattr(cache, "_load_overload"):
        cache.__class__ = _QuickCache
        if type(getattr(cache, "_cache_file", None)) is IndexDataCacheFile:
            cache._cache_file.__class__ = _CheckedFiles


def processor() -> object:
    """What code is compiled for."""
    return binding.get_host_cpu_name(), sorted(binding.get_host_cpu_features().items())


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
