"""Precedences as a table writes them, and from those to arcs between tasks."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from tsalbp.instances.tables.grid import quoted
from tsalbp.instances.tables.values import Names, require_no_date, require_sound
from tsalbp.model.errors import InputError, require, suggestion

Arc = tuple[int, int]
MAX_ERRORS = 50
_LONGEST_RUN = 200  # characters in which names are sought that stand without a mark between them
_MAX_SUGGESTIONS = 10  # each compares a name with every task's


class Faults:
    """The errors in a table's rows, gathered so that all are reported at once."""

    def __init__(self, noun: str = "row") -> None:
        self.noun = noun
        self._errors: list[tuple[int, str]] = []

    @property
    def are_few(self) -> bool:
        return len(self._errors) < _MAX_SUGGESTIONS

    def add(self, number: int, error: object) -> None:
        self._errors.append((number, str(error)))

    @contextmanager
    def at(self, number: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(number, error)

    def raise_any(self) -> None:
        if not self._errors:
            return
        errors = sorted(dict.fromkeys(self._errors), key=lambda error: error[0])
        lines = [f"{self.noun} {number}: {message}" for number, message in errors]
        if len(lines) > MAX_ERRORS:
            lines[MAX_ERRORS:] = [f"... and {len(lines) - MAX_ERRORS:,} more."]
        if len(lines) > 1:
            lines.insert(0, f"it has {len(errors):,} errors.")
        raise RowErrors("\n  ".join(lines), len({number for number, _ in errors}))


class RowErrors(InputError):
    def __init__(self, message: str, rows: int) -> None:
        super().__init__(message)
        self.rows = rows
        """How many rows are at fault."""


class Link(NamedTuple):
    """A cell that lists a task's predecessors or successors."""

    row: int
    task: int
    role: str
    cell: str


def arcs_of(links: Iterable[Link], names: Names, faults: Faults) -> list[Arc]:
    arcs = []
    for link in links:
        for other in _others(link, names, faults):
            arcs.append((other, link.task) if link.role == "predecessors" else (link.task, other))
    return arcs


def _others(link: Link, names: Names, faults: Faults) -> Iterator[int]:
    for name in names.listed(link.cell):
        try:
            yield _other(link, name, names, faults.are_few)
        except InputError as error:
            faults.add(link.row, error)


def _other(link: Link, name: str, names: Names, suggest: bool) -> int:
    other = names.place(name)
    if other is None:
        whose = f'the {link.role} of task "{names.names[link.task]}"'
        require_sound(link.cell, f"the cell with {whose}")
        require_no_date(link.cell, f"the cell with {whose}")
        hint = (how_to_list(name, names) or suggestion(name, names.names)) if suggest else ""
        raise InputError(f"{whose} name {quoted(name)}, which is no task. {hint}")
    require(other != link.task, f'task "{name}" is its own {link.role[:-1]}. Remove it there.')
    return other


def how_to_list(text: str, names: Names) -> str:
    """For several tasks written as one, such as BC or 2.3. To suggest the nearest of them would lose the others."""
    if len(text) > _LONGEST_RUN:
        return ""
    if len(ends := re.split(r" ?(?:[-\u2013~]|\.\.+| to ) ?", text)) == 2 and all(end in names for end in ends):
        return "If it means several tasks, name each one, with semicolons between them."
    parts = []
    while text := text.lstrip(" .:-_\\"):
        end = next((end for end in range(len(text), 0, -1) if text[:end] in names), 0)
        if not end:
            return ""
        parts.append(text[:end])
        text = text[end:]
    return f'If it means several tasks, write "{";".join(parts)}".' if len(set(parts)) == len(parts) > 1 else ""


def role_by_order(pairs: Iterable[Arc]) -> str | None:
    """What the second of each pair is to the first, if tasks are listed in an order in which they can be done."""
    are_later = {other > task for task, other in pairs}
    if len(are_later) != 1:
        return None
    return "successors" if True in are_later else "predecessors"
