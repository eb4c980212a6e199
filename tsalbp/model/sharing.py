"""Where the borders between stations go, once each station's use of space is known.

Station k has ``area + b[k] - b[k + 1]``, where ``b[k]`` is what it takes from its left neighbour.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate


def first_cramped(used: Sequence[int], area: int, limit: int) -> int | None:
    """The first station (from 0) that lacks space although all before it pass on what they can."""
    passed = 0
    for station, space in enumerate(used):
        passed = min(limit, passed + area - space)
        if passed < -limit:
            return station
    return len(used) - 1 if passed < 0 else None


def least_area(used: Sequence[int], limit: int) -> int:
    return bisect_left(range(max(used)), True, key=lambda area: first_cramped(used, area, limit) is None)


def least_borrowing(used: Sequence[int], area: int, limit: int, squared: bool) -> list[int]:
    """The whole numbers b, one per station, of least sum of sizes or of squares. The line must fit.

    With S the running sum of spare space, S - b may not fall from one border to the next. That makes this an
    isotonic regression on S with bounds, which pooling adjacent violators solves for any convex cost.
    """
    spare = [0, *accumulate(area - space for space in used)]
    pools: list[tuple[int, list[int], int, int]] = []
    for border, target in enumerate(spare):
        reach = limit if 0 < border < len(used) else 0
        targets, low, high = [target], target - reach, target + reach
        level = target
        while pools and pools[-1][0] > level:
            _, earlier, their_low, their_high = pools.pop()
            targets, low, high = earlier + targets, max(low, their_low), min(high, their_high)
            size = len(targets)
            centre = (2 * sum(targets) + size) // (2 * size) if squared else sorted(targets)[size // 2]
            level = min(max(centre, low), high)
        pools.append((level, targets, low, high))
    return [target - level for level, targets, _, _ in pools for target in targets][:-1]
