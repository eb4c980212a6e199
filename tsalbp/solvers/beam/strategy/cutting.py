"""A bin-packing bound per state. During a proof, the packing program is solved for the tasks that a state has left.

Where that rules the state out, its weights are kept as a cut, which rules out like states at little cost. Cuts hold
for any number of stations, so later attempts and questions start with them.
"""

import numpy as np

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.bounds.packing import CLOSE_ENOUGH, PackingProgram
from tsalbp.solvers.beam.bounds.station import StationBounds
from tsalbp.solvers.beam.kernel.row import CUT_BLOCK, PLACED, STATION
from tsalbp.solvers.beam.kernel.state import Attempt, Memory, Tasks

MAX_CUTS = 8 * CUT_BLOCK
MAX_SLACK = 2.0  # stations between the program for all tasks and the question. With more, it rules out no state
MAX_COST = 300_000  # work of the program for all tasks. One that is slower costs more than the states that it saves
MEMORY = 0.9  # of the rate of success, per program
GRACE = 5  # uses that a new cut is credited with, so that it gets time to show its worth
RAREST = 10  # times its own work go by between two programs while they fail


def cuts_for(bounds: StationBounds, tasks: Tasks, *, growing: bool) -> Array:
    """The kept cuts, in the kernel's layout."""
    blocks = (MAX_CUTS if growing else len(bounds.cuts) + CUT_BLOCK - 1) // CUT_BLOCK
    cuts = np.zeros((blocks * CUT_BLOCK, tasks.size), np.int32)
    cuts[: len(bounds.cuts)] = bounds.cuts[:, tasks.file_index]
    return np.ascontiguousarray(cuts.reshape(blocks, CUT_BLOCK, tasks.size).transpose(0, 2, 1))


def is_worthwhile(bounds: StationBounds, stations: int) -> bool:
    is_cheap = bounds.duals is not None and bounds.packing_work < MAX_COST
    return is_cheap and stations - bounds.in_stations < MAX_SLACK


class Cutter:
    """Adds cuts to one attempt."""

    def __init__(self, bounds: StationBounds, tasks: Tasks, attempt: Attempt, memory: Memory) -> None:
        self._bounds, self._order, self._attempt, self._memory = bounds, tasks.file_index, attempt, memory
        self._program: PackingProgram = bounds.new_program()
        self._success, self._ages = 1.0, np.zeros(MAX_CUTS, np.int64)
        self.pause = 0
        """The work that the search should do before the next program."""

    def try_state(self) -> None:
        """On the state that is to be expanded next."""
        cursor, program = self._memory.cursor[0], self._program
        row, left = self._memory.rows[cursor["level"] & 1, cursor["next"]], self._attempt.stations - cursor["level"]
        to_place = np.empty(len(self._order), np.bool_)
        to_place[self._order] = ~np.unpackbits(
            row[PLACED:].view(np.uint8), count=len(to_place), bitorder="little"
        ).view(np.bool_)
        assert self._bounds.duals is not None
        program.begin(to_place, self._bounds.duals)
        work = 0
        while not program.is_solved and program.upper > left + 2 * CLOSE_ENOUGH and work < MAX_COST:
            work += program.round()
        weights = program.best.weights * STATION // program.best.capacity
        if has_cut := int(weights[to_place].sum()) > left * STATION:
            self._add(weights)
        cursor["work"] += work
        self._success = MEMORY * self._success + (1 - MEMORY) * has_cut
        self.pause = int(work * min(RAREST, (1 - self._success) / (self._success + 1e-9)))

    def _add(self, weights: Array) -> None:
        """In the place of the cut that has been of least use, if there is no room."""
        cursor, uses = self._memory.cursor[0], self._attempt.cut_uses
        self._ages += 1
        place = int(cursor["cuts"]) if cursor["cuts"] < MAX_CUTS else int(np.argmin((uses + GRACE) / self._ages))
        cursor["cuts"] = max(cursor["cuts"], place + 1)
        self._attempt.cuts[place // CUT_BLOCK, :, place % CUT_BLOCK] = weights[self._order]
        uses[place] = self._ages[place] = 0

    def hand_back(self) -> None:
        """The most useful first, as a state is tested block by block."""
        count = int(self._memory.cursor[0]["cuts"])
        cuts = self._attempt.cuts.transpose(0, 2, 1).reshape(MAX_CUTS, -1)[:count, np.argsort(self._order)]
        self._bounds.cuts = cuts[np.argsort(-self._attempt.cut_uses[:count], kind="stable")]
