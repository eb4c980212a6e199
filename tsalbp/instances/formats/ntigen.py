"""NTIGen's files, with a time per demand plan."""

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
from tsalbp.model.errors import InputError
from tsalbp.model.instance import Instance, Plan

_NTIGEN_PLANS = ("1", "2", "3", "6", "9", "12", "18")


def read_ntigen(text: str, name: str) -> Instance:
    sections = sections_of(rows_of(text), r"@(.*)")
    size = task_count(sections.get("notasks", []))
    plans = int(single_value(sections, "noscenarios") or 1)
    expect_times(len(sections.get("data", [])), size)
    table = []
    for line, row in sections.get("data", []):
        table.append([number_of(line, cell, "a value") for cell in row.split()])
        if len(table[-1]) != plans + 1:
            raise InputError(f"line {line}: expected {plans} times and an area, but found {len(table[-1])} values.")
    arcs, ended = arcs_of(sections.get("precs", []), size)
    if not ended or not table:
        raise InputError('the end mark "-1 -> -1" or the tasks are missing. Is the file cut short?')
    times, *others, areas = zip(*table)
    names = _NTIGEN_PLANS if plans == len(_NTIGEN_PLANS) else numbered(plans)
    judged = tuple(map(Plan, names[1:], others))
    return Instance(
        name, numbered(size), times, arcs, areas, cycle_time=single_value(sections, "cycletime"), plans=judged
    )
