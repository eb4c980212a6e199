"""An Instance: the tasks of a product, as they were measured."""

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from operator import index
from typing import Any, NamedTuple, TypeVar

from tsalbp.model.errors import InputError
from tsalbp.model.native import as_int, native
from tsalbp.model.numbers import exact
from tsalbp.model.precedence import Precedence

T = TypeVar("T")

MAX_TASKS = 20_000
MAX_ARCS = 1_000_000


class Tool(NamedTuple):
    name: str
    area: Fraction


class Plan(NamedTuple):
    """The task times under one demand plan."""

    name: str
    times: tuple[Fraction, ...]


@dataclass(frozen=True, repr=False)
class Instance:
    """Tasks in file order, with exact values in the user's units. `tsalbp.load` makes one."""

    name: str
    tasks: tuple[str, ...]
    times: tuple[Fraction, ...]
    arcs: tuple[tuple[int, int], ...] = ()
    """Pairs (before, after) of positions in `tasks`."""
    areas: tuple[Fraction, ...] | None = None
    cycle_time: Fraction | None = field(default=None, kw_only=True)
    area: Fraction | None = field(default=None, kw_only=True)
    space_limit: Fraction | None = field(default=None, kw_only=True)
    max_workers: int | None = field(default=None, kw_only=True)
    """These four are the limits that the file states; a Problem starts from them."""
    tools: tuple[Tool, ...] = field(default=(), kw_only=True)
    needs: tuple[tuple[int, ...], ...] = field(default=(), kw_only=True)
    """Per task, positions in `tools`; empty if no task needs one."""
    plans: tuple[Plan, ...] = field(default=(), kw_only=True)
    """The demand plans that a line is judged under, besides the one in `times`."""
    rule_data: tuple[object, ...] = field(default=(), kw_only=True)
    """What the file says for further rules: frozen objects, each of a class from its rule's module."""

    def __post_init__(self) -> None:
        self._make_exact()
        size = len(self.tasks)
        if not size:
            raise InputError("there are no tasks.")
        if size > MAX_TASKS or len(self.arcs) > MAX_ARCS:
            raise InputError(f"it is too large: the limits are {MAX_TASKS:,} tasks and {MAX_ARCS:,} precedences.")
        if twice := [name for name, times in Counter(self.tasks).items() if times > 1]:
            raise InputError(f'task "{twice[0]}" is listed twice. Give each task its own name.')
        columns = [self.times, self.areas, self.needs or None, *(plan.times for plan in self.plans)]
        if any(column is not None and len(column) != size for column in columns):
            raise InputError(f"times, areas and tools must have one entry for each of the {size} tasks.")
        if any(not 0 <= task < size for arc in self.arcs for task in arc):
            raise InputError(f"a precedence names a task outside the {size} that there are.")
        if any(not 0 <= tool < len(self.tools) for needs in self.needs for tool in needs):
            raise InputError(f"a task needs a tool outside the {len(self.tools)} that there are.")
        object.__setattr__(self, "arcs", tuple(sorted(set(self.arcs))))
        object.__setattr__(self, "needs", self.needs if any(self.needs) else ())
        if loop := self.precedence.loop():
            if len(loop) == 1:
                raise InputError(f'task "{self.tasks[loop[0]]}" is its own predecessor. Remove that precedence.')
            path = " -> ".join(f'"{self.tasks[task]}"' for task in [*loop, loop[0]])
            raise InputError(f"the precedences form a loop: {path}. Remove one of them.")

    def _make_exact(self) -> None:
        """A caller may give lists or arrays, of any kind of number."""
        vars(self).update(
            tasks=tuple(map(str, self.tasks)),
            times=_fractions(self.times, "a task's time"),
            areas=None if self.areas is None else _fractions(self.areas, "a task's area"),
            arcs=_positions(self.arcs, "arcs"),
            needs=_positions(self.needs, "needs"),
            tools=tuple(Tool(str(name), *_fractions([area], "a tool's area")) for name, area in self.tools),
            plans=tuple(Plan(str(name), _fractions(times, "a task's time")) for name, times in self.plans),
            max_workers=as_int(self.max_workers),
        )
        for limit in ("cycle_time", "area", "space_limit"):
            if (value := getattr(self, limit)) is not None:
                (vars(self)[limit],) = _fractions([value], f"the {limit.replace('_', ' ')}")
        if any(len(arc) != 2 for arc in self.arcs):
            raise InputError("arcs must be pairs (before, after), one to a row.")

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.tasks)} tasks, {len(self.arcs)} arcs>"

    def data_of(self, kind: type[T]) -> T | None:
        return next((data for data in self.rule_data if isinstance(data, kind)), None)

    def all_of(self, kind: type[T]) -> list[T]:
        return [data for data in self.rule_data if isinstance(data, kind)]

    @cached_property
    def precedence(self) -> Precedence:
        return Precedence(len(self.tasks), self.arcs)

    @property
    def has_areas(self) -> bool:
        return self.areas is not None or bool(self.needs)

    @property
    def time_variability(self) -> float:
        """The longest time over the shortest that is not zero."""
        positive = [time for time in self.times if time]
        return float(max(positive) / min(positive)) if positive else 1.0


def _fractions(values: Any, what: str) -> tuple[Fraction, ...]:
    return tuple(
        value if isinstance(value, Fraction) and value >= 0 else exact(native(value), what) for value in values
    )


def _positions(rows: Any, what: str) -> tuple[tuple[int, ...], ...]:
    try:
        return tuple(tuple(map(index, map(as_int, row))) for row in rows)
    except TypeError:
        raise InputError(f"{what} must be rows of whole numbers: positions, counted from 0.") from None
