"""A Problem: an instance, the limits that are given and the measures that are minimised."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from tsalbp.model.errors import InputError, suggestion
from tsalbp.model.instance import Instance
from tsalbp.model.numbers import Number, exact, plain, written
from tsalbp.model.scaled import Scaled, scale

OBJECTIVES = ("stations", "cycle_time", "area", "workers", "r3")
FEATURES = frozenset(
    {"space sharing", "squared sharing", "tools", "several workers", "robustness", "a station limit", "an area limit"}
)


@dataclass(frozen=True, init=False)
class Problem:
    """What is asked of an instance.

    A limit left out is taken from the instance, unless that measure is named in `minimize`. By default,
    whatever has data and no limit is minimised; ``minimize=[]`` asks only whether a line exists.
    """

    instance: Instance
    cycle_time: Fraction | None
    area: Fraction | None
    stations: int | None
    minimize: tuple[str, ...]
    space_limit: Fraction | None
    """How far neighbours may move their common border."""
    squared_sharing: bool
    """Shared space is the sum of squares of the borders' moves, not their sum."""
    max_workers: int
    robust: bool
    """No demand plan may overload a station."""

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
    ) -> None:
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
            squared_sharing=squared_sharing,
            max_workers=workers or 1,
            robust=robust,
        )
        self._refuse_contradictions()

    def _refuse_contradictions(self) -> None:
        name = self.instance.name
        area_counts = self.area is not None or "area" in self.minimize
        if self.cycle_time is None and "cycle_time" not in self.minimize:
            raise InputError(f"{name} has no cycle time. Give one (--cycle-time, or NAME@60), or minimise it.")
        if (area_counts or self.space_limit) and not self.instance.has_areas:
            raise InputError(f"{name} has no areas to limit, share or minimise. Add them, or use --areas reversed.")
        if self.space_limit and not area_counts:
            raise InputError("a space limit needs an area to share. Give --area, or minimise the area.")
        if (self.robust or "r3" in self.minimize) and not self.instance.plans:
            raise InputError(f"{name} has no demand plans to be robust against. Add plans, or drop that option.")
        if "r3" in self.minimize and "cycle_time" in self.minimize:
            raise InputError("R3 is measured against a given cycle time, so the two cannot both be minimised.")
        if "r3" in self.minimize and self.space_limit:
            raise InputError("R3 cannot be minimised with space sharing, as empty stations dilute it. Use --robust.")
        if "workers" in self.minimize and self.max_workers == 1:
            raise InputError("workers can be minimised only with several per station. Add --max-workers 2.")
        if (self.robust or "r3" in self.minimize) and self.max_workers > 1:
            raise InputError("demand plans are defined for one worker per station. Drop --max-workers.")

    @cached_property
    def scaled(self) -> Scaled:
        """The same in integers, which is what solvers work on."""
        return scale(self)

    @property
    def features(self) -> frozenset[str]:
        """What this problem has beyond the plain one, for a solver to accept or refuse."""
        present = {
            "space sharing": bool(self.space_limit),
            "squared sharing": bool(self.space_limit) and self.squared_sharing,
            "tools": bool(self.instance.needs),
            "several workers": self.max_workers > 1,
            "robustness": self.robust,
            "a station limit": self.stations is not None,
            "an area limit": self.area is not None,
        }
        return frozenset(name for name, there in present.items() if there)

    @property
    def tie_breaks(self) -> tuple[str, ...]:
        """What decides, in turn, between lines with equal objectives."""
        if not self.minimize:
            return ()
        return ("shared_space",) * bool(self.space_limit) + ("tool_units",) * bool(self.instance.needs)

    def arguments(self) -> dict[str, Any]:
        """The keyword arguments that make this problem again, as JSON values."""
        values = {name: getattr(self, name) for name in self.__dataclass_fields__ if name != "instance"}
        values["minimize"] = list(self.minimize)
        return {name: written(value) if isinstance(value, Fraction) else value for name, value in values.items()}

    def __str__(self) -> str:
        goal = " and ".join(name.replace("_", " ") for name in self.minimize)
        limits = {"cycle time": self.cycle_time, "area": self.area, "space limit": self.space_limit}
        given = [f"{name} {plain(value):.10g}" for name, value in limits.items() if value is not None]
        given += [f"at most {self.stations} stations"] * (self.stations is not None)
        given += [f"up to {self.max_workers} workers per station"] * (self.max_workers > 1)
        given += ["no overload under any plan"] * self.robust
        return (f"minimise {goal}" if goal else "find any line") + (f", given {', '.join(given)}" if given else "")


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
