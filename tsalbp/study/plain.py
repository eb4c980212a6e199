"""A study that a program hands over as a dict, in the plain values that a YAML file would hold."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from tsalbp.model.errors import InputError


def plain_copy(value: Any, key: str = "") -> Any:
    """`key` is where the value stands, for messages."""
    if isinstance(value, np.floating):
        return float(str(value))  # as it prints: a float32's 0.1 is not 0.10000000149
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and not value.ndim):
        return plain_copy(value.item(), key)
    if value is None or type(value) in (bool, int, float, str):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {plain_copy(name, key): plain_copy(part, f"{key}.{name}".lstrip(".")) for name, part in value.items()}
    if isinstance(value, list | tuple | range | np.ndarray):
        return [plain_copy(part, key) for part in value]
    hint = 'Name a class as "file.py:Class".' if isinstance(value, type) else "Give numbers, text, lists and dicts."
    raise InputError(f"{key} is a {type(value).__name__}, which a study cannot store. {hint}")
