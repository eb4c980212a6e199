"""A stage's sweep: which setting each key means, and the grid of their values."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod
from typing import Any, NamedTuple

from tsalbp.model.errors import InputError, suggestion
from tsalbp.store.schema import PLAN, RUNS
from tsalbp.study.study import MAX_RUNS

# A swept column sits beside these in the store and in the analysis, so a key of the same name takes a prefix.
_TAKEN = {*RUNS.names, *PLAN.names, "cell", "case", "contender", "pair", "timed", "value", "baseline", "against"}
_TAKEN |= {"hypervolume", "epsilon", "coverage", "reached", "runs", "proven", "without_line"}


class Axis(NamedTuple):
    section: str
    """`problem`, `generator`, `tools`, `algorithm` (every one that has the key), or `algorithm.NAME`."""
    key: str
    values: tuple[Any, ...]

    @property
    def column(self) -> str:
        kind = self.section.partition(".")[0]
        return f"{kind}_{self.key}" if self.key in _TAKEN else self.key


def _flattened(sweep: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in sweep.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def swept_values(sweep: Mapping[str, Any], column: str) -> list[Any]:
    """The values that a sweep lists for a column, under any spelling of its key."""
    keys = (column, column.partition("_")[2] if column.partition("_")[2] in _TAKEN else column)
    listed = (values for name, values in _flattened(sweep) if name.rpartition(".")[2] in keys)
    return [value for values in listed if isinstance(values, list) for value in values]


def axes(sweep: Mapping[str, Any], settings: Mapping[str, Sequence[str]]) -> list[Axis]:
    """`settings` lists the keys of each section. A key needs its section only where two have it."""
    full = {f"{section}.{key}": (section, key) for section, keys in settings.items() for key in keys}
    found: dict[tuple[str, str], Axis] = {}
    for name, values in _flattened(sweep):
        meanings = [name] if name in full else [key for key in full if key.partition(".")[2] == name]
        meanings = meanings or [key for key in [f"algorithm.{name}"] if key in full]
        if not meanings:
            raise InputError(f'sweep: there is no setting "{name}" in this study. {suggestion(name, full)}')
        if len(meanings) > 1:
            raise InputError(f'sweep: "{name}" could be {" or ".join(meanings)}. Write the one that you mean.')
        if values is None:
            found.pop(full[meanings[0]], None)
        elif isinstance(values, list) and values:
            distinct = tuple(value for index, value in enumerate(values) if value not in values[:index])
            found[full[meanings[0]]] = Axis(*full[meanings[0]], distinct)
        else:
            raise InputError(f"sweep.{name} must be a list of values, such as [1, 2], not {values!r}.")
    if prod(len(axis.values) for axis in found.values()) > MAX_RUNS:
        raise InputError(f"the sweep has more than {MAX_RUNS:,} combinations. Use fewer values.")
    return list(found.values())


def grid(chosen: Sequence[Axis]) -> Iterator[list[tuple[Axis, Any]]]:
    return (list(zip(chosen, values)) for values in product(*(axis.values for axis in chosen)))


def columns(point: Sequence[tuple[Axis, Any]]) -> dict[str, Any]:
    return {axis.column: ",".join(map(str, value)) if isinstance(value, list) else value for axis, value in point}
