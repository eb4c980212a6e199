"""By how much a line with shared space lacks room, or shares more than it may. `model.rules.sharing` is its twin."""

from math import sqrt

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.evening.state import Limits
from tsalbp.solvers.evening.stations import LEAST_EXCESS, excess_over
from tsalbp.solvers.kernels.jit import kernel
from tsalbp.solvers.kernels.selection import kth_highest

SPARE, FIRST, LEVEL, LOW, HIGH, SORTED = range(6)  # the rows of the scratch array; the middle four describe pools


@kernel
def least_shared(stations: Array, limits: Limits, scratch: Array) -> int:
    """By pooling adjacent violators. The line must fit."""
    spare, pools = scratch[SPARE], 0
    for border in range(len(stations) + 1):
        spare[border] = spare[border - 1] + limits.area - stations[border - 1]["area"] if border else 0
        reach = limits.space_limit if 0 < border < len(stations) else 0
        first, level, low, high = border, spare[border], spare[border] - reach, spare[border] + reach
        while pools and scratch[LEVEL, pools - 1] > level:
            pools -= 1
            first, low, high = scratch[FIRST, pools], max(low, scratch[LOW, pools]), min(high, scratch[HIGH, pools])
            size, total = border + 1 - first, 0
            for place in range(size):
                scratch[SORTED, place] = spare[first + place] - spare[first]
                total += scratch[SORTED, place]
            if limits.squared:
                centre = (2 * total + size) // (2 * size)
            else:
                centre = kth_highest(scratch[SORTED, :size], (size - 1) // 2)
            level = min(max(spare[first] + centre, low), high)
        scratch[FIRST, pools], scratch[LEVEL, pools], scratch[LOW, pools], scratch[HIGH, pools] = (
            first,
            level,
            low,
            high,
        )
        pools += 1
    shared = 0
    for border in range(len(stations), -1, -1):
        pools -= border < scratch[FIRST, pools - 1]
        move = abs(spare[border] - scratch[LEVEL, pools - 1])
        shared += move * move if limits.squared else move
    return shared


@kernel
def sharing_excess(stations: Array, limits: Limits, scratch: Array, usual_area: float) -> float:
    passed = lacking = 0
    for k in range(len(stations)):
        passed = min(limits.space_limit, passed + limits.area - stations[k]["area"])
        least = -limits.space_limit if k < len(stations) - 1 else 0
        lacking, passed = lacking + max(0, least - passed), max(least, passed)
    if lacking:  # which counts as worse than any sharing that it could be traded for
        return 1 + excess_over(lacking, 0, usual_area)
    over = least_shared(stations, limits, scratch) - limits.shared_space
    return min(1.0, LEAST_EXCESS + (sqrt(over) if limits.squared else over) / usual_area) if over > 0 else 0.0
