"""Mistakes in how a user's class declares its parameters, which Python passes over in silence."""

import inspect
from collections.abc import Iterator
from dataclasses import fields

from tsalbp.solvers.contract import Solver

DECORATOR = "@dataclass(frozen=True, kw_only=True)"


def ignored_defaults(kind: type[Solver]) -> Iterator[str]:
    """A subclass that assigns to an inherited parameter without making it a field keeps its parent's default."""
    for field in fields(kind):
        owner = next((each for each in kind.__mro__ if field.name in vars(each)), None)
        if owner and not (_is_decorated(owner) and field.name in inspect.get_annotations(owner)):
            value = vars(owner)[field.name]
            if field.init and isinstance(value, int | float | str | tuple) and value != field.default:
                yield (
                    f"{owner.__name__} sets {field.name} = {value!r}, which has no effect on the inherited default. "
                    f"Write `{field.name}: {type(value).__name__} = {value!r}`, and put {DECORATOR} above the class."
                )


def unsettable_parameters(kind: type[Solver]) -> Iterator[str]:
    known = {*(field.name for field in fields(kind)), *dir(Solver)}
    for owner in (each for each in kind.__mro__ if issubclass(each, Solver) and not _is_decorated(each)):
        names = [name for name, hint in inspect.get_annotations(owner).items() if "ClassVar" not in str(hint)]
        if "__init__" in vars(owner):
            names += list(inspect.signature(owner.__init__).parameters)[1:]
        if lost := [name for name in dict.fromkeys(names) if name not in known]:
            yield (
                f"{owner.__name__} is not a dataclass, so no study and no --set can set {', '.join(lost)}. "
                f"Put {DECORATOR} above the class, and write each parameter as a field with a type."
            )


def _is_decorated(kind: type) -> bool:
    return "__dataclass_fields__" in vars(kind)
