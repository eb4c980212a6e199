"""Keeping some of an entry's instances: a filter on their features, and a seeded sample."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from math import ceil, inf
from typing import Any

from tsalbp.model.errors import InputError, require, suggestion
from tsalbp.model.identity import digest
from tsalbp.model.instance import Instance
from tsalbp.model.problem import Problem


def _tasks_per_station(problem: Problem) -> float | None:
    times = problem.instance.times
    stations = max(1, ceil(sum(times) / problem.cycle_time)) if problem.cycle_time else problem.stations
    return len(times) / stations if stations else None


OF_INSTANCE: dict[str, Callable[[Instance], Any]] = {
    "tasks": lambda instance: len(instance.tasks),
    "arcs": lambda instance: len(instance.arcs),
    "order_strength": lambda instance: instance.precedence.order_strength,
    "time_variability": lambda instance: instance.time_variability,
    "longest_time": lambda instance: max(instance.times),
    "total_time": lambda instance: sum(instance.times),
}
OF_PROBLEM: dict[str, Callable[[Problem], Any]] = {
    "cycle_time": lambda problem: problem.cycle_time,
    "tasks_per_station": _tasks_per_station,
}


class Selection:
    """The `where`, `sample` and `seed` of the entry called `name`."""

    def __init__(self, name: str, where: object = None, sample: Any = None, seed: Any = None) -> None:
        self._about = f'instances: "{name}"'
        if not isinstance(where, Mapping | None):
            raise InputError(f"{self._about}: where must hold features, such as {{tasks: [50, 100]}}, not {where!r}.")
        self._ranges = {feature: self._range(feature, given) for feature, given in (where or {}).items()}
        counts = sample is None or (type(sample) is int and sample >= 1)
        require(counts, f"{self._about}: sample must be a whole number, at least 1, not {sample!r}.")
        require(seed is None or type(seed) is int, f"{self._about}: seed must be a whole number, not {seed!r}.")
        require(seed is None or sample is not None, f"{self._about}: seed is that of a sample. Add sample, or drop it.")
        self.sample: int | None = sample
        self._seed = 1 if seed is None else seed
        self._seen: dict[str, list[float]] = defaultdict(list)

    def _range(self, feature: str, given: Any) -> tuple[float, float]:
        known = [*OF_INSTANCE, *OF_PROBLEM]
        require(feature in known, f'{self._about}: there is no feature "{feature}". {suggestion(str(feature), known)}')
        ends = list(given) if isinstance(given, list | tuple) else [given, given]
        require(
            len(ends) == 2 and given is not None and all(end is None or type(end) in (int, float) for end in ends),
            f"{self._about}: where.{feature} must be a number or [low, high], null for an open end, not {given!r}.",
        )
        low, high = -inf if ends[0] is None else ends[0], inf if ends[1] is None else ends[1]
        require(low <= high, f"{self._about}: where.{feature} is {given!r}. Put the low end first.")
        return low, high

    def admits(self, subject: Instance | Problem) -> bool:
        """By those features that are the subject's own."""
        features: Mapping[str, Callable[..., Any]] = OF_INSTANCE if isinstance(subject, Instance) else OF_PROBLEM
        admitted = True
        for feature, (low, high) in self._ranges.items():
            if feature in features:
                value = features[feature](subject)
                require(value is not None, f"it has no {feature} for `where` to test. Give it a cycle time.")
                self._seen[feature].append(float(value))
                admitted &= low <= float(value) <= high
        return admitted

    def lot(self, name: str) -> str:
        """The lowest lots are drawn. A hash depends neither on the order of the names nor on Python's version."""
        return digest(self._seed, name.lower())

    def refuse_shortfall(self, kept: int, offered: int) -> None:
        if not kept:
            spans = [f"{name} runs from {min(seen):.4g} to {max(seen):.4g}" for name, seen in self._seen.items()]
            raise InputError(f"{self._about}: none of its {offered:,} instances passes `where`: {', '.join(spans)}.")
        if self.sample and kept < self.sample:
            what = f"only {kept:,} of its {offered:,} pass `where`" if kept < offered else f"it has only {kept:,}"
            raise InputError(f"{self._about}: a sample of {self.sample:,} is asked for, but {what}. Lower sample.")

    def refuse_too_few(self, offered: int) -> None:
        """Before anything is read or downloaded."""
        self.refuse_shortfall(offered, offered)
