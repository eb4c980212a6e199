"""Slips in a user's subclass that Python lets pass, and after which the built-in colony would run in its name."""

import inspect
import re
from dataclasses import MISSING, fields
from typing import Any

from tsalbp.model.errors import InputError, require

HOOKS = {
    "heuristic_information": (("graph", "rng"), r"eta|heuristics?(_info\w*|_values?)?"),
    "local_search": (("state", "ant", "line"), r"local_?search(es)?"),
    "update_pheromone": (("state",), r"update|update_?pheromones?|pheromones?_?update"),
}
"""Each method that a subclass may replace: its arguments, and the names that are likely meant for it."""


def built_in(kind: type) -> Any:
    """The colony of ours that a class is, or derives from."""
    return next(base for base in kind.__mro__ if base.__module__.startswith(f"{__package__}."))


def replaces(kind: type, hook: str) -> bool:
    return getattr(kind, hook) is not getattr(built_in(kind), hook)


def refuse_slips(solver: Any) -> None:
    kind = type(solver)
    for hook, (arguments, near) in HOOKS.items():
        wanted = f"{hook}(self, {', '.join(arguments)})"
        if replaces(kind, hook):
            try:
                inspect.signature(getattr(solver, hook)).bind(*arguments)
            except TypeError:
                raise InputError(f"{kind.__name__}.{hook} must be a method {wanted}.") from None
            continue
        for name in (name for name in dir(kind) if re.fullmatch(near, name, re.IGNORECASE) and name != hook):
            require(not callable(getattr(kind, name)), f"{kind.__name__}.{name} is never called. Name it {wanted}.")
    for field in fields(solver):
        written = getattr(kind, field.name, field.default)
        require(
            field.default is MISSING or written is field.default or inspect.isdatadescriptor(written),
            f"{kind.__name__}.{field.name} has no effect, since {field.name} is a parameter. To change its default, "
            f"write it with a type ({field.name}: TYPE = VALUE) in a class under @dataclass(frozen=True).",
        )
