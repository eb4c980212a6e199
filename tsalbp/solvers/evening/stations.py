"""What one station costs, and by how much it breaks its limits."""

from tsalbp.solvers.evening.state import Limits, State, Tasks
from tsalbp.solvers.kernels.jit import flat, inlined, kernel, short_loop

LEAST_EXCESS = 0.1  # average tasks. The smallest overload costs this much, or it would never be mended
LOAD, FREE = range(2)


@inlined
def excess_over(amount: int, limit: int, usual: float) -> float:
    return LEAST_EXCESS + (amount - limit) / usual if amount > limit else 0.0


@inlined
def schedule(tasks: Tasks, state: State, count: int) -> int:
    """Start the held tasks in the order of their ranks, each as soon as it can. Gives when the last one ends."""
    held, seats, crew, last = flat(state.held), state.seats, state.crew, 0
    for place in range(1, count):
        task = held[place]
        while place and seats[held[place - 1]]["rank"] > seats[task]["rank"]:
            held[place], place = held[place - 1], place - 1
        held[place] = task
    for worker in range(len(crew)):
        crew[worker, LOAD], crew[worker, FREE] = 0, -1
    for place in range(count):
        task = held[place]
        time, worker = tasks.times[task], seats[task]["worker"]
        crew[worker, FREE] = max(0, crew[worker, FREE])
        start = crew[worker, FREE] if time else 0  # a task of no time occupies nobody
        for arc in range(tasks.first_predecessor[task], tasks.first_predecessor[task + 1]):
            short_loop()
            if seats[tasks.predecessors[arc]]["station"] == seats[task]["station"]:
                start = max(start, state.ends[tasks.predecessors[arc]])
        state.ends[task], last = start + time, max(last, start + time)
        if time:
            crew[worker, LOAD], crew[worker, FREE] = crew[worker, LOAD] + time, start + time
    return last


@inlined
def add_tools(tasks: Tasks, state: State, count: int) -> tuple[int, int]:
    """The units that the held tasks need, and their area."""
    units = area = 0
    for is_counting in (True, False):
        for place in range(count):
            task = state.held[place]
            for need in range(tasks.first_tool[task], tasks.first_tool[task + 1]):
                short_loop()
                tool = tasks.tools[need]
                if is_counting and not state.has_tool[tool]:
                    units, area = units + 1, area + tasks.tool_areas[tool]
                state.has_tool[tool] = is_counting
    return units, area


@inlined
def count_clashes(tasks: Tasks, state: State, count: int) -> int:
    clashes = 0
    for place in range(count):
        kind = tasks.kinds[state.held[place]]
        if kind:
            for other in range(place):
                short_loop()
                clashes += int(tasks.clashes[kind, tasks.kinds[state.held[other]]])
    return clashes


@inlined
def assess(tasks: Tasks, limits: Limits, state: State, k: int) -> int:
    """Fill in the record of station k. Gives the tasks that it holds."""
    station, held, following = state.stations[k], flat(state.held), flat(state.following)
    task, count, time, area, moves = following[len(tasks.times) + k], 0, 0, 0, 0
    while task >= 0:
        time, area = time + flat(tasks.times)[task], area + flat(tasks.areas)[task]
        moves += (flat(tasks.homes)[task] >= 0) & (flat(tasks.homes)[task] != k)
        held[count], count, task = task, count + 1, following[task]
    squares, workers, units, overloads = (time / tasks.usual_time) ** 2, 0, 0, 0
    if limits.crew > 1:
        time, squares = schedule(tasks, state, count), 0.0
        for worker in range(limits.crew):
            squares += (state.crew[worker, LOAD] / tasks.usual_time) ** 2
            workers += state.crew[worker, FREE] >= 0
    excess = excess_over(time, limits.cycle_time, tasks.usual_time)
    if len(tasks.tools):
        units, tool_area = add_tools(tasks, state, count)
        area += tool_area
    if not limits.space_limit:
        excess += excess_over(area, limits.area, tasks.usual_area)
    for plan in range(len(tasks.plan_times)):
        load = 0
        for place in range(count):
            short_loop()
            load += tasks.plan_times[plan, held[place]]
        excess += excess_over(load, limits.cycle_time, tasks.usual_time) * limits.robust
        overloads += limits.counts_overloads and load > limits.plan_cycle_time
    excess += limits.counts_overloads and not count
    if len(tasks.clashes) > 1:
        excess += count_clashes(tasks, state, count)
    station["squares"], station["excess"], station["area"], station["moves"] = squares, excess, area, moves
    station["tool_units"], station["workers"], station["overloads"] = units, workers, overloads
    return count


@kernel
def assess_all(tasks: Tasks, limits: Limits, state: State, first: int, last: int) -> None:
    for k in range(first, last + 1):
        assess(tasks, limits, state, k)
