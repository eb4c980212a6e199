"""What the check tells of a solver."""

from typing import NamedTuple


class Breach(NamedTuple):
    rule: str
    """A few words. Each rule is reported once, for the first problem that shows it."""
    evidence: str
    remedy: str = ""
    traceback: str = ""


class Trying(NamedTuple):
    """The problem that is taken up next."""

    problem: str


class Note(NamedTuple):
    text: str


class Refusal(NamedTuple):
    """Nothing could be checked: the name or a parameter is wrong."""

    message: str


Finding = Breach | Trying | Note | Refusal
