"""The level being filled: its states are bounded, remembered so that none comes twice, and cut to the width."""

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.kernel.state import BOUNDS, CARRY, KEY, PARENT, PLACED, REMAINING, Attempt, Memory, Tasks
from tsalbp.solvers.kernels.jit import flat, inlined, lowest, short_loop, subroutine


@inlined
def copy_row(source: Array, target: Array) -> None:
    for i in range(len(source)):
        short_loop()
        flat(target)[i] = flat(source)[i]


@inlined
def can_finish(attempt: Attempt, row: Array, stations: int) -> bool:
    """Whether what remains could fit into so many stations."""
    fits = flat(row)[REMAINING + 1] <= stations * attempt.area + flat(row)[CARRY]
    for bound in range(BOUNDS):
        fits &= bound == 1 or flat(row)[REMAINING + bound] <= stations * flat(attempt.capacities)[bound]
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
def kth_highest(values: Array, k: int) -> float:
    """Counting from 0, by Hoare's selection. It reorders the values."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot, left, right = values[(low + high) // 2], low, high
        while left <= right:
            while values[left] > pivot:
                left += 1
            while values[right] < pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        low, high = (left if right < k else low), (right if k < left else high)
    return values[k]


@subroutine
def narrow(attempt: Attempt, memory: Memory) -> None:
    """Keep the best states, as many as the width. From now on a state must beat the worst of them."""
    cursor = memory.cursor[0]
    rows, scores, filled = memory.rows[~cursor["level"] & 1], memory.scores[~cursor["level"] & 1], cursor["filled"]
    if filled <= attempt.width:
        return
    for state in range(filled):
        memory.spare[state] = scores[state]
    bar, ties, kept = kth_highest(memory.spare[:filled], attempt.width - 1), attempt.width, 0
    for state in range(filled):
        ties -= scores[state] > bar
    cursor["stamp"] += 1
    for state in range(filled):
        if scores[state] > bar or (scores[state] == bar and ties > 0):
            ties -= scores[state] == bar
            copy_row(rows[state], rows[kept])
            scores[kept] = scores[state]
            memory.table[slot_of(memory, rows, rows[kept])] = cursor["stamp"] << 32 | kept
            kept += 1
    cursor["filled"], cursor["bar"], cursor["cut"], cursor["work"] = kept, bar, 1, cursor["work"] + 3 * filled


@subroutine
def make_child(tasks: Tasks, attempt: Attempt, memory: Memory, load: int, carry: int) -> bool:
    """Write the state that follows the present one by this load. False if a bound rules it out."""
    cursor, child = memory.cursor[0], flat(memory.child)
    copy_row(memory.rows[cursor["level"] & 1, cursor["next"]], memory.child)
    child[PARENT], child[CARRY] = cursor["base"] + cursor["next"], carry
    while load:
        task, load = memory.candidates[lowest(load)]["task"], load & (load - 1)
        child[KEY] ^= flat(tasks.keys)[task]
        child[PLACED + (task >> 6)] |= 1 << (task & 63)
        for bound in range(BOUNDS):
            child[REMAINING + bound] -= flat(attempt.weights)[task * BOUNDS + bound]
    cursor["work"] += 4
    return can_finish(attempt, memory.child, attempt.stations - cursor["level"] - 1)


@subroutine
def remember(attempt: Attempt, memory: Memory, score: float) -> None:
    """Add the child to the level. Of two states with one set, that which passes on more space is as good."""
    cursor = memory.cursor[0]
    rows, scores = memory.rows[~cursor["level"] & 1], memory.scores[~cursor["level"] & 1]
    slot, state = slot_of(memory, rows, memory.child), cursor["filled"]
    if memory.table[slot] >> 32 == cursor["stamp"]:
        state = memory.table[slot] & 0xFFFFFFFF
        if (memory.child[CARRY], score) <= (rows[state, CARRY], scores[state]):
            return
    else:
        memory.table[slot] = cursor["stamp"] << 32 | state
        cursor["filled"] += 1
    copy_row(memory.child, rows[state])
    scores[state] = score
    cursor["work"] += 4
    if cursor["filled"] >= 2 * attempt.width:
        narrow(attempt, memory)
