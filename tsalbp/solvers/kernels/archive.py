"""The non-dominated (stations, area) pairs found so far, each with its line."""

from typing import NamedTuple

import numpy as np

from tsalbp.model.numbers import UNLIMITED
from tsalbp.model.placement import Placement
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.kernels.jit import inlined, kernel


class Archive(NamedTuple):
    area: Array
    """Per number of stations, the least area found with that many or fewer."""
    lines: Array
    """Per number of stations, each task's station, from 0."""
    unreported: Array


def new_archive(size: int) -> Archive:
    return Archive(np.full(size + 1, UNLIMITED), np.empty((size + 1, size), np.int16), np.zeros(size + 1, np.bool_))


@inlined
def holds(archive: Archive, stations: int) -> bool:
    return archive.area[stations] < archive.area[stations - 1]


@kernel
def offer(archive: Archive, stations: int, area: int, line: Array) -> bool:
    if area >= archive.area[stations]:
        return False
    for more in range(stations, len(archive.area)):
        archive.area[more] = min(archive.area[more], area)
    for task in range(len(line)):
        archive.lines[stations, task] = line[task]
    archive.unreported[stations] = True
    return True


def drain(archive: Archive) -> list[Placement]:
    """The members that came in since the last call."""
    fresh = np.flatnonzero(archive.unreported[1:] & (archive.area[1:] < archive.area[:-1])) + 1
    archive.unreported[:] = False
    return [Placement((archive.lines[stations] + 1).tolist()) for stations in fresh]
