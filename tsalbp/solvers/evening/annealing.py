"""One round of simulated annealing on a stretch of stations. It ends with the best valid line that it met."""

from math import log
from typing import Any, NamedTuple

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.evening.borders import sharing_excess
from tsalbp.solvers.evening.state import Limits, State, Tasks
from tsalbp.solvers.evening.stations import assess, assess_all
from tsalbp.solvers.kernels.jit import flat, inlined, kernel, short_loop
from tsalbp.solvers.kernels.rng import below, uniform

SWAP_CHANCE = 0.7  # on a nearly even line, a shift alone seldom helps
NOISE = 1e-11  # a smaller gain may be rounding
STEP_WORK, CREW_FACTOR = 8, 8  # the work of a step besides its tasks, and how much more a task costs to schedule

Totals = tuple[int, int, int, int]
"""Of the whole line: tool units, workers, overloads and moves."""


class Round(NamedTuple):
    first: int
    last: int
    steps: int
    hot: float
    cold: float
    price: float
    """Of an excess of one average task, in squared average tasks."""


@inlined
def copy_seat(source: Any, target: Any) -> None:
    target["station"], target["worker"], target["rank"] = source["station"], source["worker"], source["rank"]


@inlined
def put(state: State, task: int, station: int) -> None:
    following, heads = flat(state.following), len(state.seats)
    link = heads + state.seats[task]["station"]
    while following[link] != task:
        link = following[link]
    following[link] = following[task]
    following[task], following[heads + station] = following[heads + station], task
    state.seats[task]["station"] = station


@inlined
def any_task_at(state: State, station: int, rng: Array) -> int:
    """-1 if it is empty."""
    following, count = flat(state.following), 0
    task = head = following[len(state.seats) + station]
    while task >= 0:
        task, count = following[task], count + 1
    for _ in range(below(rng, count)):
        short_loop()
        head = following[head]
    return head


@inlined
def is_mate(tasks: Tasks, task: int, other: int) -> bool:
    mate = flat(tasks.next_mate)[task]
    while mate != task and mate != other:
        mate = flat(tasks.next_mate)[mate]
    return mate == other


@inlined
def reach_of(tasks: Tasks, state: State, task: int, low: int, high: int) -> tuple[int, int]:
    """The stations between these two to which the precedences let the task go, with its bundle."""
    mate = task
    while True:
        for arc in range(flat(tasks.first_predecessor)[mate], flat(tasks.first_predecessor)[mate + 1]):
            short_loop()
            other = flat(tasks.predecessors)[arc]
            if not is_mate(tasks, mate, other):
                low = max(low, state.seats[other]["station"])
        for arc in range(flat(tasks.first_successor)[mate], flat(tasks.first_successor)[mate + 1]):
            short_loop()
            other = flat(tasks.successors)[arc]
            if not is_mate(tasks, mate, other):
                high = min(high, state.seats[other]["station"])
        mate = flat(tasks.next_mate)[mate]
        if mate == task:
            return low, high


@inlined
def is_allowed(tasks: Tasks, task: int, station: int) -> bool:
    return bool(tasks.allows[min(station, len(tasks.allows) - 1), tasks.kinds[task]])


@inlined
def draw_rank(tasks: Tasks, state: State, task: int, rng: Array) -> float:
    low, high = 0.0, 1.0
    for arc in range(tasks.first_predecessor[task], tasks.first_predecessor[task + 1]):
        low = max(low, state.seats[tasks.predecessors[arc]]["rank"])
    for arc in range(tasks.first_successor[task], tasks.first_successor[task + 1]):
        high = min(high, state.seats[tasks.successors[arc]]["rank"])
    rank = low + (high - low) * uniform(rng)
    return rank if low < rank < high else float(state.seats[task]["rank"])


@inlined
def shift(tasks: Tasks, limits: Limits, state: State, task: int, station: int, logged: int, rng: Array) -> int:
    """Its bundle comes along to another station. Gives the entries that the log for undoing now has."""
    mate, is_alone = task, state.seats[task]["station"] == station
    while True:
        state.undo_tasks[logged] = mate
        copy_seat(state.seats[mate], state.undo_seats[logged])
        put(state, mate, station)
        if limits.crew > 1:
            state.seats[mate]["worker"] = below(rng, limits.crew)
            state.seats[mate]["rank"] = draw_rank(tasks, state, mate, rng)
        mate, logged = flat(tasks.next_mate)[mate], logged + 1
        if mate == task or is_alone:
            return logged


