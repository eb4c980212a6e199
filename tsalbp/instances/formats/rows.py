"""What the formats of the benchmark sets have in common: numbered rows, sections and arcs."""

import re
from collections.abc import Iterable
from fractions import Fraction

from tsalbp.model.errors import InputError
from tsalbp.model.numbers import exact

Rows = list[tuple[int, str]]  # line number and text

ARC = re.compile(r"(-?\d{1,9})\s*(?:->|[,;\s])\s*(-?\d{1,9})", re.ASCII)


def rows_of(text: str) -> Rows:
    return [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


def number_of(line: int, text: str, what: str) -> Fraction:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise InputError(f'line {line}: {what} is "{text}", which may be thousands or decimals. Use a point or none.')
    return exact(text.replace(",", "."), f"line {line}: {what}")


def task_count(rows: Rows) -> int:
    if not rows or not re.fullmatch(r"\d{1,9}", rows[0][1], re.ASCII):
        raise InputError(f"{f'line {rows[0][0]}: ' if rows else ''}the number of tasks is missing.")
    return int(rows[0][1])


def arcs_of(rows: Rows, size: int) -> tuple[tuple[tuple[int, int], ...], bool]:
    """The arcs, and whether the end mark came. What follows that mark is a remark."""
    arcs: list[tuple[int, int]] = []
    for line, text in rows:
        if re.match(r"-1\s*(->|[,;\s])\s*-1", text):
            return tuple(arcs), True
        if not (match := ARC.fullmatch(text)):
            raise InputError(f'line {line}: "{text[:40]}" is not a pair of task numbers. Is the file cut short?')
        before, after = int(match[1]), int(match[2])
        if not (1 <= before <= size and 1 <= after <= size):
            raise InputError(f'line {line}: "{text}" names a task outside 1 to {size}.')
        arcs.append((before - 1, after - 1))
    return tuple(arcs), False


def numbered(size: int) -> tuple[str, ...]:
    return tuple(str(task) for task in range(1, size + 1))


def sections_of(rows: Iterable[tuple[int, str]], header: str) -> dict[str, Rows]:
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


def single_value(sections: dict[str, Rows], title: str) -> Fraction | None:
    return number_of(*sections[title][0], f"the {title}") if sections.get(title) else None


def expect_times(found: int, size: int) -> None:
    if found != size:
        advice = "Is the file cut short?" if found < size else "Correct the count."
        raise InputError(f"it announces {size} tasks but gives times for {found}. {advice}")
