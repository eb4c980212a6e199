"""What is known about a problem: the lines found, and the boxes shown to hold no line.

Solvers only ever claim "this box is empty". Whether a point is proven, how far it may be from its bound, and
whether a front is complete all follow from those claims, here, in the same way for every solver.
"""

from bisect import bisect_left
from dataclasses import replace

from tsalbp.model.bounds import plainly_empty
from tsalbp.model.box import Box
from tsalbp.model.errors import SolverError, count
from tsalbp.model.front import Front
from tsalbp.model.line import Line, point
from tsalbp.model.numbers import unscale
from tsalbp.model.problem import Problem


class FalseProof(SolverError):
    """A solver called a box empty, and a checked line lies in it."""


class Knowledge:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.front = Front(problem)
        self._empty: list[Box] = []
        self._gaps = [box for box in [problem.scaled.limits] if not plainly_empty(problem, box)]
        self._unsplit: list[Box] = []

    def add(self, line: Line) -> bool:
        self._refuse_contradiction([line], self._empty)
        if improves := self.front.add(line):
            self._unsplit.append(point(line))
        return improves

    def rule_out(self, box: Box) -> None:
        self._refuse_contradiction(list(self.front), [box])
        if not any(box.within(other) for other in self._empty):
            self._empty = [*(other for other in self._empty if not other.within(box)), box]
            self._gaps = [gap for gap in self._gaps if not gap.within(box)]

    @staticmethod
    def _refuse_contradiction(lines: list[Line], empty: list[Box]) -> None:
        for line in lines:
            if any(point(line).within(box) for box in empty):
                raise FalseProof(
                    "it claims that no line is as good as one that exists, of "
                    f"{count(line.stations, 'station')}, cycle time {line.cycle_time} and area {line.area}"
                )

    def is_empty(self, box: Box) -> bool:
        return any(box.within(other) for other in self._empty) or plainly_empty(self.problem, box)

    def least(self, measure: str, box: Box) -> int:
        """The smallest value of a measure that is not ruled out within the box."""
        return bisect_left(range(box.of(measure) + 1), True, key=lambda v: not self.is_empty(box.but(measure, v)))

    def around(self, line: Line) -> Box:
        """The box of lines whose objectives are no worse than this one's."""
        return self.problem.scaled.limits._replace(**{name: point(line).of(name) for name in self.problem.minimize})

    def gaps(self) -> list[Box]:
        """The largest boxes in which a new point of the front could still lie (its local upper bounds)."""
        while self._unsplit:
            found, names = self._unsplit.pop(), self.problem.minimize
            split = {box.but(name, found.of(name) - 1) for box in self._gaps if found.within(box) for name in names}
            kept = [box for box in self._gaps if not found.within(box)]
            split = {box for box in split if not any(box != other and box.within(other) for other in (*kept, *split))}
            self._gaps = sorted([*kept, *(box for box in split if not self.is_empty(box))])
        return self._gaps

    def open_ties(self, line: Line) -> list[tuple[str, Box]]:
        """Each tie-break of this line that might be bettered, with the box in which that would happen."""
        box, ties = self.around(line), []
        for name in self.problem.tie_breaks:
            ties.append((name, box.but(name, point(line).of(name) - 1)))
            box = box.but(name, point(line).of(name))
        return [(name, better) for name, better in ties if not self.is_empty(better)]

    @property
    def complete(self) -> bool:
        return not self.gaps() and not any(map(self.open_ties, self.front))

    def judged(self, line: Line) -> Line:
        """The line with its bounds, and whether it is proven."""
        box, least = self.around(line), {}
        for name in (*self.problem.minimize, *self.problem.tie_breaks):
            box = box.but(name, point(line).of(name))
            least[name] = self.least(name, box)
        return replace(
            line,
            proven=all(value == point(line).of(name) for name, value in least.items()),
            bounds={name: unscale(value, self.problem.scaled.scales.of(name)) for name, value in least.items()},
        )
