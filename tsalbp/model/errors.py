"""The errors that bad input and faulty solvers raise, and the wording that their messages share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, option or study that cannot be used. The message names the cause and the way out."""


class SolverError(Exception):
    """A solver gave a line or a proof that does not stand."""


class InputWarning(UserWarning):
    """Something that was assumed or left out while reading."""


def require(holds: bool, message: str) -> None:
    if not holds:
        raise InputError(message)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that points to the nearest known word, else lists them if they are few."""
    by_lower = {name.lower(): name for name in known}
    if close := get_close_matches(word.lower(), by_lower, n=1):
        return f'Did you mean "{by_lower[close[0]]}"?'
    return f"Choose from: {', '.join(by_lower.values())}." if 0 < len(by_lower) <= 40 else "Check its spelling."


def quoted(name: str) -> str:
    return f'"{name}"'


def listed(items: Iterable[object], last_joint: str = "and") -> str:
    *first, last = map(str, items)
    return f"{', '.join(first)} {last_joint} {last}" if first else last


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
