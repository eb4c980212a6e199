"""Scholl's IN2 files."""

import warnings

from tsalbp.instances.formats.rows import (
    ARC,
    arcs_of,
    expect_times,
    number_of,
    numbered,
    rows_of,
    task_count,
)
from tsalbp.model.errors import InputError, InputWarning
from tsalbp.model.instance import Instance


def read_in2(text: str, name: str, *, needs_end: bool = True) -> Instance:
    rows = rows_of(text)
    size = task_count(rows)
    timed = [row for row in rows[1 : size + 1] if not ARC.fullmatch(row[1])]
    expect_times(len(timed), size)
    times = tuple(number_of(line, value, "the time") for line, value in timed)
    arcs, ended = arcs_of(rows[size + 1 :], size)
    if not ended:
        if needs_end:
            raise InputError('the end mark "-1,-1" is missing, so the file may be cut short. If it is whole, add it.')
        note = f'{name}: no end mark "-1,-1"; assumed that the file is whole, and that {size} is its number of tasks.'
        warnings.warn(note, InputWarning, stacklevel=2)
    return Instance(name, numbered(size), times, arcs)
