"""A column that only says yes or no: whether each task must stay at today's station."""

from collections.abc import Iterable

from tsalbp.instances.tables.headers import words_of
from tsalbp.instances.tables.values import is_blank, key_of

YES = {"x", "y", "yes", "true", "fixed", "ja", "si", "sí", "sim", "oui", "✓", "✔"}
NO = {"n", "no", "false", "nein", "non", "não"}
BITS = {"1", "0"}
_HEADERS = ("fixed", "pinned", "locked", "fest", "fijo", "fija", "fixe")


def keys_of(cells: Iterable[str]) -> set[str]:
    return {key_of(cell) for cell in cells if not is_blank(cell)}


def is_pin_column(header: str, cells: Iterable[str]) -> bool:
    """A bare "Fixed" may as well hold a time or a cost, so its cells must be marks."""
    keys = keys_of(cells)
    return words_of(header) in _HEADERS and bool(keys & (YES | {"1"})) and keys <= YES | NO | BITS
