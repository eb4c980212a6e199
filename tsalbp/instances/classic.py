"""The formats of the benchmark sets: Scholl's IN2, Otto's .alb and NTIGen."""

import re
import warnings
from collections.abc import Iterable
from fractions import Fraction

from tsalbp.model.errors import InputError, InputWarning
from tsalbp.model.instance import Instance, Plan
from tsalbp.model.numbers import exact

Rows = list[tuple[int, str]]  # line number and text

_ARC = re.compile(r"(-?\d{1,9})\s*(?:->|[,;\s])\s*(-?\d{1,9})", re.ASCII)
_NTIGEN_PLANS = ("1", "2", "3", "6", "9", "12", "18")
_ALB_KNOWN = {"number of tasks", "cycle time", "order strength", "task times", "precedence relations", "end"}
# Sections of other balancing problems: a line that ignored them would be wrong for its file.
_ALB_BINDING = re.compile(r"direction|incompatib|linked|setup|sequence dep|sector|excluded|fixed|zoning|side|model")


def _rows(text: str) -> Rows:
    return [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


def _number(line: int, text: str, what: str) -> Fraction:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise InputError(f'line {line}: {what} is "{text}", which may be thousands or decimals. Use a point or none.')
    return exact(text.replace(",", "."), f"line {line}: {what}")


def _size(rows: Rows) -> int:
    if not rows or not re.fullmatch(r"\d{1,9}", rows[0][1], re.ASCII):
        raise InputError(f"{f'line {rows[0][0]}: ' if rows else ''}the number of tasks is missing.")
    return int(rows[0][1])


def _arcs(rows: Rows, size: int) -> tuple[tuple[tuple[int, int], ...], bool]:
    """The arcs, and whether the end mark came. What follows that mark is a remark."""
    arcs: list[tuple[int, int]] = []
    for line, text in rows:
        if re.match(r"-1\s*(->|[,;\s])\s*-1", text):
            return tuple(arcs), True
        if not (match := _ARC.fullmatch(text)):
            raise InputError(f'line {line}: "{text[:40]}" is not a pair of task numbers. Is the file cut short?')
        before, after = int(match[1]), int(match[2])
        if not (1 <= before <= size and 1 <= after <= size):
            raise InputError(f'line {line}: "{text}" names a task outside 1 to {size}.')
        arcs.append((before - 1, after - 1))
    return tuple(arcs), False


def _numbered(size: int) -> tuple[str, ...]:
    return tuple(str(task) for task in range(1, size + 1))


def _sections(rows: Iterable[tuple[int, str]], header: str) -> dict[str, Rows]:
    sections: dict[str, Rows] = {}
    current: Rows = []
    for line, text in rows:
        if match := re.fullmatch(header, text):
            title = match[1].strip().lower()
            if title in sections:
                raise InputError(f'line {line}: the section "{title}" comes twice.')
            current = sections[title] = []
        else:
            current.append((line, text))
    return sections


def _single(sections: dict[str, Rows], title: str) -> Fraction | None:
    return _number(*sections[title][0], f"the {title}") if sections.get(title) else None


def _expect(found: int, size: int) -> None:
    if found != size:
        advice = "Is the file cut short?" if found < size else "Correct the count."
        raise InputError(f"it announces {size} tasks but gives times for {found}. {advice}")


def read_in2(text: str, name: str, *, needs_end: bool = True) -> Instance:
    rows = _rows(text)
    size = _size(rows)
    timed = [row for row in rows[1 : size + 1] if not _ARC.fullmatch(row[1])]
    _expect(len(timed), size)
    times = tuple(_number(line, value, "the time") for line, value in timed)
    arcs, ended = _arcs(rows[size + 1 :], size)
    if not ended:
        if needs_end:
            raise InputError('the end mark "-1,-1" is missing, so the file may be cut short. If it is whole, add it.')
        note = f'{name}: no end mark "-1,-1"; assumed that the file is whole, and that {size} is its number of tasks.'
        warnings.warn(note, InputWarning, stacklevel=2)
    return Instance(name, _numbered(size), times, arcs)


def read_alb(text: str, name: str, *, ignore_sections: bool = False) -> Instance:
    sections = _sections(_rows(text), r"<([^<>]*)>")
    if "end" not in sections:
        raise InputError("the closing <end> is missing, so the file may be cut short. If it is whole, add it.")
    for title in (title for title in sections if title not in _ALB_KNOWN):
        if _ALB_BINDING.search(title) and sections[title] and not ignore_sections:
            raise InputError(
                f"the section <{title}> changes the problem in a way that tsalbp does not model. "
                "Pass --ignore-sections to balance the line without it."
            )
        warnings.warn(f"{name}: the section <{title}> is ignored.", InputWarning, stacklevel=2)
    size = _size(sections.get("number of tasks", []))
    times: dict[int, Fraction] = {}
    for line, row in sections.get("task times", []):
        match = re.fullmatch(r"(\d{1,9})[\s:]+(\S+)", row, re.ASCII)
        if not match or not 1 <= int(match[1]) <= size or int(match[1]) in times:
            raise InputError(f'line {line}: "{row[:40]}" is not a new task number from 1 to {size} and its time.')
        times[int(match[1])] = _number(line, match[2], "the time")
    _expect(len(times), size)
    arcs, _ = _arcs(sections.get("precedence relations", []), size)
    ordered = tuple(times[task] for task in sorted(times))
    return Instance(name, _numbered(size), ordered, arcs, cycle_time=_single(sections, "cycle time"))


def read_ntigen(text: str, name: str) -> Instance:
    sections = _sections(_rows(text), r"@(.*)")
    size = _size(sections.get("notasks", []))
    plans = int(_single(sections, "noscenarios") or 1)
    _expect(len(sections.get("data", [])), size)
    table = []
    for line, row in sections.get("data", []):
        table.append([_number(line, cell, "a value") for cell in row.split()])
        if len(table[-1]) != plans + 1:
            raise InputError(f"line {line}: expected {plans} times and an area, but found {len(table[-1])} values.")
    arcs, ended = _arcs(sections.get("precs", []), size)
    if not ended or not table:
        raise InputError('the end mark "-1 -> -1" or the tasks are missing. Is the file cut short?')
    times, *others, areas = zip(*table)
    names = _NTIGEN_PLANS if plans == len(_NTIGEN_PLANS) else _numbered(plans)
    judged = tuple(map(Plan, names[1:], others))
    return Instance(name, _numbered(size), times, arcs, areas, cycle_time=_single(sections, "cycletime"), plans=judged)
