"""Otto's .alb files."""

import re
import warnings
from fractions import Fraction

from tsalbp.instances.formats.rows import (
    Rows,
    arcs_of,
    expect_times,
    number_of,
    numbered,
    rows_of,
    sections_of,
    single_value,
    task_count,
)
from tsalbp.model.errors import InputError, InputWarning, count, require
from tsalbp.model.instance import Instance
from tsalbp.model.rules.apart import Apart
from tsalbp.model.rules.together import Together

_ALB_KNOWN = {"number of tasks", "cycle time", "order strength", "task times", "precedence relations", "end"}
_RESTRICTIONS: dict[str, type[Together] | type[Apart]] = {"linked tasks": Together, "incompatible tasks": Apart}
# Sections of other balancing problems: a line that ignored them would be wrong for its file.
_ALB_BINDING = re.compile(r"direction|incompatib|linked|setup|sequence dep|sector|excluded|fixed|zoning|side|model")


def read_alb(text: str, name: str, *, ignore_sections: bool = False) -> Instance:
    sections = sections_of(rows_of(text), r"<([^<>]*)>")
    if "end" not in sections:
        raise InputError("the closing <end> is missing, so the file may be cut short. If it is whole, add it.")
    restricting = {} if ignore_sections else {title: sections[title] for title in _RESTRICTIONS if title in sections}
    for title in (title for title in sections if title not in _ALB_KNOWN and title not in restricting):
        if _ALB_BINDING.search(title) and sections[title] and not ignore_sections:
            raise InputError(
                f"the section <{title}> changes the problem in a way that tsalbp does not model. "
                "Pass --ignore-sections to balance the line without it."
            )
        warnings.warn(f"{name}: the section <{title}> is ignored.", InputWarning, stacklevel=2)
    size = task_count(sections.get("number of tasks", []))
    times: dict[int, Fraction] = {}
    for line, row in sections.get("task times", []):
        match = re.fullmatch(r"(\d{1,9})[\s:]+(\S+)", row, re.ASCII)
        if not match or not 1 <= int(match[1]) <= size or int(match[1]) in times:
            raise InputError(f'line {line}: "{row[:40]}" is not a new task number from 1 to {size} and its time.')
        times[int(match[1])] = number_of(line, match[2], "the time")
    expect_times(len(times), size)
    arcs, _ = arcs_of(sections.get("precedence relations", []), size)
    ordered = tuple(times[task] for task in sorted(times))
    restrictions: list[Together | Apart] = []
    for title, rows in restricting.items():
        if pairs := _pairs(rows, size):
            restrictions += map(_RESTRICTIONS[title], pairs)
            note = f"{name}: read {count(len(pairs), 'pair')} from <{title}> (--ignore-sections leaves them out)."
            warnings.warn(note, InputWarning, stacklevel=2)
    cycle_time = single_value(sections, "cycle time")
    return Instance(name, numbered(size), ordered, arcs, cycle_time=cycle_time, rule_data=tuple(restrictions))


def _pairs(rows: Rows, size: int) -> list[tuple[int, int]]:
    pairs = []
    for line, text in rows:
        arcs, is_end = arcs_of([(line, text)], size)
        if is_end:
            break
        first, second = sorted(arcs[0])
        require(first != second, f'line {line}: "{text}" pairs a task with itself. Name the other one.')
        pairs.append((first, second))
    return list(dict.fromkeys(pairs))
