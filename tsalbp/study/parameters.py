"""A solver's parameters as a run's id and record state them.

A user's class may turn what the study gave it into any object. Where such an object cannot speak for itself, the
study's own words stand in for it, and a default needs none, since the code is hashed.
"""

import json
import re
from dataclasses import MISSING, fields, is_dataclass
from typing import Any

from tsalbp.solvers.contract import Solver


def changed_parameters(solver: Solver, given: dict[str, Any]) -> str:
    """Defaults are left out, so that a parameter added in a later release does not rename the runs."""
    changed: dict[str, Any] = {}
    for field in (field for field in fields(solver) if field.init):
        value = getattr(solver, field.name)
        if _repr_misleads(value):
            changed |= {field.name: given[field.name]} if field.name in given else {}
        elif value != (field.default if field.default_factory is MISSING else field.default_factory()):
            changed[field.name] = value
    return json.dumps(changed, default=repr, sort_keys=True)


def recorded_parameters(solver: Solver, given: dict[str, Any]) -> dict[str, Any]:
    """Values from which the same solver can be built again."""
    values = {field.name: getattr(solver, field.name) for field in fields(solver) if field.init}
    return {
        name: value if _is_json(value) else given[name]
        for name, value in values.items()
        if name in given or _is_json(value)
    }


def _is_json(value: object) -> bool:
    try:
        json.dumps(value)
    except (TypeError, ValueError):
        return False
    return True


def _repr_misleads(value: Any) -> bool:
    """Whether two values could print alike, or one value differently in another process."""
    if isinstance(value, str):
        return False
    if isinstance(value, dict):
        return not _is_json(dict.fromkeys(value)) or any(map(_repr_misleads, value.values()))
    if isinstance(value, list | tuple):
        return any(map(_repr_misleads, value))
    if isinstance(value, set | frozenset):  # the order of strings changes from process to process
        return len(value) > 1 and not all(isinstance(member, int | float) for member in value)
    if is_dataclass(value) and not isinstance(value, type):
        parts = [(field, getattr(value, field.name)) for field in fields(value) if field.init]
        shown = all(field.compare and f"{field.name}={part!r}" in repr(value) for field, part in parts)
        return not shown or any(_repr_misleads(part) for _, part in parts)
    # An array prints rounded and cut short. Most other objects print their address, or the name of our copy.
    return bool(getattr(value, "ndim", 0) or re.search(" at 0x|user_code_", repr(value)))
