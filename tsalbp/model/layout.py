"""A Layout: a placement spread over its stations, for the checker and the rules to judge."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from tsalbp.model.numbers import unscale
from tsalbp.model.scaled import Scaled
from tsalbp.model.terms import Terms


@dataclass
class Layout:
    """Its numbers are scaled integers."""

    terms: Terms
    scaled: Scaled
    station: tuple[int, ...]
    """Of each task, from 1."""
    stations: int
    per_task: dict[str, tuple[int, ...]]
    """What else the rules have a placement say of each task."""
    loads: list[int] = field(init=False)
    used: list[int] = field(init=False)
    """The time and the area of each station."""

    def __post_init__(self) -> None:
        self.names = self.terms.instance.tasks
        self.loads, self.used = self.sums(self.scaled.times), self.sums(self.scaled.areas)

    def sums(self, values: Sequence[int]) -> list[int]:
        """Per station, over its tasks."""
        sums = [0] * self.stations
        for value, station in zip(values, self.station):
            sums[station - 1] += value
        return sums

    def grouped(self, tasks: Iterable[int]) -> dict[int, list[int]]:
        """These tasks by their stations."""
        groups: dict[int, list[int]] = {}
        for task in tasks:
            groups.setdefault(self.station[task], []).append(task)
        return groups

    def tasks_by_station(self) -> list[list[int]]:
        """In an order in which they can be done."""
        held: list[list[int]] = [[] for _ in range(self.stations)]
        order, starts = self.terms.instance.precedence.order, self.per_task.get("start")
        for task in sorted(order, key=starts.__getitem__) if starts else order:
            held[self.station[task] - 1].append(task)
        return held

    def time(self, value: int) -> float:
        return unscale(value, self.scaled.time_scale)

    def space(self, value: int) -> float:
        return unscale(value, self.scaled.area_scale)

    def order_faults(self) -> Iterator[str]:
        station, names = self.station, self.names
        if self.stations > self.scaled.limits.stations:
            yield f"the line has {self.stations} stations, more than the {self.terms.stations} allowed"
        for before, after in self.terms.instance.arcs:
            if station[before] > station[after]:
                yield (
                    f'task "{names[after]}" is at station {station[after]}, '
                    f'ahead of its predecessor "{names[before]}" at station {station[before]}'
                )

    def time_faults(self, loads: Sequence[int], when: str = "") -> Iterator[str]:
        limit = self.scaled.limits.cycle_time
        for station, load in enumerate(loads, 1):
            if load > limit:
                yield f"station {station} takes {self.time(load)}{when}, over the cycle time {self.time(limit)}"

    def area_faults(self) -> Iterator[str]:
        limit = self.scaled.limits.area
        for station, used in enumerate(self.used, 1):
            if used > limit:
                yield f"station {station} needs an area of {self.space(used)}, over the limit {self.space(limit)}"
