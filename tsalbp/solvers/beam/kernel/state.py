"""What the search kernels work on. Tasks are renumbered so that they come in a feasible order of priority."""

from typing import NamedTuple

import numpy as np

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.kernel.row import CUT_BLOCK, PLACED

MAX_CANDIDATES = 63  # a load is a set of candidates, in the bits of one signed integer
MAX_CHILDREN = 64  # room for any heuristic's `max_children`
DEAD_END = -1  # in place of a count or a set of candidates: a task is due, and cannot be in the load
RUNNING, FOUND, EXHAUSTED, GAVE_UP = range(4)  # an attempt's outcome; EXHAUSTED proves that there is no line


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
    file_index: Array
    dominates: Array
    """By file index: entry (j, i) says that i may always take the place of j. Empty where the rule does not hold."""


class Attempt(NamedTuple):
    stations: int
    cycle_time: int
    area: int
    space_limit: int
    longest_chain: int
    """Of tasks that follow each other within a station. It is the cycle time, also where that stands for a crew's."""
    max_crew: int
    workers: int
    """The most on the line, where a station can have several; else 0."""
    moves: int
    """The most beyond the forced ones, where they are counted; else 0."""
    to_place: Array
    """Per task, whether the attempt covers it; the others count as placed from the start."""
    weights: Array
    """Indexed by task and bound: no station holds more of a bound's weight than its capacity."""
    capacities: Array
    idle: Array
    """Indexed by a number of last stations, and TIME or AREA: what those must leave unused."""
    idle_found: Array
    """The same of the first stations, which a proof fills in as it completes their levels. Else it has no rows."""
    cuts: Array
    """Indexed by block, task and cut: further weights, all of capacity STATION."""
    cut_uses: Array
    tails: Array
    """Per task, the stations that it and its followers need."""
    values: Array
    """What placing each task adds to a state's score."""
    reserve_value: float
    tie_cost: float
    """The score lost per tool, and per space limit's worth of area beyond the station's own."""
    width: int
    max_steps: int
    """The most partial loads to try per state."""
    max_children: int
    """The most loads to keep per state; 0 for all."""
    exact: bool
    """Give up at the first cut, as the attempt is only after a proof."""


def record(integers: str, floats: str = "") -> np.dtype:
    return np.dtype([(name, np.int64) for name in integers.split()] + [(name, np.float64) for name in floats.split()])


# Where an attempt stands. Of the `parents` of this `level`, which begin at `base` in the history, `next` is expanded.
# The next level has `filled` states, and takes only scores above `cutoff`. `stamp` and `mask` serve the hash table.
# `cut` says that the attempt proves nothing any more; `cuts` counts those in use.
CURSOR = record("level next parents filled base stamp mask work states cut cuts", "cutoff")
# `before` and `after` are its direct neighbours among the candidates; `later_*` sum over it and those listed after it.
CANDIDATE = record("task time area before after ancestors later_time later_area end")
# A partial load. Of the `ready` candidates, those `fitting` could join it, and those `untried` are still to branch on.
FRAME = record("load ready fitting untried time area", "value")


class Memory(NamedTuple):
    cursor: Array
    rows: Array
    """Two levels of states: the parents in `rows[level & 1]`, and their children in the other."""
    scores: Array
    table: Array
    """Finds a set among the states being filled."""
    history: Array
    """The parent and the set of every state kept, to read the line from."""
    scratch: Array
    candidate_of: Array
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
    cut_sums: Array


def new_memory(size: int, plans: int, tools: int, crew: int, megabytes: float) -> Memory:
    """Pages are only touched as the beam grows, so a short search stays small."""
    words = (size + 63) // 64
    half = int(megabytes * 2**20) // 16  # in words: one half for the two levels, one for the history
    per_state = 2 * (PLACED + words + 1) + 5  # a row and a score in each level, and its part of the table and scratch
    states = max(64, half // per_state)
    return Memory(
        cursor=np.zeros(1, CURSOR),
        rows=np.empty((2, states, PLACED + words), np.int64),
        scores=np.empty((2, states)),
        table=np.zeros(1 << (2 * states).bit_length(), np.int64),
        history=np.empty((max(8 * size + 64, half // (words + 1)), words + 1), np.int64),
        scratch=np.empty(states),
        candidate_of=np.zeros(size, np.int64),
        candidates=np.zeros(MAX_CANDIDATES + 1, CANDIDATE),
        frames=np.zeros(MAX_CANDIDATES + 2, FRAME),
        plan_loads=np.zeros((MAX_CANDIDATES + 2, plans), np.int64),
        free=np.zeros((MAX_CANDIDATES + 2, crew), np.int64),
        holders=np.zeros(tools, np.int64),
        best_loads=np.zeros((MAX_CHILDREN, 2), np.int64),
        best_values=np.zeros(MAX_CHILDREN),
        child=np.zeros(PLACED + words, np.int64),
        cut_sums=np.zeros(CUT_BLOCK, np.int32),
    )
