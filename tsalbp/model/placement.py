"""A Placement: what a solver claims. Only the checker makes a Line of it."""

from collections.abc import Iterator, MutableSequence, Sequence
from dataclasses import dataclass, field

from tsalbp.model.native import as_int


@dataclass(frozen=True)
class Placement:
    assignment: Sequence[int]
    """The station of each task in file order, counted from 1."""
    stations: int | None = field(default=None, kw_only=True)
    """Needed only if the line ends in stations that hold no task and lend their space."""
    worker: Sequence[int] | None = field(default=None, kw_only=True)
    start: Sequence[int] | None = field(default=None, kw_only=True)
    """With several workers: each task's worker at its station, from 1, and its start in scaled time."""

    def __post_init__(self) -> None:
        # Copies, since a solver may go on to build its next line in the same array.
        for name, values in vars(self).items():
            if hasattr(values, "tolist"):
                vars(self)[name] = values.tolist()
            elif isinstance(values, MutableSequence | Iterator):
                vars(self)[name] = list(values)
        vars(self)["stations"] = as_int(self.stations)
