"""The heaviest load under given weights: a knapsack in time and area, with conflicts, by branch and bound.

It is in integers, and where it gives up it errs upward. So its answer is a capacity that no station can exceed.
"""

from typing import NamedTuple

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.kernel.simplex import Pool
from tsalbp.solvers.kernels.jit import flat, inlined, kernel, short_loop, subroutine

CELLS_PER_STEP, NODES_PER_STEP = 150, 3  # for the work charged


class Knapsack(NamedTuple):
    times: Array
    areas: Array
    cycle_time: int
    area: int
    conflicts: Array
    """Entry (i, j) says that the two never share a station."""
    sizes: Array
    """Indexed by surrogate and task. A surrogate is one limit that follows from both, on a coarse grid."""
    limits: Array
    most: Array
    """Indexed by surrogate, place in the order, and room: the most weight that the tasks from there on can add."""
    path: Array
    """Scratch, three rows: the places of the tasks taken, those of the best load, and the room by surrogate."""


@subroutine
def fill_tables(knapsack: Knapsack, order: Array, weights: Array) -> None:
    for surrogate in range(len(knapsack.limits)):
        cells = knapsack.limits[surrogate] + 1
        for room in range(cells):
            knapsack.most[surrogate, len(order), room] = 0
        for place in range(len(order) - 1, -1, -1):
            size, weight = knapsack.sizes[surrogate, order[place]], weights[order[place]]
            later, here = flat(knapsack.most[surrogate, place + 1]), flat(knapsack.most[surrogate, place])
            for room in range(min(size, cells)):
                here[room] = later[room]
            for room in range(size, cells):
                here[room] = max(later[room], later[room - size] + weight)


@inlined
def most_from(knapsack: Knapsack, place: int) -> int:
    most = knapsack.most[0, place, knapsack.path[2, 0]]
    for surrogate in range(1, len(knapsack.limits)):
        short_loop()
        most = min(most, knapsack.most[surrogate, place, knapsack.path[2, surrogate]])
    return int(most)


@inlined
def take_room(knapsack: Knapsack, task: int, sign: int) -> None:
    for surrogate in range(len(knapsack.limits)):
        short_loop()
        knapsack.path[2, surrogate] -= sign * knapsack.sizes[surrogate, task]


@subroutine
def best_from(knapsack: Knapsack, order: Array, weights: Array, first: int, best: int, nodes: int) -> tuple[int, ...]:
    """Of the loads that begin here: a bound on their weight, the best seen, its length if it is new, and the nodes."""
    taken, kept = flat(knapsack.path[0]), flat(knapsack.path[1])
    for surrogate in range(len(knapsack.limits)):
        knapsack.path[2, surrogate] = knapsack.limits[surrogate]
    time, area, weight, place = knapsack.cycle_time, knapsack.area, 0, first
    depth = length = bound = 0
    for node in range(nodes):
        if place == len(order) or weight + most_from(knapsack, place) <= best:
            if depth <= 1:
                return best, best, length, node
            depth -= 1
            place, task = taken[depth] + 1, order[taken[depth]]
            time, area, weight = time + knapsack.times[task], area + knapsack.areas[task], weight - weights[task]
            take_room(knapsack, task, -1)
            continue
        task, place = order[place], place + 1
        fits = knapsack.times[task] <= time and knapsack.areas[task] <= area
        for level in range(depth * fits):
            short_loop()
            fits &= not knapsack.conflicts[order[taken[level]], task]
        if not fits:
            if not depth:
                return best, best, 0, node
            continue
        taken[depth], depth = place - 1, depth + 1
        time, area, weight = time - knapsack.times[task], area - knapsack.areas[task], weight + weights[task]
        take_room(knapsack, task, 1)
        bound = bound or weight + most_from(knapsack, place)
        if weight > best:
            best, length = weight, depth
            for level in range(depth):
                kept[level] = taken[level]
    return max(best, bound), best, length, nodes


@kernel
def price(knapsack: Knapsack, order: Array, weights: Array, enough: int, nodes: int, pool: Pool) -> tuple[int, ...]:
    """A capacity, the heaviest load seen, and the work. The pool gains, per first task, the best above `enough`.

    `order` has the tasks with a weight, heaviest first. Each may take so many `nodes` as the first of a load.
    """
    fill_tables(knapsack, order, weights)
    capacity = heaviest = enough
    work = len(order) * len(knapsack.limits) * (1 + knapsack.limits[0] // CELLS_PER_STEP)
    for first in range(len(order)):
        bound, best, length, spent = best_from(knapsack, order, weights, first, enough, nodes)
        capacity, heaviest = max(capacity, bound), max(heaviest, best)
        work, end = work + spent // NODES_PER_STEP, pool.starts[pool.size[0]]
        if length and pool.size[0] + 1 < len(pool.starts) and end + length <= len(pool.tasks):
            for level in range(length):
                pool.tasks[end + level] = order[knapsack.path[1, level]]
            pool.size[0] += 1
            pool.starts[pool.size[0]] = end + length
    return capacity, heaviest, work
