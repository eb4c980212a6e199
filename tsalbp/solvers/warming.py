"""Compiling before the clock starts: once per process, and by only one of the processes that share a cache."""

import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import cache
from hashlib import sha256
from pathlib import Path

from tsalbp.model.bounds import plainly_empty
from tsalbp.model.problem import Problem
from tsalbp.solvers.contract import Solver

_warm: set[object] = set()


def warm(solver: Solver, problem: Problem) -> None:
    key = (type(solver), solver.further_kernels, problem.minimize, problem.features, problem.smooth)
    if key in _warm or plainly_empty(problem, problem.scaled.limits):
        return
    with turn_to_compile(solver, (solver.further_kernels, problem.minimize, sorted(problem.features))):
        solver.warm_up(problem)
    if problem.smooth:
        from tsalbp.solvers.evening import evener

        with _turn("evening"):
            evener.warm_up()
    _warm.add(key)


def turn_to_compile(solver: Solver, purpose: object = None) -> AbstractContextManager[None]:
    return _turn((type(solver).__module__, type(solver).__qualname__, purpose)) if solver.compiled else nullcontext()


@contextmanager
def _turn(purpose: object) -> Iterator[None]:
    """numba does not lock its cache. Whoever has compiled leaves a mark, and the others then load side by side."""
    from tsalbp.solvers.kernels.jit import cache_root

    name = repr((_build(), purpose))
    mark = cache_root() / "compiled" / sha256(name.encode()).hexdigest()[:20]
    if not mark.exists():
        from filelock import Timeout

        from tsalbp.locking import lease_on

        lease = lease_on(cache_root() / "compiling.lease")
        while not mark.exists():
            with suppress(Timeout):
                lease.acquire(timeout=1)
            if lease.is_locked:
                try:
                    yield
                finally:
                    lease.release()
                with suppress(OSError):
                    mark.parent.mkdir(exist_ok=True)
                    mark.touch()
                return
    yield


@cache
def _build() -> tuple[object, ...]:
    """All that decides whether a cached kernel can be used here."""
    import numba

    from tsalbp.solvers.kernels.numba_internals import processor

    sources = sha256(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.rglob("*.py"))))).hexdigest()
    return sources, str(Path(__file__).parent), sys.version, numba.__version__, processor()
