"""Otto's .alb files."""

import re
import warnings
from fractions import Fraction

from tsalbp.instances.formats.rows import (
    arcs_of,
    expect_times,
    number_of,
    numbered,
    rows_of,
    sections_of,
    single_value,
    task_count,
)
from tsalbp.model.errors import InputError, InputWarning
from tsalbp.model.instance import Instance

_ALB_KNOWN = {"number of tasks", "cycle time", "order strength", "task times", "precedence relations", "end"}
# Sections of other balancing problems: a line that ignored them would be wrong for its file.
_ALB_BINDING = re.compile(r"direction|incompatib|linked|setup|sequence dep|sector|excluded|fixed|zoning|side|model")


def read_alb(text: str, name: str, *, ignore_sections: bool = False) -> Instance:
    sections = sections_of(rows_of(text), r"<([^<>]*)>")
    if "end" not in sections:
        raise InputError("the closing <end> is missing, so the file may be cut short. If it is whole, add it.")
    for title in (title for title in sections if title not in _ALB_KNOWN):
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
    return Instance(name, numbered(size), ordered, arcs, cycle_time=single_value(sections, "cycle time"))
