"""The restrictions of our own instance file: `together`, `apart`, and a task's `stations` and `zone`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from tsalbp.model.errors import InputError, quoted, require, suggestion
from tsalbp.model.instance import MAX_TASKS, Instance
from tsalbp.model.numbers import exact
from tsalbp.model.rules.allowed import Allowed
from tsalbp.model.rules.apart import Apart
from tsalbp.model.rules.rule import Restriction
from tsalbp.model.rules.together import Together
from tsalbp.model.rules.zones import Zone

_GROUPS: dict[str, type[Together] | type[Apart]] = {"together": Together, "apart": Apart}
KEYS, TASK_KEYS = tuple(_GROUPS), ("stations", "zone")


def from_document(document: dict[str, Any], names: Sequence[str]) -> tuple[Restriction, ...]:
    position = {name: task for task, name in enumerate(names)}
    found: list[Restriction] = [
        kind(group) for key, kind in _GROUPS.items() for group in _groups(document.get(key), key, position)
    ]
    for task, (name, entry) in enumerate(zip(names, document["tasks"])):
        if entry.get("stations") is not None:
            found.append(Allowed(task, _stations(entry["stations"], name)))
        if (zone := entry.get("zone")) is not None:
            require(isinstance(zone, str | int | float), f"the zone of task {quoted(name)} must be one name.")
            found += [Zone(task, str(zone).strip())] * bool(str(zone).strip())
    return tuple(dict.fromkeys(found))


def to_document(instance: Instance) -> tuple[dict[str, Any], dict[int, dict[str, Any]]]:
    """The keys of the file, and those of each task that has any."""
    groups = {
        key: [[instance.tasks[task] for task in group.tasks] for group in instance.all_of(kind)]
        for key, kind in _GROUPS.items()
    }
    by_task: dict[int, dict[str, Any]] = defaultdict(dict)
    for allowed in instance.all_of(Allowed):
        by_task[allowed.task]["stations"] = list(allowed.stations)
    for zone in instance.all_of(Zone):
        by_task[zone.task]["zone"] = zone.name
    return {key: value for key, value in groups.items() if value}, by_task


def _groups(value: Any, key: str, position: dict[str, int]) -> Iterator[tuple[int, ...]]:
    groups = [] if value is None else value
    is_nested = isinstance(groups, list) and all(isinstance(group, list) for group in groups)
    require(is_nested, f'"{key}" must be a list of groups of tasks, like [[seal, glue], [weld, test]].')
    for group in groups:
        names = [str(name).strip() for name in group]
        for name in names:
            if name not in position:
                raise InputError(f'"{key}" has {quoted(name)}, which is not a task. {suggestion(name, position)}')
            require(names.count(name) == 1, f'a group in "{key}" has {quoted(name)} twice. Name each task once.')
        require(len(names) > 1, f'a group in "{key}" needs at least two tasks, not [{", ".join(names)}].')
        yield tuple(position[name] for name in names)


def _stations(value: Any, task: str) -> tuple[int, ...]:
    what = f"a station of task {quoted(task)}"
    numbers = [exact(each, what) for each in (value if isinstance(value, list) else [value])]
    require(bool(numbers), f'task {quoted(task)} has no station in "stations". Leave the key out to allow all.')
    for number in numbers:
        require(
            number.denominator == 1 and 1 <= number <= MAX_TASKS,
            f"{what} is {float(number):g}. They count 1, 2, 3, up to {MAX_TASKS:,}.",
        )
    return tuple(sorted(set(map(int, numbers))))
