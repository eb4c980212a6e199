"""NumPy's numbers and arrays as Python's own, which never overflow, hash by value and can be written as JSON."""

from typing import Any


def native(value: Any) -> Any:
    """An array becomes a list, also inside lists, tuples and dicts. Anything else stays as it is."""
    if type(value) in (list, tuple):
        return type(value)(map(native, value))
    if type(value) is dict:
        return {native(key): native(item) for key, item in value.items()}
    if isinstance(value, type) or not (hasattr(value, "dtype") and hasattr(value, "tolist")):
        return value
    if value.dtype.kind == "f" and value.dtype.itemsize < 8:
        # Through its digits, or a float32 of 0.1 would become 0.10000000149.
        value = value.astype(str).astype(float)
    return value.tolist()


def as_int(value: Any) -> Any:
    """An int for any kind of whole number, 3.0 included. Anything else is left for the caller to refuse."""
    if type(value) is int:
        return value
    value = native(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value
