"""Compiling kernels, with a cache that notices a change in any file that they call into."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload

from tsalbp import locations
from tsalbp.solvers.kernels import numba_internals as internals

F = TypeVar("F", bound=Callable[..., Any])
_INLINED_OVERLOAD = {"forceinline": True, **internals.NO_RUNTIME}


@cache
def cache_root() -> Path:
    """The user's cache, or a private temporary folder where that is read-only."""
    root = locations.cache() / "kernels"
    return root if _is_writable(root) else _private_root()


@cache
def _private_root() -> Path:
    return Path(tempfile.mkdtemp(prefix="tsalbp-kernels-"))


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@cache
def _cache_folder(package: Path) -> str:
    # numba checks only a kernel's own file, and would miss a change to a callee. So callees lie in one of these two.
    sources = sorted({*package.glob("*.py"), *Path(__file__).parent.glob("*.py")})
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    folder = cache_root() / f"{package.name}-{digest[:16]}"
    # It may be another user's. numba would then turn to __pycache__, which the digest does not key.
    usable = _is_writable(folder) and all(map(_is_writable, folder.glob(f"{package.name}_*")))
    return os.fspath(folder if usable else _private_root() / folder.name)


def _compile(function: F, **options: Any) -> F:
    theirs = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(Path(function.__code__.co_filename).parent)
    try:
        options |= internals.NO_RUNTIME | internals.NO_C_ENTRY
        dispatcher = numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
        internals.improve_cache(dispatcher)
        return cast(F, dispatcher)
    finally:
        numba.config.CACHE_DIR = theirs


def kernel(function: F) -> F:
    """Compile a function that allocates nothing."""
    return _compile(function)


def primitive(function: F) -> F:
    """The same, for a function of a few instructions."""
    return _compile(function, forceinline=True)


def subroutine(function: F) -> F:
    """A kernel that only kernels may call. Leaving out the entry from Python halves the time to compile it."""
    return _compile(function, **internals.NO_PYTHON_ENTRY)


def inlined(function: F) -> F:
    """A subroutine in a hot loop."""
    return _compile(function, forceinline=True, **internals.NO_PYTHON_ENTRY)


def flat(array: Any) -> Any:
    """A contiguous array as one row. In a kernel it is a bare pointer, so an index must not be negative."""
    return array.reshape(-1)


@overload(flat, jit_options=_INLINED_OVERLOAD)
def _flat(array):  # type: ignore[no-untyped-def]
    return (lambda array: internals.data_pointer(array)) if array.layout == "C" else None


def short_loop() -> None:
    """Call it in a loop of a few turns. LLVM would unroll that eightfold, and the extra branches cost a third."""


# Never inline="always" on an overload. numba follows it with a dead-code pass that does not see that `ants.stations`
# or `flat(...)` refers to the caller's memory, and silently drops stores such as `ants.stations[ant] = station`.
@overload(short_loop, jit_options=_INLINED_OVERLOAD)
def _short_loop():  # type: ignore[no-untyped-def]
    return lambda: internals.unrolling_barrier()


def lowest(bits: int) -> int:
    """The place of the lowest bit that is set. There must be one."""
    return (int(bits) & -int(bits)).bit_length() - 1


@overload(lowest, jit_options=_INLINED_OVERLOAD)
def _lowest(bits):  # type: ignore[no-untyped-def]
    return lambda bits: internals.trailing_zeros(bits)
