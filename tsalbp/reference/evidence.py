"""The lines and bounds gathered for each kept problem, and the test that they all agree."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from tsalbp.model.box import Box
from tsalbp.model.checker import InvalidLine, check
from tsalbp.model.errors import InputError, count, require
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.line import Line, point
from tsalbp.model.numbers import unscale
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.reference.kept import FIELDS
from tsalbp.reference.known import tabled


def tasks_of(problem: Problem) -> Hashable:
    """Equal for problems that have the same tasks in the same units, whatever they are called."""
    instance = problem.instance
    return instance.times, instance.areas, frozenset(instance.arcs), problem.scaled.scales, problem.scaled.time_rows


def content_of(problem: Problem) -> Hashable:
    return tasks_of(problem), problem.features, repr(problem.arguments())


class Evidence:
    def __init__(self, name: str, problem: Problem) -> None:
        self.name, self.problem = name, problem
        self.title = f"{name} ({' and '.join(problem.minimize)})"
        self.lines: list[Line] = []
        self.reached: dict[Box, str] = {}
        self.empty: dict[Box, str] = {}
        """The points that lines reach and the boxes that hold none, each with who first said so."""

    def add(self, front: Sequence[Mapping[str, Any]], source: str, *, bounds: bool, complete: bool = False) -> None:
        """Lines as they are stored. A `complete` front claims that no other point exists."""
        own = Knowledge(self.problem)
        for stored in front:
            own.add(line := self._checked(stored, source))
            self.lines.append(line)
            self.reached.setdefault(point(line), source)
            for measure in self.problem.minimize if bounds else ():
                if least := (stored["bounds"] or {}).get(measure):
                    scaled = round(least * self.problem.scaled.scales.of(measure))
                    self.empty.setdefault(own.around(line).but(measure, scaled - 1), source)
        for gap in own.gaps() if bounds and complete else ():
            self.empty.setdefault(gap, source)

    def _checked(self, stored: Mapping[str, Any], source: str) -> Line:
        try:
            line = check(self.problem, Placement(stored["assignment"]))
        except InvalidLine as error:
            raise InputError(f"{self.title}: the checker refuses a line of {source}: {error}.") from None
        require(
            (line.stations, line.area) == (stored["stations"], stored["area"]),
            f"{self.title}: {source} gives a line {stored['stations']} stations and area {stored['area']:.10g}, "
            f"but it has {line.stations} and {line.area:.10g}.",
        )
        return line

    def best(self, family: Sequence["Evidence"]) -> list[dict[str, Any]]:
        """The front as it is kept, from all that is known of its tasks. Of equal lines its own first one stays."""
        knowledge = Knowledge(self.problem)
        for evidence in (self, *family):
            for line in evidence.lines:
                if point(line).within(self.problem.scaled.limits):
                    knowledge.add(line)
            for box in evidence.empty:
                knowledge.rule_out(box)
        lines = [knowledge.judged(check(self.problem, Placement(line.assignment))) for line in knowledge.front]
        return [{field: getattr(line, field) for field in FIELDS} for line in lines]


def pooled(gathered: Iterable[Evidence]) -> dict[Evidence, list[dict[str, Any]]]:
    """Each problem's best front. A line also meets looser limits than its own, and a bound holds under tighter ones,
    so problems on the same tasks share both."""
    families = defaultdict(list)
    for evidence in gathered:
        families[tasks_of(evidence.problem)].append(evidence)
    for family in families.values():
        _refuse_contradictions(family)
    return {evidence: evidence.best(family) for family in families.values() for evidence in family}


def _refuse_contradictions(family: Sequence[Evidence]) -> None:
    reached: dict[Box, str] = {}
    empty: dict[Box, str] = {}
    for evidence in family:
        tables_reach, tables_exclude = tabled(evidence.name)
        for claims, more in (reached, tables_reach | evidence.reached), (empty, tables_exclude | evidence.empty):
            claims.update({box: f"{source}, for {evidence.title}," for box, source in more.items()})
    problem = family[0].problem
    for box, found in product(empty, reached):
        if found.within(box):
            raise InputError(
                f"{empty[box]} rules out any line within {_in_words(box, problem)}. But {reached[found]} has one of "
                f"{_in_words(found, problem)}. Find out which is wrong; if it is a run, leave its folder out."
            )


def _in_words(box: Box, problem: Problem) -> str:
    words = [count(box.stations, "station")] * box.restricts("stations")
    for name in filter(box.restricts, ("cycle_time", "area")):
        words.append(f"{name.replace('_', ' ')} {unscale(box.of(name), problem.scaled.scales.of(name)):.10g}")
    return ", ".join(words)
