"""A Front: one line for each non-dominated vector of a problem's objectives."""

from collections.abc import Iterator
from operator import le

from tsalbp.model.line import Line, point
from tsalbp.model.problem import Problem


class Front:
    def __init__(self, problem: Problem) -> None:
        self._objectives, self._tie_breaks = problem.minimize, problem.tie_breaks
        self._lines: dict[tuple[int, ...], Line] = {}

    def add(self, line: Line, *, wins_ties: bool = False) -> bool:
        """Keep the line if it is an improvement. Of equal lines the first stays, unless this one `wins_ties`."""
        vector = tuple(map(point(line).of, self._objectives))
        if twin := self._lines.get(vector):
            if self._ties(twin) < self._ties(line) or (self._ties(twin) == self._ties(line) and not wins_ties):
                return False
        elif any(all(map(le, other, vector)) for other in self._lines):
            return False
        self._lines = {other: kept for other, kept in self._lines.items() if not all(map(le, vector, other))}
        self._lines[vector] = line
        return True

    def _ties(self, line: Line) -> tuple[int, ...]:
        return tuple(map(point(line).of, self._tie_breaks))

    def __iter__(self) -> Iterator[Line]:
        return (self._lines[vector] for vector in sorted(self._lines))

    def __len__(self) -> int:
        return len(self._lines)
