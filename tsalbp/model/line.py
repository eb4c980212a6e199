"""A Placement is what a solver claims; a Line is what the checker measured of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from tsalbp.model.box import Box


@dataclass(frozen=True)
class Placement:
    assignment: Sequence[int]
    """The station of each task in file order, counted from 1."""
    stations: int | None = field(default=None, kw_only=True)
    """Needed only if the line ends in stations that hold no task and lend their space."""
    worker: Sequence[int] | None = field(default=None, kw_only=True)
    start: Sequence[int] | None = field(default=None, kw_only=True)
    """With several workers: each task's worker at its station, from 1, and its start in scaled time."""


@dataclass(frozen=True, kw_only=True)
class Line:
    """A checked line, in the user's units. What the problem does not have is None."""

    stations: int
    cycle_time: float
    area: float
    """The floor that each station needs; with space sharing, before any border moves."""
    assignment: tuple[int, ...] = field(repr=False)
    proven: bool = False
    """No better line exists for this point."""
    bounds: dict[str, float] = field(default_factory=dict, repr=False, compare=False)
    """Per objective, the least it could be while the others are no worse than here."""
    shared_space: float | None = None
    borrowed: tuple[float, ...] | None = field(default=None, repr=False)
    """What each station takes from the one before it; negative if it gives."""
    tool_units: int | None = None
    workers: int | None = None
    worker: tuple[int, ...] | None = field(default=None, repr=False)
    start: tuple[float, ...] | None = field(default=None, repr=False)
    r3: float | None = None
    """The share of (station, demand plan) pairs that are overloaded."""
    _point: Box = field(default=Box(), repr=False, compare=False)


def point(line: Line) -> Box:
    """The line's measures in scaled integers."""
    return line._point
