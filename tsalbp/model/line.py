"""A Line: what the checker measured of a placement."""

from dataclasses import dataclass, field
from types import NoneType
from typing import Any, get_args, get_type_hints

from tsalbp.model.box import Box
from tsalbp.model.rules import RuleMeasures


@dataclass(frozen=True, kw_only=True)
class _Measures:
    stations: int
    cycle_time: float
    area: float
    """The floor that each station needs, before any border moves."""
    assignment: tuple[int, ...] = field(repr=False)
    proven: bool = False
    """No better line exists for this point."""
    bounds: dict[str, float] = field(default_factory=dict, repr=False, compare=False)
    """Per objective, the least it could be while the others are no worse than here."""


@dataclass(frozen=True, kw_only=True)
class Line(RuleMeasures, _Measures):
    """A checked line, in the user's units. The measures of rules that its problem does not have are None."""

    _point: Box = field(default=Box(), repr=False, compare=False)


FIELDS: dict[str, Any] = {
    name: get_args(kind)[0] if NoneType in get_args(kind) else kind
    for name, kind in get_type_hints(Line).items()
    if not name.startswith("_")
}
"""The type of each."""
MEASURES = tuple(dict.fromkeys([*Box._fields, *(name for name, kind in FIELDS.items() if kind in (int, float))]))
"""The fields that are single numbers."""


def point(line: Line) -> Box:
    """The line's measures in scaled integers."""
    return line._point