@inlined
def added(totals: Totals, station: Any, sign: int) -> Totals:
    units, workers, overloads, moves = totals
    return (
        units + sign * station["tool_units"],
        workers + sign * station["workers"],
        overloads + sign * station["overloads"],
        moves + sign * station["moves"],
    )


@inlined
def excess_of(totals: Totals, limits: Limits) -> int:
    units, workers, overloads, moves = totals
    over = max(0, units - limits.tool_units) + max(0, workers - limits.workers)
    return over + max(0, overloads - limits.overloads) + max(0, moves - limits.moves)


@inlined
def copy_station(source: Any, target: Any) -> None:
    target["squares"], target["excess"], target["area"] = source["squares"], source["excess"], source["area"]
    target["tool_units"], target["workers"] = source["tool_units"], source["workers"]
    target["overloads"], target["moves"] = source["overloads"], source["moves"]


@kernel
def anneal(tasks: Tasks, limits: Limits, state: State, plan: Round, rng: Array) -> tuple[float, int]:
    """From a valid line whose stations are assessed. Gives what it gained, and its work."""
    seats, size, totals = state.seats, 0, (0, 0, 0, 0)
    for task in range(len(seats)):
        if plan.first <= seats[task]["station"] <= plan.last:
            state.stretch[size], size = task, size + 1
            copy_seat(seats[task], state.best[task])
    for k in range(limits.stations):
        totals = added(totals, state.stations[k], 1)
    squares = least = border_excess = 0.0
    faulty, work = 0, len(seats)
    temperature, cooling = plan.hot, (plan.cold / plan.hot) ** (1 / plan.steps)
    for _ in range(plan.steps if size else 0):
        temperature, work = temperature * cooling, work + STEP_WORK
        task = state.stretch[below(rng, size)]
        origin, (low, high) = seats[task]["station"], reach_of(tasks, state, task, plan.first, plan.last)
        target = low + below(rng, high - low + (limits.crew > 1))
        target += limits.crew == 1 and target >= origin  # alone, a worker gains nothing within the station
        if target > high or not is_allowed(tasks, task, target):
            continue
        partner = any_task_at(state, target, rng) if uniform(rng) < SWAP_CHANCE else -1
        logged = shift(tasks, limits, state, task, target, 0, rng)
        if partner >= 0 and is_allowed(tasks, partner, origin):
            low, high = reach_of(tasks, state, partner, origin, origin)
            if low <= high:
                logged = shift(tasks, limits, state, partner, origin, logged, rng)

        gain, excess, faults, new_totals, changed = 0.0, 0.0, 0, totals, 1 + (target != origin)
        for place in range(changed):
            k = target if place else origin
            before, after = state.saved[place], state.stations[k]
            copy_station(after, before)
            work += STEP_WORK + assess(tasks, limits, state, k) * (CREW_FACTOR if limits.crew > 1 else 1)
            gain, excess = gain + before["squares"] - after["squares"], excess + after["excess"] - before["excess"]
            faults += int(after["excess"] > 0) - int(before["excess"] > 0)
            new_totals = added(added(new_totals, before, -1), after, 1)
        excess += excess_of(new_totals, limits) - excess_of(totals, limits) - border_excess
        allowed, new_border_excess = gain - temperature * log(1 - uniform(rng)), 0.0
        if limits.space_limit and plan.price * excess <= allowed:
            new_border_excess = sharing_excess(state.stations, limits, state.borders, tasks.usual_area)
            work += 2 * limits.stations

        if plan.price * (excess + new_border_excess) > allowed:
            for entry in range(logged - 1, -1, -1):
                put(state, state.undo_tasks[entry], state.undo_seats[entry]["station"])
                copy_seat(state.undo_seats[entry], seats[state.undo_tasks[entry]])
            for place in range(changed):
                copy_station(state.saved[place], state.stations[target if place else origin])
            continue
        squares, faulty, totals, border_excess = squares - gain, faulty + faults, new_totals, new_border_excess
        if squares < least - NOISE and not faulty and not border_excess and not excess_of(totals, limits):
            least, work = squares, work + size // 4
            for place in range(size):
                copy_seat(seats[state.stretch[place]], state.best[state.stretch[place]])

    for place in range(size):
        task = state.stretch[place]
        put(state, task, state.best[task]["station"])
        copy_seat(state.best[task], seats[task])
    assess_all(tasks, limits, state, plan.first, plan.last)
    return -least, work
