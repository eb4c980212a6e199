"""The true front of a small problem, by trying every load at every station. It uses no solver and no checker."""

from functools import cache
from itertools import accumulate, combinations, permutations, product
from math import ceil, inf
from operator import le
from typing import NamedTuple

from tsalbp.model.rules.allowed import Allowed
from tsalbp.model.rules.apart import Apart
from tsalbp.model.rules.together import Together
from tsalbp.model.rules.zones import Zone

MAX_TASKS = 11


class Start(NamedTuple):
    """The measures of the first stations of a line."""

    stations: int = 0
    cycle_time: int = 0
    area: int = 0
    workers: int = 0
    tool_units: int = 0
    shared_space: int = 0
    moves: int = 0
    used: tuple = ()
    """With sharing: the area used at each station."""


def true_front(problem):
    """Sorted vectors of the objectives and then the tie-breaks, in scaled integers."""
    names = (*problem.minimize, *problem.tie_breaks)
    return best_of(problem, {tuple(getattr(line, name) for name in names) for line in _Lines(problem)})


def best_of(problem, vectors):
    width, front = len(problem.minimize), []
    for vector in sorted(vectors):
        if not any(all(map(le, other[:width], vector)) for other in front):
            front.append(vector)
    return front


def least_area(used, reach):
    """Any run of stations must do with its own area and what it can borrow at its two ends."""
    return max(
        -((reach * (first > 0) + reach * (end < len(used)) - sum(used[first:end])) // (end - first))
        for first, end in combinations(range(len(used) + 1), 2)
    )


@cache
def least_shared(used, area, reach, squared):
    """Tries every position of each border that can be best: where a run of full stations is anchored or balanced."""
    spare = [0, *accumulate(area - space for space in used)]
    levels = {value + shift for value in spare for shift in (-reach, 0, reach)}
    if squared:
        runs = (spare[first:end] for first, end in combinations(range(len(spare) + 1), 2))
        levels |= {sum(run) // len(run) + up for run in runs for up in (0, 1)}
    costs = {0: 0}
    for k, space in enumerate(used, 1):
        moves = [spare[k] - level for level in levels if abs(spare[k] - level) <= reach] if k < len(used) else [0]
        costs = {
            right: min((cost for left, cost in costs.items() if space <= area + left - right), default=inf)
            + abs(right) ** (1 + squared)
            for right in moves
        }
    return costs[0]


class _Lines:
    def __init__(self, problem):
        instance, time_scale, area_scale = problem.instance, problem.scaled.time_scale, problem.scaled.area_scale
        self.problem, self.tasks, self.arcs = problem, range(len(instance.tasks)), instance.arcs
        rows = [instance.times, *(plan.times for plan in instance.plans if problem.robust)]
        self.rows = [_whole(times, time_scale) for times in rows]
        self.areas = _whole(instance.areas or [0] * len(self.tasks), area_scale)
        self.tool_areas = _whole([tool.area for tool in instance.tools], area_scale)
        self.needs = instance.needs or [()] * len(self.tasks)
        (self.reach,) = _whole([problem.space_limit or 0], area_scale)
        self.cycle_time = problem.cycle_time * time_scale // 1 if problem.cycle_time else inf
        self.area = problem.area * area_scale // 1 if problem.area else inf
        self.allowed = {each.task: each.stations for each in instance.all_of(Allowed)}
        self.zones = {each.task: each.name for each in instance.all_of(Zone)}
        today = dict(problem.from_line or ())
        self.today = [today.get(name) for name in instance.tasks]
        self.named = max([0, *today.values(), *map(max, self.allowed.values())])
        self.loads = cache(self._loads)
        self.station = cache(self._station)

    def __iter__(self):
        # A run of empty stations can usefully lend no more than the reach at each of its ends.
        lenders = ceil(self.reach / (1 if "area" in self.problem.minimize else max(self.area, 1)))
        everything = frozenset(self.tasks)
        level = {(everything, 0): {Start()}}
        for number in range(1, 1 + (self.problem.stations or self.named + len(self.tasks) * (1 + 2 * lenders))):
            following = {}
            for (left, idle), starts in level.items():
                may_lend = idle < lenders * (2 if left and left != everything else 1)
                keeps_numbers = number <= self.named and bool(left)
                for load in [*self.loads(left), *[()] * (may_lend or keeps_numbers)]:
                    if all(number in self.allowed.get(task, [number]) for task in load):
                        key = left.difference(load), 0 if load or keeps_numbers else idle + 1
                        following.setdefault(key, set()).update(self._extended(starts, load, number))
            level = {key: self._undominated(starts) for key, starts in following.items() if starts}
            ends = [line for (left, _), lines in level.items() if not left for line in lines]
            ends = list(filter(None, map(self._with_borders, ends))) if self.reach else ends
            yield from ends
            if ends and self.problem.minimize in ((), ("stations",)):
                return

    def _loads(self, left):
        """The sets of tasks that the next station can take."""
        found, fresh = set(), {frozenset()}
        while fresh:
            grown = {
                load | {task}
                for load in fresh
                for task in left - load
                if not any(after == task and before in left - load for before, after in self.arcs)
            }
            fresh = {load for load in grown if self.station(tuple(sorted(load)))}
            found |= fresh
        return [tuple(sorted(load)) for load in found if self._may_share(load)]

    def _may_share(self, load):
        instance = self.problem.instance
        return (
            all(len(load.intersection(group.tasks)) in (0, len(group.tasks)) for group in instance.all_of(Together))
            and all(len(load.intersection(group.tasks)) < 2 for group in instance.all_of(Apart))
            and len({self.zones[task] for task in load if task in self.zones}) < 2
        )

    def _station(self, load):
        """Its time, area, workers and tool units, for each crew under which it keeps the limits."""
        kinds = {kind for task in load for kind in self.needs[task]}
        area = sum(self.areas[task] for task in load) + sum(self.tool_areas[kind] for kind in kinds)
        if self.problem.max_workers == 1:
            crews = {1: max(sum(times[task] for task in load) for times in self.rows)}
        else:
            crews = {n: self._makespan(load, n) for n in range(1, self.problem.max_workers + 1)} if load else {0: 0}
        fits = area <= self.area + 2 * self.reach
        return [(time, area, crew, len(kinds)) for crew, time in crews.items() if fits and time <= self.cycle_time]

    def _makespan(self, load, crew):
        best = inf
        for order in permutations(load):
            if any((later, earlier) in self.arcs for earlier, later in combinations(order, 2)):
                continue
            for workers in product(range(crew), repeat=len(order) - 1):
                free, end = [0] * crew, {}
                for task, worker in zip(order, (0, *workers)):
                    start = max([free[worker], *(end[i] for i, j in self.arcs if j == task and i in end)])
                    free[worker] = end[task] = start + self.rows[0][task]
                best = min(best, max(free))
        return best

    def _extended(self, starts, load, number):
        counted = {*self.problem.minimize, *self.problem.tie_breaks}
        moves = sum(self.today[task] not in (None, number) for task in load)
        for start, (time, area, crew, units) in product(starts, self.station(load)):
            if self.problem.max_moves is not None and start.moves + moves > self.problem.max_moves:
                continue
            yield Start(
                start.stations + 1,
                max(start.cycle_time, time) * ("cycle_time" in counted),
                max(start.area, area) * ("area" in counted),
                (start.workers + crew) * ("workers" in counted),
                start.tool_units + units,
                moves=start.moves + moves,
                used=(*start.used, area) if self.reach else (),
            )

    def _undominated(self, starts):
        if self.reach:
            return starts
        kept = []
        for start in sorted(starts):
            if not any(all(map(le, other, start)) for other in kept):
                kept.append(start)
        return kept

    def _with_borders(self, line):
        least = max(0, least_area(line.used, self.reach))
        if least > self.area:
            return None
        area = least if "area" in self.problem.minimize else self.area
        shared = least_shared(line.used, area, self.reach, self.problem.squared_sharing)
        return line._replace(area=area, shared_space=shared)


def _whole(values, scale):
    assert all(value * scale % 1 == 0 for value in values)
    return [int(value * scale) for value in values]
