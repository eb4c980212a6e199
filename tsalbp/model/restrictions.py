"""Restrictions: what the rules say of where tasks may go, taken together. Solvers read this, and not the rules."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import NamedTuple

from tsalbp.model.numbers import UNLIMITED
from tsalbp.model.precedence import Precedence
from tsalbp.model.rules.rule import Placing
from tsalbp.model.scaled import Scaled


class Need(NamedTuple):
    """Of the bundle that needs the most."""

    time: int
    area: int


class Restrictions:
    def __init__(self, precedence: Precedence, scaled: Scaled, placings: Sequence[Placing]) -> None:
        self.last_named = max(placing.last_named for placing in placings)
        """Stations up to this one keep their numbers, and may be empty."""
        self.separations = [sides for placing in placings for sides in placing.separations if len(sides) > 1]
        self.allowed: dict[int, frozenset[int]] = {}
        """The stations of each task that cannot go to all."""
        for task, stations in (pair for placing in placings for pair in placing.allowed):
            self.allowed[task] = self.allowed.get(task, frozenset(stations)).intersection(stations)
        groups = [group for placing in placings for group in placing.together]
        self.bundles = _closed(precedence, [*groups, *_pinned(self.allowed)])
        """Tasks that share a station, with all that must come between them. No task is in two."""
        for bundle in self.bundles:
            if choices := [self.allowed[task] for task in bundle if task in self.allowed]:
                self.allowed |= dict.fromkeys(bundle, frozenset.intersection(*choices))
        self.earliest = self._least(precedence, self.allowed, 1)
        mirrored = {task: {-station for station in stations} for task, stations in self.allowed.items()}
        self.latest = [-station for station in self._least(precedence.reversed, mirrored, -UNLIMITED)]
        """These two are each task's first and last station, by its own list and those of tasks before and after it."""
        self.least_stations = UNLIMITED if self._separates_a_bundle() else max(self.earliest)
        """UNLIMITED if the restrictions contradict each other."""
        self.need = Need(
            max(
                (sum(times[task] for task in bundle) for bundle in self.bundles for times in scaled.time_rows),
                default=0,
            ),
            max((scaled.area_of(bundle) for bundle in self.bundles), default=0),
        )

    def merged(self, sizes: Sequence[int]) -> tuple[int, ...]:
        """With each bundle's sum on its first task. Bounds from bin packing are the stronger for it."""
        merged = list(sizes)
        for first, *others in self.bundles:
            for task in others:
                merged[first], merged[task] = merged[first] + merged[task], 0
        return tuple(merged)

    def _least(self, precedence: Precedence, allowed: Mapping[int, Set[int]], start: int) -> list[int]:
        """Per task, the least station that is left to it; UNLIMITED if none is."""
        least, mates = [start] * precedence.size, {task: bundle for bundle in self.bundles for task in bundle}
        waiting = list(allowed)
        for task in waiting:
            least[task] = min(allowed[task], default=UNLIMITED)
        while waiting:
            task = waiting.pop()
            for other in (*precedence.successors[task], *mates.get(task, ())):
                if least[other] < least[task]:
                    choices = allowed.get(other, [least[task]])
                    least[other] = min((station for station in choices if station >= least[task]), default=UNLIMITED)
                    waiting.append(other)
        return least

    def _separates_a_bundle(self) -> bool:
        bundle_of = {task: bundle[0] for bundle in self.bundles for task in bundle}
        for sides in self.separations:
            bundles = [bundle for side in sides for bundle in {bundle_of.get(task, task) for task in side}]
            if len(set(bundles)) < len(bundles):
                return True
        return False


def _pinned(allowed: Mapping[int, frozenset[int]]) -> Iterable[list[int]]:
    """Tasks that have the same one station are together too."""
    by_station = defaultdict(list)
    for task, stations in allowed.items():
        if len(stations) == 1:
            by_station[stations].append(task)
    return by_station.values()


def _closed(precedence: Precedence, groups: Sequence[Sequence[int]]) -> list[tuple[int, ...]]:
    """With a loop of arcs through each group, tasks share a station if each can reach the other."""
    loops = [arc for group in groups if len(group) > 1 for arc in zip(group, [*group[1:], group[0]])]
    if not loops:
        return []
    from scipy.sparse import coo_array, csgraph  # most problems start faster without it

    arcs = [*precedence.arcs, *loops]
    graph = coo_array(([1] * len(arcs), tuple(zip(*arcs))), shape=(precedence.size, precedence.size))
    members = defaultdict(list)
    for task, component in enumerate(csgraph.connected_components(graph, connection="strong")[1]):
        members[component].append(task)
    return [tuple(tasks) for tasks in members.values() if len(tasks) > 1]
