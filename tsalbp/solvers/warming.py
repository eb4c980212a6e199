"""Compiling before the clock starts: once per process, and by one process of a machine at a time."""

from tsalbp.model.bounds import plainly_empty
from tsalbp.model.problem import Problem
from tsalbp.solvers.contract import Solver

_warm: set[object] = set()


def warm(solver: Solver, problem: Problem) -> None:
    key = (type(solver), problem.minimize, problem.features)
    if key in _warm or plainly_empty(problem, problem.scaled.limits):
        return
    if solver.compiled:
        from filelock import FileLock

        from tsalbp.solvers.kernels.jit import cache_root

        # numba does not lock its cache.
        with FileLock(cache_root() / "compiling.lock"):
            solver.warm_up(problem)
    else:
        solver.warm_up(problem)
    _warm.add(key)
