"""Testing a state against the cuts: weights that the packing program found for other states."""

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.kernel.row import CUT_BLOCK, PLACED, STATION
from tsalbp.solvers.beam.kernel.state import Attempt, Memory
from tsalbp.solvers.kernels.jit import flat, lowest, subroutine

TASKS_PER_STEP = 12


@subroutine
def is_cut_off(attempt: Attempt, memory: Memory, row: Array) -> bool:
    """Whether by some cut the state's remaining tasks outweigh the stations left."""
    cursor, sums = memory.cursor[0], flat(memory.cut_sums)
    room = (attempt.stations - cursor["level"]) * STATION
    for block in range((cursor["cuts"] + CUT_BLOCK - 1) // CUT_BLOCK):
        for cut in range(CUT_BLOCK):
            sums[cut] = 0
        tasks = 0
        for word in range(len(row) - PLACED):
            unplaced = ~row[PLACED + word]
            while unplaced:
                weights, unplaced = flat(attempt.cuts[block, 64 * word + lowest(unplaced)]), unplaced & (unplaced - 1)
                for cut in range(CUT_BLOCK):
                    sums[cut] += weights[cut]
                tasks += 1
        cursor["work"] += 1 + tasks // TASKS_PER_STEP
        for cut in range(CUT_BLOCK):
            if sums[cut] > room:
                attempt.cut_uses[block * CUT_BLOCK + cut] += 1
                return True
    return False
