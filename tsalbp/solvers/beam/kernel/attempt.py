"""One attempt: a beam over stations. One that never had to cut is a breadth-first branch, bound and remember."""

from math import inf

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.kernel.crews import expand_crews
from tsalbp.solvers.beam.kernel.cuts import is_cut_off
from tsalbp.solvers.beam.kernel.level import narrow
from tsalbp.solvers.beam.kernel.loads import expand
from tsalbp.solvers.beam.kernel.restrictions import Rules
from tsalbp.solvers.beam.kernel.row import BOUNDS, OTHER_BOUNDS, PARENT, PLACED, REMAINING, RESERVE, TIME
from tsalbp.solvers.beam.kernel.state import EXHAUSTED, FOUND, GAVE_UP, RUNNING, Attempt, Memory, Tasks
from tsalbp.solvers.kernels.jit import kernel, subroutine


@kernel
def begin(tasks: Tasks, attempt: Attempt, memory: Memory, cuts: int) -> None:
    cursor, root = memory.cursor[0], memory.rows[0, 0]
    for i in range(len(root)):
        root[i] = 0
    root[PARENT], root[RESERVE] = -1, attempt.workers + attempt.moves
    if tasks.size & 63:
        root[-1] = -1 << (tasks.size & 63)  # the bits past the last task count as placed
    for task in range(tasks.size):
        if attempt.to_place[task]:
            for bound in range(BOUNDS):
                root[REMAINING + bound] += attempt.weights[task, bound]
        else:
            root[PLACED + (task >> 6)] |= 1 << (task & 63)
    memory.scores[0, 0] = 0.0
    cursor["mask"] = 15
    while cursor["mask"] < 3 * attempt.width:  # a level holds up to twice the width, so a third of the table stays free
        cursor["mask"] = 2 * cursor["mask"] + 1
    cursor["level"] = cursor["base"] = cursor["parents"] = cursor["work"] = cursor["states"] = cursor["cut"] = 0
    cursor["filled"], cursor["cuts"] = 1, cuts
    open_level(memory)


@subroutine
def open_level(memory: Memory) -> int:
    """Turn the states just filled into the parents. Gives the place in the history of a complete one, or -1."""
    cursor, complete = memory.cursor[0], -1
    rows = memory.rows[cursor["level"] & 1]
    cursor["base"] += cursor["parents"]
    for state in range(cursor["filled"]):
        entry, placed = memory.history[cursor["base"] + state], -1
        entry[0] = rows[state, PARENT]
        for word in range(1, len(entry)):
            entry[word] = rows[state, PLACED + word - 1]
            placed &= entry[word]
        if placed == -1 and rows[state, RESERVE] >= 0:
            complete = cursor["base"] + state
    cursor["parents"] = cursor["filled"]
    cursor["filled"] = cursor["next"] = 0
    cursor["stamp"] += 1
    cursor["cutoff"] = -inf
    return complete


@subroutine
def note_idle(tasks: Tasks, attempt: Attempt, memory: Memory) -> None:
    """No line fills its first stations better than the best state of a level that was not cut."""
    cursor = memory.cursor[0]
    rows = memory.rows[cursor["level"] & 1]
    for bound in range(OTHER_BOUNDS):
        least = rows[0, REMAINING + bound]
        for state in range(cursor["parents"]):
            least = min(least, rows[state, REMAINING + bound])
        idle = least + cursor["level"] * attempt.capacities[bound]
        for task in range(tasks.size):
            idle -= attempt.weights[task, bound]
        attempt.idle_found[cursor["level"], bound] = idle * (
            (attempt.cycle_time if bound == TIME else attempt.area) > 0
        )


@subroutine
def read_line(tasks: Tasks, memory: Memory, entry: int, line: Array) -> None:
    """Each task's station from 0, by its place in the file; past the last station for one that is not placed."""
    for task in range(tasks.size):
        line[task] = memory.cursor[0]["level"]
    for station in range(memory.cursor[0]["level"] - 1, -1, -1):
        for task in range(tasks.size):
            if memory.history[entry, 1 + (task >> 6)] >> (task & 63) & 1:
                line[tasks.file_index[task]] = station
        entry = memory.history[entry, 0]


@subroutine
def best_parent(memory: Memory) -> int:
    scores, best = memory.scores[memory.cursor[0]["level"] & 1], 0
    for state in range(memory.cursor[0]["parents"]):
        best = state if scores[state] > scores[best] else best
    return best


@kernel
def resume(tasks: Tasks, attempt: Attempt, memory: Memory, rules: Rules | None, until: int, line: Array) -> int:
    """Go on until the cursor's work reaches `until`, or the attempt ends. `line` gets as far as it came.

    It deals with one state at least, and pauses before one that it would expand.
    """
    cursor, has_begun = memory.cursor[0], False
    while True:
        if cursor["next"] < cursor["parents"]:
            if cursor["cuts"] and is_cut_off(attempt, memory, memory.rows[cursor["level"] & 1, cursor["next"]]):
                cursor["next"] += 1
                has_begun = True
                continue
            if has_begun and cursor["work"] >= until:
                return RUNNING
            has_begun = True
            if attempt.workers:
                expand_crews(tasks, attempt, memory, rules)
            else:
                expand(tasks, attempt, memory, rules)
            cursor["next"] += 1
            cursor["states"] += 1
            if cursor["cut"] and attempt.exact:
                return GAVE_UP
            continue
        narrow(attempt, memory)
        if not cursor["filled"] or cursor["base"] + cursor["parents"] + cursor["filled"] > len(memory.history):
            read_line(tasks, memory, cursor["base"] + best_parent(memory), line)
            return GAVE_UP if cursor["cut"] or cursor["filled"] else EXHAUSTED
        cursor["level"] += 1
        complete = open_level(memory)
        if complete >= 0:
            read_line(tasks, memory, complete, line)
            return FOUND
        if len(attempt.idle_found) and not cursor["cut"]:
            note_idle(tasks, attempt, memory)
        if cursor["level"] == attempt.stations:
            read_line(tasks, memory, cursor["base"] + best_parent(memory), line)
            return GAVE_UP if cursor["cut"] else EXHAUSTED
