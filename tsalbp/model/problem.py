"""A Problem: an instance, the limits that are given and the measures that are minimised."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from tsalbp.model.box import Box
from tsalbp.model.errors import InputError, suggestion
from tsalbp.model.instance import Instance
from tsalbp.model.line import Line
from tsalbp.model.native import native
from tsalbp.model.numbers import Number, exact, plain, written
from tsalbp.model.restrictions import Restrictions
from tsalbp.model.rules import RULES
from tsalbp.model.rules.moves import stations_by_name
from tsalbp.model.rules.rule import Rule
from tsalbp.model.scaled import Scaled, scale
from tsalbp.model.terms import Terms

_MINIMISABLE = {"stations", "cycle_time", "area", *(name for rule in RULES for name in rule.objectives)}
OBJECTIVES = tuple(name for name in Box._fields if name in _MINIMISABLE)
_LISTED_IF_SET = ("from_line", "max_moves", "smooth")  # so that problems without them keep their stored form


@dataclass(frozen=True, init=False)
class Problem(Terms):
    """What is asked of an instance.

    A limit left out is taken from the instance, unless that measure is named in `minimize`. By default,
    whatever has data and no limit is minimised; ``minimize=[]`` asks only whether a line exists.

    `from_line` is today's line: a file, a Line, or a dict of tasks and stations. Its number of stations is the limit
    where the cycle time or the area is minimised, and the stations are neither minimised nor given.
    """

    def __init__(
        self,
        instance: Instance,
        *,
        cycle_time: Number | None = None,
        area: Number | None = None,
        stations: int | None = None,
        minimize: str | Iterable[str] | None = None,
        space_limit: Number | None = None,
        squared_sharing: bool = False,
        max_workers: int | None = None,
        robust: bool = False,
        from_line: str | os.PathLike[str] | Line | Mapping[str, int] | None = None,
        max_moves: int | None = None,
        smooth: bool | None = None,
    ) -> None:
        cycle_time, area, stations, space_limit = native((cycle_time, area, stations, space_limit))
        chosen = None if minimize is None else _objectives(minimize)
        if cycle_time is None and "cycle_time" not in (chosen or ()):
            cycle_time = instance.cycle_time
        if area is None and "area" not in (chosen or ()) and instance.has_areas:
            area = instance.area
        if space_limit is None and instance.has_areas:
            space_limit = instance.space_limit
        workers = _count(instance.max_workers if max_workers is None else max_workers, "the most workers per station")
        if chosen is None:
            free = (stations is None, cycle_time is None, area is None and instance.has_areas, (workers or 1) > 1)
            chosen = tuple(name for name, is_free in zip(OBJECTIVES, free) if is_free)
        vars(self).update(
            instance=instance,
            cycle_time=_positive(cycle_time, "the cycle time"),
            area=_positive(area, "the area"),
            stations=_count(stations, "the number of stations"),
            minimize=chosen,
            space_limit=None if space_limit is None else exact(space_limit, "the space limit"),
            squared_sharing=bool(squared_sharing),
            max_workers=workers or 1,
            robust=bool(robust),
            from_line=None if from_line is None else _today(from_line, instance),
            max_moves=0 if native(max_moves) == 0 else _count(native(max_moves), "the most moves"),
            smooth=None if smooth is None else bool(smooth),
        )
        if self.from_line and stations is None and "stations" not in chosen and {"cycle_time", "area"} & {*chosen}:
            vars(self)["stations"] = self.stations_today
        self._refuse_contradictions()

    def _refuse_contradictions(self) -> None:
        if self.cycle_time is None and "cycle_time" not in self.minimize:
            name = self.instance.name
            raise InputError(f"{name} has no cycle time. Give one (--cycle-time, or NAME@60), or minimise it.")
        if (self.area is not None or "area" in self.minimize) and not self.instance.has_areas:
            raise InputError(self.lacks_areas)
        for objection in (objection for rule in RULES for objection in rule.objections(self)):
            raise InputError(objection)

    def __getstate__(self) -> dict[str, Any]:
        # Rules are functions, which the other side has for itself.
        return {name: value for name, value in vars(self).items() if name != "rules"}

    @cached_property
    def scaled(self) -> Scaled:
        """The same in integers, which is what solvers work on."""
        return scale(self)

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The optional rules that apply."""
        return tuple(rule for rule in RULES if rule.applies(self))

    @cached_property
    def restrictions(self) -> Restrictions | None:
        """Where tasks may go; None if anywhere."""
        placings = [rule.placing(self) for rule in self.rules if rule.placing]
        return Restrictions(self.instance.precedence, self.scaled, placings) if placings else None

    @property
    def features(self) -> frozenset[str]:
        """What this problem has beyond the plain one, for a solver to accept or refuse."""
        present = {"a station limit": self.stations is not None, "an area limit": self.area is not None}
        present |= {name: holds(self) for rule in self.rules for name, holds in rule.features.items()}
        return frozenset(name for name, there in present.items() if there)

    @cached_property
    def tie_breaks(self) -> tuple[str, ...]:
        """What decides, in turn, between lines with equal objectives."""
        if not self.minimize:
            return ()
        return tuple(name for rule in self.rules for name in rule.tie_breaks(self))

    def arguments(self) -> dict[str, Any]:
        """The keyword arguments that make this problem again, as JSON values."""
        values = {name: getattr(self, name) for name in self.__dataclass_fields__ if name != "instance"}
        values |= {"minimize": list(self.minimize), "from_line": self.from_line and dict(self.from_line)}
        values = {name: value for name, value in values.items() if value is not None or name not in _LISTED_IF_SET}
        return {name: written(value) if isinstance(value, Fraction) else value for name, value in values.items()}

    def __str__(self) -> str:
        goal = " and ".join(name.replace("_", " ") for name in self.minimize)
        limits = {"cycle time": self.cycle_time, "area": self.area}
        limits |= {name: value for rule in self.rules for name, value in rule.limits(self).items()}
        given = [f"{name} {plain(value):.10g}" for name, value in limits.items() if value is not None]
        given += [f"at most {self.stations} stations"] * (self.stations is not None)
        given += [words for rule in self.rules for words in rule.wording(self)]
        return (f"minimise {goal}" if goal else "find any line") + (f", given {', '.join(given)}" if given else "")


