"""What the search kernels work on. Tasks are renumbered so that they come in a feasible order of priority."""

from typing import NamedTuple

import numpy as np

from tsalbp.solvers.arrays import Array

BOUNDS = 8
"""How many bounds a state carries. The first two are its remaining time and area."""
LOCAL = 63
"""The candidates for one station are the bits of an integer."""

# A state's row: the fields below, what remains for each bound, then its set of placed tasks, 64 to a word.
KEY, PARENT, CARRY, REMAINING = 0, 1, 2, 3
PLACED = REMAINING + BOUNDS

RUNNING, FOUND, EXHAUSTED, GAVE_UP = range(4)


class Tasks(NamedTuple):
    size: int
    times: Array
    areas: Array
    plan_times: Array
    """Indexed by task and plan; no columns unless plans must fit too."""
    first_predecessor: Array
    predecessors: Array
    first_tool: Array
    tools: Array
    tool_areas: Array
    keys: Array
    """A random number per task; their exclusive or is a set's hash."""
    names: Array
    """Each task's place in the file."""
    dominates: Array
    """By names: entry (j, i) says that i may always take the place of j. Empty where the rule does not hold."""


class Attempt(NamedTuple):
    stations: int
    cycle_time: int
    area: int
    lend: int
    crew: int
    """The most workers at a station."""
    workers: int
    """The most in all, where a station can have several; else 0."""
    wanted: Array
    """Per task, whether it is to be placed; the others count as placed from the start."""
    weights: Array
    """Indexed by task and bound: no station holds more of a bound's weight than its capacity."""
    capacities: Array
    tails: Array
    """Per task, the stations that it and its followers need."""
    values: Array
    """What placing each task adds to a state's score."""
    carry_value: float
    tie_cost: float
    """The score lost per tool, and per space limit's worth of area beyond the station's own."""
    width: int
    steps: int
    """The most partial loads to try per state."""
    children: int
    """The most loads to keep per state; 0 for all."""
    exact: bool
    """Give up at the first cut, as the attempt is only after a proof."""


CURSOR = np.dtype(
    [(name, np.int64) for name in ("level", "next", "parents", "filled", "base", "stamp", "mask", "work", "states")]
    + [("cut", np.int64), ("bar", np.float64)]
)
CANDIDATE = np.dtype(
    [
        (name, np.int64)
        for name in ("task", "time", "area", "before", "after", "ancestors", "later_time", "later_area", "end")
    ]
)
FRAME = np.dtype(
    [(name, np.int64) for name in ("load", "ready", "fitting", "untried", "time", "area")] + [("value", np.float64)]
)


class Memory(NamedTuple):
    cursor: Array
    rows: Array
    """Two levels of states: the one being expanded and the one being filled."""
    scores: Array
    table: Array
    """Finds a set among the states being filled."""
    history: Array
    """The parent and the set of every state kept, to read the line from."""
    spare: Array
    local: Array
    """Per task, its place among the candidates, or -1."""
    candidates: Array
    frames: Array
    plan_loads: Array
    free: Array
    """Per depth and worker, when their last task ends."""
    holders: Array
    """Per tool, the candidates that need it."""
    best_loads: Array
    best_values: Array
    child: Array


def new_memory(size: int, plans: int, tools: int, crew: int, megabytes: float) -> Memory:
    """Pages are only touched as the beam grows, so a short search stays small."""
    words, budget = (size + 63) // 64, int(megabytes * 2**20) // 8
    states = max(64, budget // 2 // (2 * (PLACED + words + 1) + 5))
    return Memory(
        cursor=np.zeros(1, CURSOR),
        rows=np.empty((2, states, PLACED + words), np.int64),
        scores=np.empty((2, states)),
        table=np.zeros(1 << (2 * states).bit_length(), np.int64),
        history=np.empty((max(8 * size + 64, budget // 2 // (words + 1)), words + 1), np.int64),
        spare=np.empty(states),
        local=np.zeros(size, np.int64),
        candidates=np.zeros(LOCAL + 1, CANDIDATE),
        frames=np.zeros(LOCAL + 2, FRAME),
        plan_loads=np.zeros((LOCAL + 2, plans), np.int64),
        free=np.zeros((LOCAL + 2, crew), np.int64),
        holders=np.zeros(tools, np.int64),
        best_loads=np.zeros((64, 2), np.int64),
        best_values=np.zeros(64),
        child=np.zeros(PLACED + words, np.int64),
    )
