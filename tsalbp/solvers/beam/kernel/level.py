"""The level being filled: its states are bounded, remembered so that none comes twice, and cut to the width."""

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.kernel.row import AREA, BOUNDS, KEY, OTHER_BOUNDS, PARENT, PLACED, REMAINING, RESERVE, TIME
from tsalbp.solvers.beam.kernel.state import Attempt, Memory, Tasks
from tsalbp.solvers.kernels.jit import flat, inlined, lowest, short_loop, subroutine
from tsalbp.solvers.kernels.selection import kth_highest

ROW_WORK, NARROWING_WORK = 4, 3  # the work charged for writing a state, and per state of a level that is narrowed


@inlined
def copy_row(source: Array, target: Array) -> None:
    for i in range(len(source)):
        short_loop()
        flat(target)[i] = flat(source)[i]


@inlined
def can_finish(attempt: Attempt, row: Array, stations: int) -> bool:
    """The bound test of every state: whether what remains could fit into so many stations."""
    idle = flat(attempt.idle[stations])
    fits = flat(row)[REMAINING + AREA] <= stations * attempt.area + flat(row)[RESERVE] - idle[AREA]
    fits &= flat(row)[REMAINING + TIME] <= stations * flat(attempt.capacities)[TIME] - idle[TIME]
    for bound in range(OTHER_BOUNDS, BOUNDS):
        fits &= flat(row)[REMAINING + bound] <= stations * flat(attempt.capacities)[bound]
    return fits


@inlined
def slot_of(memory: Memory, rows: Array, row: Array) -> int:
    """Where the table has this set, or would put it. An entry is a stamp and a state; an old stamp means free."""
    cursor, table = memory.cursor[0], flat(memory.table)
    slot = row[KEY] & cursor["mask"]
    while table[slot] >> 32 == cursor["stamp"]:
        other = flat(rows[table[slot] & 0xFFFFFFFF])
        if other[KEY] == row[KEY]:
            same = True
            for word in range(PLACED, len(row)):
                short_loop()
                same &= other[word] == flat(row)[word]
            if same:
                break
        slot = (slot + 1) & cursor["mask"]
    return slot


@subroutine
def narrow(attempt: Attempt, memory: Memory) -> None:
    """Keep the best states, as many as the width. From now on a state must beat the worst of them."""
    cursor = memory.cursor[0]
    rows, scores = memory.rows[~cursor["level"] & 1], memory.scores[~cursor["level"] & 1]
    filled = cursor["filled"]
    if filled <= attempt.width:
        return
    for state in range(filled):
        memory.scratch[state] = scores[state]
    cutoff = kth_highest(memory.scratch[:filled], attempt.width - 1)
    ties, kept = attempt.width, 0  # states that only equal the cutoff get the places that the better ones leave
    for state in range(filled):
        ties -= scores[state] > cutoff
    cursor["stamp"] += 1
    for state in range(filled):
        if scores[state] > cutoff or (scores[state] == cutoff and ties > 0):
            ties -= scores[state] == cutoff
            copy_row(rows[state], rows[kept])
            scores[kept] = scores[state]
            memory.table[slot_of(memory, rows, rows[kept])] = cursor["stamp"] << 32 | kept
            kept += 1
    cursor["filled"], cursor["cutoff"], cursor["cut"] = kept, cutoff, 1
    cursor["work"] += NARROWING_WORK * filled


@subroutine
def make_child(tasks: Tasks, attempt: Attempt, memory: Memory, load: int, reserve: int) -> bool:
    """Write the state that follows the present one by this load. False if a bound rules it out."""
    cursor, child = memory.cursor[0], flat(memory.child)
    copy_row(memory.rows[cursor["level"] & 1, cursor["next"]], memory.child)
    child[PARENT], child[RESERVE] = cursor["base"] + cursor["next"], reserve
    while load:
        task, load = memory.candidates[lowest(load)]["task"], load & (load - 1)
        child[KEY] ^= flat(tasks.keys)[task]
        child[PLACED + (task >> 6)] |= 1 << (task & 63)
        for bound in range(BOUNDS):
            child[REMAINING + bound] -= flat(attempt.weights)[task * BOUNDS + bound]
    cursor["work"] += ROW_WORK
    return can_finish(attempt, memory.child, attempt.stations - cursor["level"] - 1)


@subroutine
def remember(attempt: Attempt, memory: Memory, score: float) -> None:
    """Add the child to the level. Of two states with one set, that with the larger reserve dominates."""
    cursor = memory.cursor[0]
    rows, scores = memory.rows[~cursor["level"] & 1], memory.scores[~cursor["level"] & 1]
    slot, state = slot_of(memory, rows, memory.child), cursor["filled"]
    if memory.table[slot] >> 32 == cursor["stamp"]:
        state = memory.table[slot] & 0xFFFFFFFF
        if (memory.child[RESERVE], score) <= (rows[state, RESERVE], scores[state]):
            return
    else:
        memory.table[slot] = cursor["stamp"] << 32 | state
        cursor["filled"] += 1
    copy_row(memory.child, rows[state])
    scores[state] = score
    cursor["work"] += ROW_WORK
    if cursor["filled"] >= 2 * attempt.width:  # a selection per `width` new states costs each of them a constant
        narrow(attempt, memory)
