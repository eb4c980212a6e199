"""The master of the packing program: cover each task's demand with as few loads as can be, in fractions.

A revised simplex with a dense inverse. It is resumed thousands of times a second, which a library's overhead forbids.
Rounding can only make its duals poor, never a bound false: `pricing` decides what they prove.
"""

from typing import NamedTuple

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.kernels.jit import flat, kernel, short_loop, subroutine

MIN_GAIN, MIN_PIVOT, NOISE = 1e-6, 1e-7, 1e-11
CELLS_PER_STEP, ENTRIES_PER_STEP = 80, 16  # of the inverse and of the pool, for the work charged


class Pool(NamedTuple):
    """The loads found so far."""

    size: Array
    """One number."""
    starts: Array
    tasks: Array


class Basis(NamedTuple):
    inverse: Array
    """Transposed: a row per task."""
    amounts: Array
    duals: Array
    direction: Array
    """Scratch."""


@kernel
def restart(basis: Basis, demands: Array) -> None:
    """From a station for each task."""
    for cell in range(basis.inverse.size):
        flat(basis.inverse)[cell] = 0.0
    for task in range(len(demands)):
        basis.inverse[task, task], basis.amounts[task], basis.duals[task] = 1.0, demands[task], 1.0


@subroutine
def entering(basis: Basis, pool: Pool) -> float:
    """The gain of the best load, or surplus of a task, whose column it leaves in `direction`. 0 if none gains."""
    duals, direction, starts, tasks = flat(basis.duals), flat(basis.direction), flat(pool.starts), flat(pool.tasks)
    size, best, chosen = len(basis.duals), MIN_GAIN, -1
    for task in range(size):
        if -duals[task] > best:
            best, chosen = -duals[task], task
    if chosen >= 0:
        for row in range(size):
            direction[row] = -basis.inverse[chosen, row]
        return best
    for load in range(pool.size[0]):
        gain = -1.0
        for entry in range(starts[load], starts[load + 1]):
            short_loop()
            gain += duals[tasks[entry]]
        if gain > best:
            best, chosen = gain, load
    if chosen < 0:
        return 0.0
    for row in range(size):
        direction[row] = 0.0
    for entry in range(starts[chosen], starts[chosen + 1]):
        column = flat(basis.inverse[tasks[entry]])
        for row in range(size):
            direction[row] += column[row]
    return best


@kernel
def pivot_on(basis: Basis, pool: Pool, max_work: int) -> tuple[int, bool]:
    """Until no load of the pool gains, or the work is done. Gives the work, and which of the two it was."""
    size, amounts, direction, work = len(basis.duals), flat(basis.amounts), flat(basis.direction), 0
    while work < max_work:
        gain, leaving, step = entering(basis, pool), -1, 1e30
        work += 1 + pool.starts[pool.size[0]] // ENTRIES_PER_STEP + size // 4
        for row in range(size if gain else 0):
            if direction[row] > MIN_PIVOT and max(amounts[row], 0.0) < step * direction[row]:
                leaving, step = row, max(amounts[row], 0.0) / direction[row]
        if leaving < 0:
            return work, True
        for row in range(size):
            amounts[row] -= step * direction[row]
        amounts[leaving] = step
        for task in range(size):
            column = flat(basis.inverse[task])
            factor = column[leaving] / direction[leaving]
            if abs(factor) > NOISE:
                for row in range(size):
                    column[row] -= factor * direction[row]
                basis.duals[task] -= gain * factor
                work += 1 + size // CELLS_PER_STEP
            column[leaving] = factor * (abs(factor) > NOISE)
    return work, False
