"""A Rule: all that the model, the checker, the store and the tables know of one optional rule."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from tsalbp.model.layout import Layout
from tsalbp.model.terms import Terms


class PerTask(NamedTuple):
    """A number that a placement gives for each task, besides its station."""

    name: str
    least: int
    is_time: bool = False


class Measured(NamedTuple):
    fields: dict[str, Any]
    """Of the Line, in the user's units."""
    point: dict[str, int]
    """Of its Box: the measures that can be minimised or limited, in scaled integers."""


class Column(NamedTuple):
    """Of the table of a line's stations."""

    name: str
    cells: Sequence[str]
    numeric: bool = True


class Restriction:
    """One statement of where tasks may go, as `Instance.rule_data` holds it."""

    def words(self, names: Sequence[str]) -> str:
        raise NotImplementedError


class Placing(NamedTuple):
    """Where a rule lets tasks go, in the forms that solvers know."""

    together: Sequence[tuple[int, ...]] = ()
    separations: Sequence[Sequence[tuple[int, ...]]] = ()
    """Each has sides, and tasks of different sides never share a station."""
    allowed: Sequence[tuple[int, tuple[int, ...]]] = ()
    """Tasks, with the stations that they may have."""
    last_named: int = 0
    """The highest station that the rule knows by its number."""


def _nothing(*_: object) -> Any:
    return {}


@dataclass(frozen=True, kw_only=True)
class Rule:
    applies: Callable[[Terms], bool]
    features: Mapping[str, Callable[[Terms], bool]]
    """Where one of these holds, only a solver that lists it takes the problem."""
    objections: Callable[[Terms], Iterable[str]] = _nothing
    """Why the terms make no sense. Asked of every problem, whether the rule applies or not."""
    limits: Callable[[Terms], Mapping[str, Fraction | None]] = _nothing
    wording: Callable[[Terms], Iterable[str]] = _nothing
    """These two go into the problem's statement."""
    objectives: tuple[str, ...] = ()
    tie_breaks: Callable[[Terms], Iterable[str]] = _nothing
    placing: Callable[[Terms], Placing] | None = None

    per_task: tuple[PerTask, ...] = ()
    occupy: Callable[[Layout], None] = _nothing
    """Adds to the stations' areas, before anything is judged."""
    governs: str | None = None
    """`cycle_time` or `area`, if its faults take the place of the plain test of that limit."""
    faults: Callable[[Layout], Iterable[str]] = _nothing
    measure: Callable[[Layout], Measured] = lambda layout: Measured({}, {})

    details: Callable[[Layout], Mapping[str, Any]] | None = None
    """What JSON and the store hold beyond the Line's fields."""
    detail_types: Mapping[str, Any] = field(default_factory=dict)
    printed: Callable[[Layout], Mapping[str, Any]] = _nothing
    """What only JSON holds."""
    columns: Callable[[Layout], Iterable[Column]] = _nothing
    remarks: Callable[[Layout], Iterable[str]] = _nothing
    """Sentences below the table of stations."""
