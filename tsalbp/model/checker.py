"""The one judge of lines. Plain Python, sharing no code with any solver."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import index
from typing import Any

from tsalbp.model.box import Box
from tsalbp.model.errors import SolverError
from tsalbp.model.instance import MAX_TASKS
from tsalbp.model.line import Line, Placement
from tsalbp.model.numbers import unscale
from tsalbp.model.problem import Problem
from tsalbp.model.robustness import robustness, station_sums
from tsalbp.model.scaled import R3_SCALE
from tsalbp.model.sharing import first_cramped, least_area, least_borrowing

MAX_STATIONS = 5 * MAX_TASKS


class InvalidLine(SolverError):
    def __init__(self, broken: list[str]) -> None:
        more = f" (and {len(broken) - 3} more)" if len(broken) > 3 else ""
        super().__init__("; ".join(broken[:3]) + more)
        self.broken = broken


def check(problem: Problem, placement: Placement) -> Line:
    """Measure a placement from scratch, or raise InvalidLine with every rule that it breaks."""
    layout = _Layout(problem, placement)
    if broken := [*layout.order_faults(), *layout.time_faults(), *layout.space_faults(), *layout.schedule_faults()]:
        raise InvalidLine(broken)
    return layout.line()


def _per_task(problem: Problem, values: Sequence[int] | None, what: str, least: int) -> tuple[int, ...]:
    tasks = problem.instance.tasks
    try:
        numbers = tuple(map(index, () if values is None else values))
    except TypeError:
        raise InvalidLine([f"each task's {what} must be a whole number"]) from None
    if len(numbers) != len(tasks):
        raise InvalidLine([f"the line gives a {what} to {len(numbers)} tasks, but there are {len(tasks)}"])
    if min(numbers) < least:
        raise InvalidLine([f'task "{t}" has {what} {n}, below {least}' for t, n in zip(tasks, numbers) if n < least])
    return numbers


class _Layout:
    def __init__(self, problem: Problem, placement: Placement) -> None:
        self.problem, self.scaled, self.names = problem, problem.scaled, problem.instance.tasks
        self.station = _per_task(problem, placement.assignment, "station", 1)
        self.stations = max(*self.station, index(placement.stations or 0))
        if self.stations > MAX_STATIONS:
            raise InvalidLine([f"the line has {self.stations} stations, more than any line can need"])
        self.manned = problem.max_workers > 1
        self.worker = _per_task(problem, placement.worker, "worker", 1) if self.manned else ()
        self.start = _per_task(problem, placement.start, "start", 0) if self.manned else ()
        self.end = [start + time for start, time in zip(self.start, self.scaled.times)]
        self.loads = [station_sums(times, self.station, self.stations) for times in self.scaled.time_rows]
        self.used = station_sums(self.scaled.areas, self.station, self.stations)
        self.tools = {(k, tool) for k, tools in zip(self.station, problem.instance.needs) for tool in tools}
        for station, tool in self.tools:
            self.used[station - 1] += self.scaled.tool_areas[tool]

    def time(self, value: int) -> float:
        return unscale(value, self.scaled.time_scale)

    def space(self, value: int) -> float:
        return unscale(value, self.scaled.area_scale)

    def order_faults(self) -> Iterator[str]:
        station, names = self.station, self.names
        if self.stations > self.scaled.limits.stations:
            yield f"the line has {self.stations} stations, more than the {self.problem.stations} allowed"
        # R3 is a share of the stations, so idle ones would lower it without end.
        if "r3" in self.problem.minimize and not self.scaled.space_limit:
            for idle in sorted(set(range(1, self.stations + 1)) - set(station)):
                yield f"station {idle} holds no task, which is not allowed while R3 is minimised"
        for before, after in self.problem.instance.arcs:
            if station[before] > station[after]:
                yield (
                    f'task "{names[after]}" is at station {station[after]}, '
                    f'ahead of its predecessor "{names[before]}" at station {station[before]}'
                )

    def time_faults(self) -> Iterator[str]:
        limit = self.scaled.limits.cycle_time
        for row, loads in enumerate([] if self.manned else self.loads):
            for station, load in enumerate(loads, 1):
                if load > limit:
                    plan = f' under plan "{self.problem.instance.plans[row - 1].name}"' if row else ""
                    yield f"station {station} takes {self.time(load)}{plan}, over the cycle time {self.time(limit)}"

    def space_faults(self) -> Iterator[str]:
        limit = self.scaled.limits.area
        if not self.scaled.space_limit:
            for station, used in enumerate(self.used, 1):
                if used > limit:
                    yield f"station {station} needs an area of {self.space(used)}, over the limit {self.space(limit)}"
        elif (cramped := first_cramped(self.used, limit, self.scaled.space_limit)) is not None:
            yield (
                f"station {cramped + 1} needs an area of {self.space(self.used[cramped])}, "
                f"more than {self.space(limit)} and what its neighbours can lend"
            )

    def schedule_faults(self) -> Iterator[str]:
        if not self.manned:
            return
        names, limit = self.names, self.scaled.limits.cycle_time
        duties = defaultdict(list)
        for task, name in enumerate(names):
            if self.scaled.times[task]:
                duties[self.station[task], self.worker[task]].append(task)
            if self.worker[task] > self.problem.max_workers:
                yield f'task "{name}" has worker {self.worker[task]}, of at most {self.problem.max_workers}'
            if self.end[task] > limit:
                yield f'task "{name}" ends at {self.time(self.end[task])}, after the cycle time {self.time(limit)}'
        for before, after in self.problem.instance.arcs:
            if self.station[before] == self.station[after] and self.start[after] < self.end[before]:
                yield f'task "{names[after]}" starts before its predecessor "{names[before]}" has ended'
        for (station, worker), tasks in duties.items():
            for first, second in pairwise(sorted(tasks, key=self.start.__getitem__)):
                if self.start[second] < self.end[first]:
                    yield f'worker {worker} at station {station} does "{names[first]}" and "{names[second]}" at once'

    def line(self) -> Line:
        problem, scaled = self.problem, self.scaled
        cycle_time = max(self.end) if self.manned else max(map(max, self.loads))
        area, shared, r3, workers = max(self.used), 0, 0.0, self.stations
        extras: dict[str, Any] = {}
        if problem.space_limit is not None:
            minimised = "area" in problem.minimize
            area = least_area(self.used, scaled.space_limit) if minimised else min(area, scaled.limits.area)
            borrowed = least_borrowing(self.used, area, scaled.space_limit, problem.squared_sharing)
            shared = sum(move * move if problem.squared_sharing else abs(move) for move in borrowed)
            extras["shared_space"] = unscale(shared, scaled.scales.shared_space)
            extras["borrowed"] = tuple(map(self.space, borrowed))
        if problem.instance.needs:
            extras["tool_units"] = len(self.tools)
        if self.manned:
            workers = len(set(zip(self.station, self.worker)))
            extras.update(workers=workers, worker=self.worker, start=tuple(map(self.time, self.start)))
        elif scaled.plan_times:
            r3 = extras["r3"] = robustness(problem, self.station, self.stations).r3
        return Line(
            stations=self.stations,
            cycle_time=self.time(cycle_time),
            area=self.space(area),
            assignment=self.station,
            _point=Box(self.stations, cycle_time, area, workers, round(r3 * R3_SCALE), shared, len(self.tools)),
            **extras,
        )
