"""The CP-SAT model of a line with a given number of stations, some of which may stay empty."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from tsalbp.model.box import Box
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.model.restrictions import Restrictions
from tsalbp.model.rules.demand import most_overloads
from tsalbp.solvers.placements import tidy

_sum = cp_model.LinearExpr.sum


class OutOfTime(Exception):
    """Building a large model can take longer than the budget."""


class LineModel:
    def __init__(
        self, problem: Problem, box: Box, windows: list[range], measure: str | None, seconds_left: Callable[[], float]
    ) -> None:
        self.problem, self.scaled, self.box, self.windows = problem, problem.scaled, box, windows
        self.model, self.seconds_left = cp_model.CpModel(), seconds_left
        self.stations = range(box.stations)
        self.measures: dict[str, Any] = {
            name: self.model.new_int_var(0, box.of(name), name) if name == measure else box.of(name)
            for name in ("cycle_time", "area")
        }
        self.at: list[dict[int, Any]] = [{} for _ in self.stations]
        """Per station, the literal of each task that may be there."""
        self.by: list[dict[int, Any]] = []
        """Per task and station, whether the task is there or earlier."""
        self.crew: list[Any] = [1] * box.stations
        self.start: list[Any] = []
        self.each_task_sits_once()
        self.predecessors_come_first()
        if problem.max_workers > 1:
            self.workers_do_one_task_at_a_time()
        self.times_fit()
        self.areas_fit()
        if problem.restrictions:
            self.restrictions_hold(problem.restrictions)
        if problem.from_line:
            self.moves_are_counted()
        if "r3" in problem.minimize:
            self.overloads_are_few()
        for name in ("workers", "shared_space", "tool_units", "moves"):
            if name in self.measures and box.restricts(name):
                self.model.add(self.measures[name] <= box.of(name))
        if measure:
            self.model.minimize(self.measures["overloads" if measure == "r3" else measure])

    def _keep_time(self) -> None:
        if not self.seconds_left():
            raise OutOfTime

    def each_task_sits_once(self) -> None:
        for task, window in enumerate(self.windows):
            self._keep_time()
            by = {k: self.model.new_bool_var("") for k in window[:-1]} | {window[-1]: self.model.new_constant(1)}
            self.at[window[0]][task] = by[window[0]]
            for earlier, k in pairwise(window):
                here = self.at[k][task] = self.model.new_bool_var("")
                self.model.add_exactly_one(by[earlier], here, ~by[k])
            self.by.append(by)

    def predecessors_come_first(self) -> None:
        for before, after in self.problem.instance.arcs:
            self._keep_time()
            for k in range(self.windows[after][0], min(self.windows[before][-1], self.windows[after][-1] + 1)):
                self.model.add_implication(self.by[after][k], self.by[before][k])

    def _load(self, sizes: tuple[int, ...], literals: dict[int, Any]) -> Any:
        return cp_model.LinearExpr.weighted_sum(list(literals.values()), [sizes[task] for task in literals])

    def _bracket(self, sizes: tuple[int, ...], capacities: list[Any], slack: int) -> None:
        """Implied, but it propagates: all that is not yet placed must fit into the stations still to come."""
        for k in self.stations[:-1]:
            self._keep_time()
            placed = sum(size for size, window in zip(sizes, self.windows) if window[-1] <= k)
            undecided = {task: by[k] for task, by in enumerate(self.by) if k in by and k + 1 in by}
            self.model.add(sum(sizes) - placed - self._load(sizes, undecided) <= _sum(capacities[k + 1 :]) + slack)
            self.model.add(placed + self._load(sizes, undecided) <= _sum(capacities[: k + 1]) + slack)

    def times_fit(self) -> None:
        manned = self.problem.max_workers > 1
        capacities = [self.box.cycle_time * crew if manned else self.measures["cycle_time"] for crew in self.crew]
        for times in self.scaled.time_rows:
            for literals, capacity in zip(self.at, capacities):
                self.model.add(self._load(times, literals) <= capacity)
            self._bracket(times, capacities, 0)

    def areas_fit(self) -> None:
        model, scaled, limit, area = self.model, self.scaled, self.scaled.space_limit, self.measures["area"]
        borrowed = [0, *(model.new_int_var(-limit, limit, "") if limit else 0 for _ in self.stations[1:]), 0]
        units: dict[int, list[Any]] = defaultdict(list)
        for k, literals in enumerate(self.at):
            self._keep_time()
            tools = {
                tool: model.new_bool_var("") for tool in {tool for task in literals for tool in scaled.needs[task]}
            }
            for tool, there in tools.items():
                model.add_max_equality(there, [here for task, here in literals.items() if tool in scaled.needs[task]])
                units[tool].append(there)
            used = self._load(scaled.areas, literals) + self._load(scaled.tool_areas, tools)
            model.add(used <= area + borrowed[k] - borrowed[k + 1])
        for copies in units.values():
            model.add_bool_or(copies)
        self._bracket(scaled.areas, [area] * self.box.stations, limit)
        costs = [model.new_int_var(0, limit ** (1 + self.problem.squared_sharing), "") for _ in borrowed[1:-1]]
        for cost, move in zip(costs if limit else (), borrowed[1:-1]):
            if self.problem.squared_sharing:
                model.add_multiplication_equality(cost, move, move)
            else:
                model.add_abs_equality(cost, move)
        self.measures |= {"shared_space": _sum(costs), "tool_units": _sum([u for us in units.values() for u in us])}

    def workers_do_one_task_at_a_time(self) -> None:
        """Stations lie end to end on one time axis, and each worker that a station lacks blocks its stretch."""
        model, stride, most = self.model, max(1, self.box.cycle_time), self.problem.max_workers
        self.crew = [model.new_int_var(0, most, "") for _ in self.stations]
        intervals, demands = [], []
        for task, (time, window) in enumerate(zip(self.scaled.times, self.windows)):
            stretches = [[k * stride, k * stride + self.box.cycle_time - time] for k in window]
            self.start.append(start := model.new_int_var_from_domain(cp_model.Domain.from_intervals(stretches), ""))
            for k in window:
                model.add(start >= k * stride).only_enforce_if(self.at[k][task])
                model.add(start + time <= k * stride + self.measures["cycle_time"]).only_enforce_if(self.at[k][task])
                model.add(self.crew[k] >= 1).only_enforce_if(self.at[k][task])
            if time:
                intervals.append(model.new_fixed_size_interval_var(start, time, ""))
                demands.append(1)
        for before, after in self.problem.instance.arcs:
            model.add(self.start[before] + self.scaled.times[before] <= self.start[after])
        blockers = [model.new_fixed_size_interval_var(k * stride, stride, "") for k in self.stations]
        model.add_cumulative(intervals + blockers, demands + [most - crew for crew in self.crew], most)
        self.measures["workers"] = _sum(self.crew)

    def restrictions_hold(self, restrictions: Restrictions) -> None:
        model = self.model
        for k, literals in enumerate(self.at):
            self._keep_time()
            for task, stations in restrictions.allowed.items():
                if task in literals and k + 1 not in stations:
                    model.add(literals[task] == 0)
            for bundle in restrictions.bundles:
                for task, other in pairwise(bundle):
                    if task in literals or other in literals:
                        model.add(literals.get(task, 0) == literals.get(other, 0))
            for sides in restrictions.separations:
                present = ([literals[task] for task in side if task in literals] for side in sides)
                model.add_at_most_one([self._any(side) for side in present if side])

    def _any(self, literals: list[Any]) -> Any:
        if len(literals) == 1:
            return literals[0]
        self.model.add_max_equality(some := self.model.new_bool_var(""), literals or [0])
        return some

    def moves_are_counted(self) -> None:
        homes = {task: home - 1 for task, home in enumerate(self.problem.today) if home}
        stays = [self.at[home][task] for task, home in homes.items() if home in self.windows[task]]
        self.measures["moves"] = len(homes) - _sum(stays)
        for task, home in homes.items():
            for k in self.windows[task][:-1]:
                self.model.add_hint(self.by[task][k], k >= home)

    def overloads_are_few(self) -> None:
        """R3 is a share of the stations, so each number of them has its own limit. None before the last is empty."""
        model, plans, overloads = self.model, self.scaled.plan_times, []
        for literals in self.at:
            self._keep_time()
            for times in plans:
                overloads.append(is_over := model.new_bool_var(""))
                model.add(self._load(times, literals) <= self.scaled.plan_cycle_time).only_enforce_if(~is_over)
        self.measures["overloads"] = _sum(overloads)
        used = [self._any(list(literals.values())) for literals in self.at]
        for stations, (here, further) in enumerate(pairwise([*used, model.new_constant(0)]), 1):
            model.add_implication(further, here)
            most = most_overloads(self.box.r3, stations * len(plans))
            model.add(self.measures["overloads"] <= most).only_enforce_if(here, ~further)

    def placement(self, solver: Any) -> Placement:
        line = [next(k for k, literal in by.items() if solver.value(literal)) for by in self.by]
        placement = tidy(self.problem, line, self.box.stations)
        if not self.start:
            return placement
        start = [solver.value(variable) - k * max(1, self.box.cycle_time) for variable, k in zip(self.start, line)]
        worker, free = [1] * len(line), defaultdict[tuple[int, int], int](int)
        for task in sorted((task for task, time in enumerate(self.scaled.times) if time), key=start.__getitem__):
            while free[line[task], worker[task]] > start[task]:
                worker[task] += 1
            free[line[task], worker[task]] = start[task] + self.scaled.times[task]
        return replace(placement, worker=worker, start=start)
