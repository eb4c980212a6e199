"""Even loads: of lines that are otherwise equal, that with the least sum of squared worker loads is preferred.

Nothing is proven of it, so it is no tie-break. The run loop evens the lines that a solver has found.
"""

from math import sqrt

from tsalbp.model.layout import Layout
from tsalbp.model.rules.rule import Rule
from tsalbp.model.rules.workers import duties


def worker_loads(layout: Layout) -> list[int]:
    return [sum(layout.scaled.times[task] for task in tasks) for tasks in duties(layout).values()]


def squares(layout: Layout) -> int:
    return sum(load * load for load in worker_loads(layout))


def smoothness(layout: Layout) -> float:
    """The root of the squared gaps to the busiest worker."""
    loads = worker_loads(layout)
    busiest = max(loads)
    return sqrt(sum((busiest - load) ** 2 for load in loads)) / layout.scaled.time_scale


RULE = Rule(applies=lambda terms: bool(terms.smooth), features={}, wording=lambda terms: ["even loads"])