def restated(problem: Problem, **changes: Any) -> Problem:
    """With other terms, exactly as given: nothing is taken from the instance, and nothing is validated."""
    other = object.__new__(Problem)
    vars(other).update({name: getattr(problem, name) for name in problem.__dataclass_fields__} | changes)
    return other


def _today(line: object, instance: Instance) -> tuple[tuple[str, int], ...]:
    if isinstance(line, str | os.PathLike):
        from tsalbp.lines.today import read_today  # the one import that points up, so that users can name a file

        line = read_today(os.fspath(line), instance)
    return stations_by_name(line, instance)


def _objectives(minimize: str | Iterable[str]) -> tuple[str, ...]:
    words = minimize.split(",") if isinstance(minimize, str) else minimize
    names = {str(word).strip().lower().replace("-", "_") for word in words} - {"none", ""}
    if unknown := sorted(names - set(OBJECTIVES)):
        raise InputError(f'"{unknown[0]}" cannot be minimised. {suggestion(unknown[0], (*OBJECTIVES, "none"))}')
    return tuple(name for name in OBJECTIVES if name in names)


def _positive(value: Number | None, what: str) -> Fraction | None:
    number = None if value is None else exact(value, what)
    if number == 0:
        raise InputError(f"{what} must be more than 0.")
    return number


def _count(value: int | None, what: str) -> int | None:
    number = _positive(value, what)
    if number is not None and number.denominator != 1:
        raise InputError(f"{what} must be a whole number, not {value}.")
    return None if number is None else int(number)
