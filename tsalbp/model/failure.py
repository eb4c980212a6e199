"""Why a run failed, as it is stored: one row that says it, and under that a traceback of the user's code."""

import re
from collections.abc import Hashable

_TERMINAL_CODE = re.compile(r"\x1b\[[0-?]*[ -/]*[@-~]")


def colourless(text: str) -> str:
    """Without colour codes, and with no control character but the ends of rows."""
    return "".join(sign if sign.isprintable() or sign == "\n" else " " for sign in _TERMINAL_CODE.sub("", text))


def headline(failure: str) -> str:
    return failure.partition("\n")[0]


def traceback_of(failure: str) -> str:
    return failure.partition("\n")[2]


def cause(failure: str) -> Hashable:
    """Equal for errors of one type at one place, though their messages may hold values that vary with the seed."""
    places = re.findall(r'File ".*", line \d+', failure)
    return (failure.partition(":")[0], *places) if places else failure


class Tracebacks:
    """Gives each traceback out once, however many runs failed with it."""

    def __init__(self) -> None:
        self._seen: set[Hashable] = set()

    def if_new(self, failure: str) -> str:
        if not traceback_of(failure) or cause(failure) in self._seen:
            return ""
        self._seen.add(cause(failure))
        return traceback_of(failure)
