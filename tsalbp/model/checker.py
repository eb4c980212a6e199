"""The one judge of lines. Plain Python, sharing no code with any solver."""

from collections.abc import Iterable, Mapping, Sequence, Set
from math import isclose
from operator import index
from typing import Any

from tsalbp.model.box import Box
from tsalbp.model.errors import SolverError
from tsalbp.model.instance import MAX_TASKS
from tsalbp.model.layout import Layout
from tsalbp.model.line import Line
from tsalbp.model.native import as_int
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.model.rules.rule import PerTask

MAX_STATIONS = 5 * MAX_TASKS


class InvalidLine(SolverError):
    def __init__(self, broken: list[str]) -> None:
        more = f" (and {len(broken) - 3} more)" if len(broken) > 3 else ""
        super().__init__("; ".join(broken[:3]) + more)
        self.broken = broken


def check(problem: Problem, placement: Placement) -> Line:
    """Measure a placement from scratch, or raise InvalidLine with every rule that it breaks."""
    layout, rules = _laid_out(problem, placement), problem.rules
    governed = {rule.governs for rule in rules}
    broken = list(layout.order_faults())
    broken += () if "cycle_time" in governed else layout.time_faults(layout.loads)
    broken += () if "area" in governed else layout.area_faults()
    broken += (fault for rule in rules for fault in rule.faults(layout))
    if broken:
        raise InvalidLine(broken)
    fields: dict[str, Any] = {}
    point = Box(layout.stations, max(layout.loads), max(layout.used), layout.stations, 0, 0, 0, 0)
    for measured in (rule.measure(layout) for rule in rules):
        fields, point = fields | measured.fields, point._replace(**measured.point)
    time, area = layout.time(point.cycle_time), layout.space(point.area)
    return Line(stations=layout.stations, cycle_time=time, area=area, assignment=layout.station, _point=point, **fields)


def per_task_of(problem: Problem) -> list[PerTask]:
    """What a placement must say of each task besides its station."""
    return [column for rule in problem.rules for column in rule.per_task]


def placement_of(problem: Problem, fields: Mapping[str, Any]) -> Placement:
    """From a line as it is stored or printed: in the user's units, with per-task values in file order."""
    columns: dict[str, Any] = {}
    for name, _, is_time in per_task_of(problem):
        values = fields.get(name)
        columns[name] = [_on_grid(problem, name, value) for value in values] if is_time and values else values
    return Placement(fields["assignment"], stations=fields.get("stations"), **columns)


def _on_grid(problem: Problem, name: str, time: float) -> int:
    """Rounding may undo the printing of a number, but no more: it could make two tasks that overlap pass."""
    scale = problem.scaled.time_scale
    steps: int = round(time * scale)
    if not isclose(time, steps / scale, rel_tol=1e-12, abs_tol=1e-3):
        raise InvalidLine([f"a {name} of {time} has finer decimals than the tasks' times"])
    return steps


def layout_of(problem: Problem, line: Line) -> Layout:
    return _laid_out(problem, placement_of(problem, vars(line)))


def _laid_out(problem: Problem, placement: Placement) -> Layout:
    station = _per_task(problem, placement.assignment, "station", 1)
    if not isinstance(placement.stations, int | None):
        raise InvalidLine([f"the number of stations must be a whole number, not {placement.stations!r:.40}"])
    stations = max(*station, placement.stations or 0)
    if stations > MAX_STATIONS:
        raise InvalidLine([f"the line has {stations} stations, more than any line can need"])
    columns = {
        name: _per_task(problem, getattr(placement, name), name, least) for name, least, _ in per_task_of(problem)
    }
    layout = Layout(problem, problem.scaled, station, stations, columns)
    for rule in problem.rules:
        rule.occupy(layout)
    return layout


def _per_task(problem: Problem, values: Sequence[int] | None, what: str, least: int) -> tuple[int, ...]:
    tasks = problem.instance.tasks
    numbers = _whole_numbers(() if values is None else values, what)
    if len(numbers) != len(tasks):
        raise InvalidLine([f"the line gives a {what} to {len(numbers)} tasks, but there are {len(tasks)}"])
    if min(numbers) < least:
        raise InvalidLine([f'task "{t}" has {what} {n}, below {least}' for t, n in zip(tasks, numbers) if n < least])
    return numbers


def _whole_numbers(values: Any, what: str) -> tuple[int, ...]:
    if isinstance(values, Mapping | Set) or not isinstance(values, Iterable):
        raise InvalidLine([f"each task's {what} must be a whole number, in one list in file order"])
    try:
        return tuple(map(index, values))
    except TypeError:
        numbers = tuple(map(as_int, values))
    for number in numbers:
        if isinstance(number, list | tuple):
            raise InvalidLine(
                [f"each task's {what} must be a whole number, not a row of them: give one line at a time"]
            )
        if not isinstance(number, int):
            raise InvalidLine([f"each task's {what} must be a whole number, not {number!r:.40}"])
    return numbers
