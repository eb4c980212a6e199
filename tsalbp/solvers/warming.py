"""Compiling before the clock starts: once per process, and by one process of a machine at a time."""

from contextlib import AbstractContextManager, nullcontext

from tsalbp.model.bounds import plainly_empty
from tsalbp.model.problem import Problem
from tsalbp.solvers.contract import Solver

_warm: set[object] = set()


def warm(solver: Solver, problem: Problem) -> None:
    key = (type(solver), problem.minimize, problem.features)
    if key in _warm or plainly_empty(problem, problem.scaled.limits):
        return
    with turn_to_compile(solver):
        solver.warm_up(problem)
    _warm.add(key)


def turn_to_compile(solver: Solver) -> AbstractContextManager[object]:
    """numba does not lock its cache."""
    if not solver.compiled:
        return nullcontext()
    from filelock import FileLock

    from tsalbp.solvers.kernels.jit import cache_root

    return FileLock(cache_root() / "compiling.lock")
