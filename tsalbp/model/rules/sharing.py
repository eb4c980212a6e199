"""Space sharing: neighbours may move their common border by up to the space limit.

Station k has ``area + b[k] - b[k + 1]``, where ``b[k]`` is what it takes from its left neighbour.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from tsalbp.model.layout import Layout
from tsalbp.model.numbers import shown, unscale
from tsalbp.model.rules.rule import Column, Measured, Rule
from tsalbp.model.terms import Terms


@dataclass(frozen=True, kw_only=True)
class Measures:
    shared_space: float | None = None
    borrowed: tuple[float, ...] | None = field(default=None, repr=False)
    """What each station takes from the one before it; negative if it gives."""


def objections(terms: Terms) -> Iterator[str]:
    if terms.space_limit and not terms.instance.has_areas:
        yield terms.lacks_areas
    if terms.space_limit and terms.area is None and "area" not in terms.minimize:
        yield "a space limit needs an area to share. Give --area, or minimise the area."


def faults(layout: Layout) -> Iterator[str]:
    area, reach = layout.scaled.limits.area, layout.scaled.space_limit
    if not reach:
        yield from layout.area_faults()
    elif (cramped := first_cramped(layout.used, area, reach)) is not None:
        yield (
            f"station {cramped + 1} needs an area of {layout.space(layout.used[cramped])}, "
            f"more than {layout.space(area)} and what its neighbours can lend"
        )


def measure(layout: Layout) -> Measured:
    scaled, used, squared = layout.scaled, layout.used, layout.terms.squared_sharing
    minimised = "area" in layout.terms.minimize
    area = least_area(used, scaled.space_limit) if minimised else min(max(used), scaled.limits.area)
    borrowed = least_borrowing(used, area, scaled.space_limit, squared)
    shared = sum(move * move if squared else abs(move) for move in borrowed)
    fields = {
        "shared_space": unscale(shared, scaled.scales.shared_space),
        "borrowed": tuple(map(layout.space, borrowed)),
    }
    return Measured(fields, {"area": area, "shared_space": shared})


def columns(layout: Layout) -> Iterator[Column]:
    yield Column("takes from left", [shown(move) if move else "" for move in measure(layout).fields["borrowed"]])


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


RULE = Rule(
    applies=lambda terms: terms.space_limit is not None,
    features={
        "space sharing": lambda terms: bool(terms.space_limit),
        "squared sharing": lambda terms: bool(terms.space_limit) and terms.squared_sharing,
    },
    objections=objections,
    limits=lambda terms: {"space limit": terms.space_limit},
    tie_breaks=lambda terms: ["shared_space"] if terms.space_limit else [],
    governs="area",
    faults=faults,
    measure=measure,
    columns=columns,
)
