"""What an entry of `instances` offers, before any file is read."""

from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path, PurePath
from typing import Any, NamedTuple

import yaml

from tsalbp import locations
from tsalbp.instances.loading import split_name
from tsalbp.model.errors import require
from tsalbp.study.names import Named, expand
from tsalbp.study.selection import Selection

_SECTIONS = ("problem", "generator", "tools")


class Entry(NamedTuple):
    """One instance, with one value for each of its own settings."""

    label: str
    name: str
    settings: dict[str, Any]


Offer = dict[tuple[str, str], list[Entry]]
"""What a sample draws from: by short name and label, an instance under each value that its entry lists."""


def instance_sets() -> dict[str, Path]:
    return locations.shipped_files("conf", "instances")


def offer_of(entry: Any, home: Path) -> tuple[Offer, Selection]:
    own = dict(entry) if isinstance(entry, Mapping) else {"name": entry}
    names = own.pop("name", None)
    names = names if isinstance(names, list) else [names]
    named = bool(names) and all(isinstance(name, str) for name in names)
    require(named, f"instances: {entry!r} is neither a name nor has a name.")
    selection = Selection(", ".join(names), **{key: own.pop(key, None) for key in ("where", "sample", "seed")})
    offer: Offer = {}
    for name in names:
        if name in instance_sets() and not Path(name).is_file():
            for member in _members(name, home):
                _refuse_overruled(own, member.name, member.settings, f"the set {name}")
                offer[PurePath(member.label).name, member.label] = [member._replace(settings=own | member.settings)]
            continue
        for each in expand(name, home):
            _refuse_overruled(own, each.name, {}, each.label)
            is_alone = len(names) == 1 and each.label == name
            labelled = {} if is_alone or "label" not in own else {"label": f"{own['label']}/{each.short}"}
            offer[each.short, each.label] = list(_entries(each, own | labelled))
    return offer, selection


def _refuse_overruled(own: dict[str, Any], name: str, fixed: dict[str, Any], whose: str) -> None:
    """An entry's setting would have no effect where the instance's name, or its set, has another."""
    if (cycle_time := split_name(name)[1]) is not None:
        fixed = fixed | {"cycle_time": cycle_time}
    for key in sorted(own.keys() & fixed.keys()):
        require(
            str(own[key]) == str(fixed[key]),
            f"instances: {whose} has its own {key}, so the entry's would have no effect. Drop one of the two.",
        )


def _members(name: str, home: Path) -> Iterator[Entry]:
    for entry in yaml.safe_load(instance_sets()[name].read_text("utf-8")):
        for entries in offer_of(entry, home)[0].values():
            yield from entries


def _entries(named: Named, own: dict[str, Any]) -> Iterator[Entry]:
    """A list among the settings gives one per value."""
    name = named.label
    lists = {key: value for key, value in own.items() if isinstance(value, list) and key != "minimize"}
    for key, listed in lists.items():
        require(bool(listed), f"instances: {key} of {name} is an empty list. Give it a value, or drop it.")
    for section in _SECTIONS:
        require(isinstance(own.get(section) or {}, Mapping), f"instances: {section} of {name} must hold keys.")
    for values in product(*lists.values()):
        settings = own | dict(zip(lists, values))
        shown = {key: value for key, value in settings.items() if key not in _SECTIONS and key != "label"}
        label = name + (f"@{shown.pop('cycle_time')}" if "cycle_time" in shown and "@" not in name else "")
        label = settings.pop("label", " ".join([label, *(f"{key}={value}" for key, value in shown.items())]))
        yield Entry(str(label), named.name, settings)
