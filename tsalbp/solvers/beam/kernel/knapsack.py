"""The pricing problem of the packing program."""

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.kernels.jit import flat, kernel


@kernel
def best_load(times: Array, areas: Array, values: Array, best: Array, taken: Array, load: Array) -> int:
    """A knapsack in two resources, by dynamic programming. Marks the tasks in `load`."""
    rows, columns = best.shape
    for cell in range(best.size):
        flat(best)[cell] = 0
    for task in range(len(times)):
        for time in range(rows - 1, times[task] - 1, -1):
            source, target, mark = flat(best[time - times[task]]), flat(best[time]), flat(taken[task, time])
            for area in range(columns - 1, areas[task] - 1, -1):
                with_it = source[area - areas[task]] + values[task]
                mark[area], target[area] = with_it > target[area], max(with_it, target[area])
    time, area = rows - 1, columns - 1
    for task in range(len(times) - 1, -1, -1):
        load[task] = time >= times[task] and area >= areas[task] and taken[task, time, area] == 1
        time, area = time - times[task] * load[task], area - areas[task] * load[task]
    return best[rows - 1, columns - 1]
