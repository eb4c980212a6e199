"""Filling a dataclass of settings from what a user wrote, with a clear message for each mistake."""

import math
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from tsalbp.model.errors import InputError, suggestion
from tsalbp.model.native import native

T = TypeVar("T")

_WORDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text", NoneType: "null"}


@cache
def setting_types(kind: type) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {field.name: hints[field.name] for field in fields(kind) if field.init}


def build(kind: type[T], values: object, where: str = "") -> T:
    """An instance of the dataclass `kind`. `where` is the dotted key of the values, for messages."""
    prefix = f"{where}." if where else ""
    if not isinstance(values, Mapping):
        raise InputError(f"{where or 'it'} must hold keys with values, not {values!r}.")
    types = setting_types(kind)  # type: ignore[arg-type]
    for key in values:
        if key not in types:
            hint = suggestion(str(key), types) if types else "It has no settings."
            raise InputError(f'there is no setting "{prefix}{key}". {hint}')
    for field in fields(kind):  # type: ignore[arg-type]
        if field.init and field.default is field.default_factory is MISSING and field.name not in values:
            raise InputError(f'the setting "{prefix}{field.name}" is missing.')
    converted = {key: _convert(types[key], value, prefix + key) for key, value in values.items()}
    try:
        return kind(**converted)
    except ValueError as error:
        raise InputError(f"{where}: {error}" if where else str(error)) from None


def _convert(kind: Any, value: Any, key: str) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if not any(hasattr(get_origin(each) or each, "__array__") for each in (kind, *parts)):
        value = native(value)
    if origin in (Union, UnionType):
        kind = next((part for part in parts if _fits(part, value)), kind)
        origin, parts = get_origin(kind), get_args(kind)
    if not _fits(kind, value):
        raise InputError(f"{key} must be {_describe(kind)}, not {value!r}.")
    if is_dataclass(kind):
        return build(kind, value, key)  # type: ignore[arg-type]
    if origin in (list, tuple):
        return origin(_convert(parts[0], item, f"each of {key}") for item in value)
    if origin is dict:
        return {str(name): _convert(parts[1], item, f"{key}.{name}") for name, item in value.items()}
    return kind(value) if kind in (int, float) else value


def _fits(kind: Any, value: Any) -> bool:
    origin = get_origin(kind)
    if origin is Literal:
        return value in get_args(kind)
    if origin in (list, tuple):
        return isinstance(value, list | tuple)
    if origin is dict or is_dataclass(kind):
        return isinstance(value, Mapping)
    if kind in (int, float):
        number = isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 2**63
        return number and (kind is float or value == math.floor(value))
    return isinstance(value, kind) if kind in _WORDS else origin not in (Union, UnionType)


def _describe(kind: Any) -> str:
    origin = get_origin(kind)
    if origin is Literal:
        return "one of " + ", ".join(map(str, get_args(kind)))
    if origin in (Union, UnionType):
        return " or ".join(_describe(part) for part in get_args(kind) if part is not NoneType)
    return _WORDS.get(kind, "a list in [brackets]" if origin in (list, tuple) else "keys with values")
