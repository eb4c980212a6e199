"""Restrictions and moves within one attempt. A problem without them passes None, and numba compiles all this away.

Where moves are counted, a state's reserve is the moves that it has left. Those that an overfull station of today's
line forces are paid before the start, so that a state gains nothing by putting them off.
"""

from typing import NamedTuple

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.kernel.row import AREA, OTHER_BOUNDS, PLACED
from tsalbp.solvers.beam.kernel.state import DEAD_END, Attempt, Memory, record
from tsalbp.solvers.kernels.jit import inlined, lowest, subroutine

MAX_RUSHES = 6  # per state, the nearest first. A further one is met when its turn comes
AT_HOME = OTHER_BOUNDS  # the column of `pending` after time and area

# Sets of candidates. `clashes` holds the candidate itself if some of its `mates` in a bundle cannot join it.
# Of its `peers`, which have the same later home, `credit` many can come at no further cost in moves.
MARK = record("clashes mates peers credit")
# A load can be maximal without the `optional` candidates, since placing one now may do harm. The `early` ones have
# their home at a later station. Of those `at_home` here, `stayers` many are expected to stay.
SUMMARY = record("optional bundled early at_home stayers rushes")
# For a deadline further on, the load must hold `least` of this `bound`'s weight from among the `tasks`.
RUSH = record("tasks bound least")


class Rules(NamedTuple):
    """Stations are the attempt's levels here, and tasks have its numbers."""

    kinds: Array
    allows: Array
    """Indexed by level and kind."""
    clashes: Array
    bundles: Array
    bundle_sizes: Array
    deadlines: Array
    """Per task, the last level that is left to it."""
    homes: Array
    """Per task, the level of its station today, or -1 if it cannot be there. Empty if moves are not counted."""
    stayers: Array
    """Per level, the most of its tasks that can stay."""
    marks: Array
    summary: Array
    rushes: Array
    pending: Array
    """Per level, of the unplaced tasks: the time and area of those with that deadline, and how many have that home."""


@inlined
def ones(bits: int) -> int:
    count = 0
    while bits:
        count, bits = count + 1, bits & (bits - 1)
    return count


@subroutine
def mark_candidates(attempt: Attempt, memory: Memory, rules: Rules, row: Array, count: int) -> int:
    """Fills in the marks, the summary and the rushes. Gives the candidates that are due, or DEAD_END."""
    due = tally_pending(attempt, memory, rules, row, count)
    if due == DEAD_END or not list_rushes(attempt, memory, rules, count):
        return DEAD_END
    mark_pairs(memory, rules, count)
    if len(rules.homes):
        mark_homes(memory, rules, count)
    return due


@subroutine
def tally_pending(attempt: Attempt, memory: Memory, rules: Rules, row: Array, count: int) -> int:
    cursor, pending, due = memory.cursor[0], rules.pending, 0
    for level in range(cursor["level"], attempt.stations):
        for column in range(pending.shape[1]):
            pending[level, column] = 0
    for word in range(len(row) - PLACED):
        unplaced = ~row[PLACED + word]
        cursor["work"] += ones(unplaced) // 4
        while unplaced:
            task, unplaced = 64 * word + lowest(unplaced), unplaced & (unplaced - 1)
            deadline, i = rules.deadlines[task], memory.candidate_of[task]
            if deadline <= cursor["level"]:
                if deadline < cursor["level"] or not 0 <= i < count or memory.candidates[i]["task"] != task:
                    return DEAD_END
                due |= 1 << i
            for bound in range(OTHER_BOUNDS):
                pending[deadline, bound] += attempt.weights[task, bound]
            if len(rules.homes) and rules.homes[task] >= cursor["level"]:
                pending[rules.homes[task], AT_HOME] += 1
    return due


