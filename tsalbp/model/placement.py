"""A Placement: what a solver claims. Only the checker makes a Line of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Placement:
    assignment: Sequence[int]
    """The station of each task in file order, counted from 1."""
    stations: int | None = field(default=None, kw_only=True)
    """Needed only if the line ends in stations that hold no task and lend their space."""
    worker: Sequence[int] | None = field(default=None, kw_only=True)
    start: Sequence[int] | None = field(default=None, kw_only=True)
    """With several workers: each task's worker at its station, from 1, and its start in scaled time."""