@subroutine
def list_rushes(attempt: Attempt, memory: Memory, rules: Rules, count: int) -> bool:
    """What the stations from the next one up to a deadline cannot hold, this one must. False if it cannot either."""
    level, summary = memory.cursor[0]["level"], rules.summary[0]
    summary["rushes"] = 0
    for bound in range(OTHER_BOUNDS):
        lent, capacity = 2 * attempt.space_limit * (bound == AREA), attempt.capacities[bound]
        least = rules.pending[level, bound] - lent
        for deadline in range(level + 1, attempt.stations - 1):
            least = max(least - capacity, -(2**60)) + rules.pending[deadline, bound]
            if least > capacity:
                return False
            if least > 0 and rules.pending[deadline, bound] and summary["rushes"] < MAX_RUSHES:
                rush = rules.rushes[summary["rushes"]]
                rush["tasks"], rush["bound"], rush["least"] = 0, bound, least
                for i in range(count):
                    rush["tasks"] |= int(rules.deadlines[memory.candidates[i]["task"]] <= deadline) << i
                summary["rushes"] += 1
    return True


@subroutine
def mark_pairs(memory: Memory, rules: Rules, count: int) -> None:
    candidates, summary, special = memory.candidates, rules.summary[0], 0
    summary["bundled"] = 0
    for i in range(count):
        rules.marks[i]["clashes"] = rules.marks[i]["mates"] = 0
        summary["bundled"] |= int(rules.bundles[candidates[i]["task"]] >= 0) << i
        special |= int(rules.kinds[candidates[i]["task"]] != 0) << i
    special |= summary["bundled"]
    rest = special
    while rest:
        i, rest = lowest(rest), rest & (rest - 1)
        mark, task, others = rules.marks[i], candidates[i]["task"], special
        while others:
            j, others = lowest(others), others & (others - 1)
            other = candidates[j]["task"]
            mark["clashes"] |= int(rules.clashes[rules.kinds[task], rules.kinds[other]]) << j
            mark["mates"] |= int(rules.bundles[task] == rules.bundles[other] >= 0) << j
        mark["clashes"] |= int(ones(mark["mates"]) < rules.bundle_sizes[task]) << i
    summary["optional"] = summary["bundled"]
    memory.cursor[0]["work"] += ones(special) ** 2 // 8


@subroutine
def mark_homes(memory: Memory, rules: Rules, count: int) -> None:
    level, candidates, summary = memory.cursor[0]["level"], memory.candidates, rules.summary[0]
    summary["stayers"] = min(rules.stayers[level], rules.pending[level, AT_HOME])
    summary["early"] = summary["at_home"] = 0
    for i in range(count):
        home, mark = rules.homes[candidates[i]["task"]], rules.marks[i]
        summary["at_home"] |= int(home == level) << i
        if home > level:
            summary["early"] |= 1 << i
            mark["peers"], mark["credit"] = 0, max(0, rules.pending[home, AT_HOME] - rules.stayers[home])
            for j in range(count):
                mark["peers"] |= int(rules.homes[candidates[j]["task"]] == home) << j
    summary["optional"] |= summary["early"]
    memory.cursor[0]["work"] += count * count // 16


@inlined
def without_clashes(rules: Rules, among: int, load: int) -> int:
    rest = among
    while rest:
        i, rest = lowest(rest), rest & (rest - 1)
        among ^= int(rules.marks[i]["clashes"] & (load | 1 << i) != 0) << i
    return among


@inlined
def mates_of(rules: Rules, load: int) -> int:
    mates, rest = 0, load & rules.summary[0]["bundled"]
    while rest:
        mates |= rules.marks[lowest(rest)]["mates"]
        rest &= ~mates
    return mates


@inlined
def meets_rushes(attempt: Attempt, memory: Memory, rules: Rules, load: int) -> bool:
    for place in range(rules.summary[0]["rushes"]):
        rush = rules.rushes[place]
        lacking, rest = rush["least"], load & rush["tasks"]
        while rest:
            lacking -= attempt.weights[memory.candidates[lowest(rest)]["task"], rush["bound"]]
            rest &= rest - 1
        if lacking > 0:
            return False
    return True


@inlined
def moves_of(rules: Rules, load: int, undecided: int) -> int:
    """The fewest moves, beyond those paid, of a load that may yet get some of the undecided candidates."""
    summary = rules.summary[0]
    moves, early = max(0, summary["stayers"] - ones(summary["at_home"] & (load | undecided))), load & summary["early"]
    while early:
        mark = rules.marks[lowest(early)]
        moves += max(0, ones(load & mark["peers"]) - mark["credit"])
        early &= ~mark["peers"]
    return moves
