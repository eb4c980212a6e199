"""Branching: the maximal loads of a state's next station, enumerated depth first over a bit set of candidates."""

import numpy as np

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.kernel.level import make_child, remember
from tsalbp.solvers.beam.kernel.restrictions import (
    Rules,
    mark_candidates,
    mates_of,
    meets_rushes,
    moves_of,
    without_clashes,
)
from tsalbp.solvers.beam.kernel.row import AREA, PLACED, REMAINING, RESERVE, TIME
from tsalbp.solvers.beam.kernel.state import DEAD_END, MAX_CANDIDATES, Attempt, Memory, Tasks
from tsalbp.solvers.kernels.jit import flat, inlined, lowest, short_loop, subroutine

PATIENCE = 4  # a state with no load yet gets this many times the cap on steps, as it would be lost without one
STATE_WORK, STEP_WORK = 5, 2  # the work charged for a state besides that for its tasks, and for a partial load


@subroutine
def list_candidates(
    tasks: Tasks, attempt: Attempt, memory: Memory, rules: Rules | None, row: Array, room: int
) -> tuple[int, int]:
    """List the unplaced tasks that fit together with their unplaced ancestors. Gives their count, and those due."""
    cursor, candidates = memory.cursor[0], memory.candidates
    candidate_of, placed = flat(memory.candidate_of), flat(row[PLACED:])
    first, predecessors = flat(tasks.first_predecessor), flat(tasks.predecessors)
    left = attempt.stations - cursor["level"]
    count = due = seen = 0
    for word in range(len(row) - PLACED):
        unplaced = ~placed[word]
        while unplaced and count < MAX_CANDIDATES + 1:
            task, unplaced, seen = 64 * word + lowest(unplaced), unplaced & (unplaced - 1), seen + 1
            before, ancestors, chain, possible = 0, 0, 0, True
            for arc in range(first[task], first[task + 1]):
                short_loop()
                other = predecessors[arc]
                if not placed[other >> 6] >> (other & 63) & 1:
                    if candidate_of[other] < 0:
                        possible = False
                        break
                    before |= 1 << candidate_of[other]
                    ancestors |= candidates[np.uint64(candidate_of[other])]["ancestors"]
                    chain = max(chain, candidates[np.uint64(candidate_of[other])]["end"])
            time, area = flat(tasks.times)[task], flat(tasks.areas)[task]
            chain += time
            possible &= chain <= attempt.longest_chain
            if rules is not None:
                possible &= rules.allows[cursor["level"], rules.kinds[task]]
            rest = (before | ancestors) * possible
            while rest:
                earlier, rest = candidates[lowest(rest)], rest & (rest - 1)
                time, area = time + earlier["time"], area + earlier["area"]
            if not possible or time > attempt.cycle_time * attempt.max_crew or area > room:
                candidate_of[task] = -1
                if flat(attempt.tails)[task] >= left:
                    return DEAD_END, 0
            elif count == MAX_CANDIDATES:
                cursor["cut"], count = 1, MAX_CANDIDATES + 1
            else:
                new, candidate_of[task] = candidates[count], count
                new["task"], new["time"], new["area"] = task, flat(tasks.times)[task], flat(tasks.areas)[task]
                new["before"], new["ancestors"], new["after"], new["end"] = before, before | ancestors, 0, chain
                while before:
                    candidates[lowest(before)]["after"] |= 1 << count
                    before &= before - 1
                due |= int(flat(attempt.tails)[task] >= left) << count
                count += 1
    count = min(count, MAX_CANDIDATES)
    time = area = 0
    for tool in range(len(memory.holders)):
        memory.holders[tool] = 0
    for i in range(count - 1, -1, -1):
        time, area, task = time + candidates[i]["time"], area + candidates[i]["area"], candidates[i]["task"]
        candidates[i]["later_time"], candidates[i]["later_area"] = time, area
        for need in range(tasks.first_tool[task], tasks.first_tool[task + 1]):
            memory.holders[tasks.tools[need]] |= 1 << i
    cursor["work"] += STATE_WORK + seen // 2 + count
    if rules is not None:
        also_due = mark_candidates(attempt, memory, rules, row, count)
        return (DEAD_END, 0) if also_due == DEAD_END else (count, due | also_due)
    return count, due


@inlined
def area_added(tasks: Tasks, memory: Memory, load: int, i: int, plain: bool) -> int:
    """The candidate's own area, and that of its tools that the load lacks."""
    area, task = memory.candidates[np.uint64(i)]["area"], memory.candidates[np.uint64(i)]["task"]
    if not plain:
        for need in range(tasks.first_tool[task], tasks.first_tool[task + 1]):
            short_loop()
            area += tasks.tool_areas[tasks.tools[need]] * (not load & memory.holders[tasks.tools[need]])
    return area


@inlined
def that_fit(tasks: Tasks, attempt: Attempt, memory: Memory, depth: int, among: int, room: int, plain: bool) -> int:
    frame, fitting = memory.frames[np.uint64(depth)], 0
    time, space, load = attempt.cycle_time - frame["time"], room - frame["area"], frame["load"]
    while among:
        i, among = lowest(among), among & (among - 1)
        fits = (memory.candidates[np.uint64(i)]["time"] <= time) & (area_added(tasks, memory, load, i, plain) <= space)
        for plan in range(0 if plain else tasks.plan_times.shape[1]):
            short_loop()
            plan_load = memory.plan_loads[depth, plan] + tasks.plan_times[memory.candidates[i]["task"], plan]
            fits &= plan_load <= attempt.cycle_time
        fitting |= int(fits) << i
    return fitting


@subroutine
def is_dominated(tasks: Tasks, attempt: Attempt, memory: Memory, depth: int, room: int) -> bool:
    """Jackson's rule: a ready task that is no smaller and has no fewer followers could take a loaded one's place."""
    frame, candidates = memory.frames[depth], memory.candidates
    load = frame["load"] if tasks.dominates.size else 0
    while load:
        own, load = candidates[lowest(load)], load & (load - 1)
        time, space = attempt.cycle_time - frame["time"] + own["time"], room - frame["area"] + own["area"]
        column = flat(tasks.dominates[tasks.file_index[own["task"]]])
        others = frame["ready"] * (not own["after"] & frame["load"])  # a task with a follower in the load must stay
        while others:
            other, others = candidates[np.uint64(lowest(others))], others & (others - 1)
            if (other["time"] <= time) & (other["area"] <= space) & column[flat(tasks.file_index)[other["task"]]]:
                return True
    return False


@inlined
def tie_measure(attempt: Attempt, memory: Memory, load: int, area: int) -> float:
    """What the load adds to the tie-breaks: its tool units, and the space that it borrows."""
    units = 0
    for tool in range(len(memory.holders)):
        units += (load & memory.holders[tool]) != 0
    return units + max(0, area - attempt.area) / max(attempt.space_limit, 1) * (1 + len(memory.holders))


@inlined
def shortlist(attempt: Attempt, memory: Memory, listed: int, load: int, reserve: int, score: float) -> int:
    """Insert among the present state's best loads, best first."""
    if listed == attempt.max_children:
        memory.cursor[0]["cut"], listed = 1, listed - 1
    place = listed
    while place and memory.best_values[place - 1] < score:
        memory.best_values[place] = memory.best_values[place - 1]
        memory.best_loads[place, 0], memory.best_loads[place, 1] = memory.best_loads[place - 1]
        place -= 1
    memory.best_values[place], memory.best_loads[place, 0], memory.best_loads[place, 1] = score, load, reserve
    return listed + 1


@inlined
def enumerate_loads(tasks: Tasks, attempt: Attempt, memory: Memory, rules: Rules | None, plain: bool) -> None:
    """`own` is the station's area with what the last one left it; `room` adds what it may borrow from the next."""
    cursor, candidates, frames = memory.cursor[0], memory.candidates, memory.frames
    row, left = memory.rows[cursor["level"] & 1, cursor["next"]], attempt.stations - cursor["level"] - 1
    own = attempt.area + row[RESERVE] * (attempt.space_limit > 0)
    room = own + attempt.space_limit * (left > 0)
    count, due = list_candidates(tasks, attempt, memory, rules, row, room)
    if count == DEAD_END or room < 0:
        return
    # What the stations after this one cannot hold, this one must.
    least_time = row[REMAINING + TIME] - left * attempt.cycle_time + attempt.idle[left, TIME]
    least_area = row[REMAINING + AREA] - left * attempt.area - attempt.space_limit + attempt.idle[left, AREA]
    root, ready = frames[0], 0
    for i in range(count):
        ready |= int(candidates[i]["before"] == 0) << i
    root["load"], root["time"], root["area"], root["ready"] = 0, 0, 0, ready
    root["value"] = memory.scores[cursor["level"] & 1, cursor["next"]] - attempt.reserve_value * row[RESERVE]
    optional = 0
    if rules is not None:
        optional, ready = rules.summary[0]["optional"], without_clashes(rules, ready, 0)
    root["fitting"] = root["untried"] = that_fit(tasks, attempt, memory, 0, ready, room, plain)
    depth = listed = steps = 0
    fresh, cutoff = True, cursor["cutoff"]  # a frame is fresh on its first visit
    while depth >= 0:
        frame = frames[np.uint64(depth)]
        load, lacking = frame["load"], due & ~frame["load"]
        if rules is not None:
            lacking |= mates_of(rules, load) & ~load
        # A load need not be tried if one more task would fit at no cost to the stations after it.
        addable = frame["fitting"] & ~optional
        if not plain and attempt.space_limit and fresh:
            addable = that_fit(tasks, attempt, memory, depth, addable, own - attempt.space_limit, plain)
        is_child = fresh and not addable and frame["time"] >= least_time and frame["area"] >= least_area and not lacking
        reserve = min(attempt.space_limit, own - frame["area"])
        if rules is not None:
            if is_child and len(rules.homes):
                reserve = row[RESERVE] - moves_of(rules, load, 0)
                is_child = reserve >= 0
            is_child = is_child and meets_rushes(attempt, memory, rules, load)
        if is_child:
            score = frame["value"] + attempt.reserve_value * reserve
            if not plain and attempt.tie_cost:
                score -= attempt.tie_cost * tie_measure(attempt, memory, load, frame["area"])
            if score <= cutoff:
                cursor["cut"] = 1
            elif make_child(tasks, attempt, memory, load, reserve) and not is_dominated(
                tasks, attempt, memory, depth, room
            ):
                if attempt.max_children:
                    listed = shortlist(attempt, memory, listed, load, reserve, score)
                    cutoff = memory.best_values[listed - 1] if listed == attempt.max_children else cutoff
                else:
                    remember(attempt, memory, score)
                    cutoff = cursor["cutoff"]
        untried, fresh = frame["untried"], False
        if not untried:
            depth -= 1
            continue
        i = lowest(untried)
        chosen, bit = candidates[np.uint64(i)], 1 << i
        too_little = frame["time"] + chosen["later_time"] < least_time
        if rules is not None:
            too_little |= len(rules.homes) > 0 and moves_of(rules, load, -bit) > row[RESERVE]
        if too_little or (plain and frame["area"] + chosen["later_area"] < least_area) or lacking & (bit - 1):
            depth -= 1
            continue
        steps += 1
        if steps > attempt.max_steps and (listed or not attempt.max_children or steps > PATIENCE * attempt.max_steps):
            cursor["cut"] = 1
            break
        frame["untried"] = untried ^ bit
        child, released, followers = frames[np.uint64(depth + 1)], 0, chosen["after"]
        while followers:
            after, followers = lowest(followers), followers & (followers - 1)
            released |= int(not candidates[np.uint64(after)]["before"] & ~(load | bit)) << after
        child["load"], child["ready"] = load | bit, frame["ready"] ^ bit | released
        child["time"] = frame["time"] + chosen["time"]
        child["area"] = frame["area"] + area_added(tasks, memory, load, i, plain)
        child["value"] = frame["value"] + flat(attempt.values)[chosen["task"]]
        for plan in range(0 if plain else tasks.plan_times.shape[1]):
            memory.plan_loads[depth + 1, plan] = memory.plan_loads[depth, plan] + tasks.plan_times[chosen["task"], plan]
        depth, fresh = depth + 1, True
        among = frame["fitting"] ^ bit | released
        if rules is not None:
            among = without_clashes(rules, among, load | bit)
        child["fitting"] = that_fit(tasks, attempt, memory, depth, among, room, plain)
        child["untried"] = child["fitting"] & -bit
    cursor["work"] += STEP_WORK * steps
    for place in range(listed):
        make_child(tasks, attempt, memory, memory.best_loads[place, 0], memory.best_loads[place, 1])
        remember(attempt, memory, memory.best_values[place])


@subroutine
def expand(tasks: Tasks, attempt: Attempt, memory: Memory, rules: Rules | None) -> None:
    """Add the children of the cursor's state to the next level."""
    # Inlined twice, so that a `plain` problem, without sharing, tools or plans, pays nothing for them.
    if attempt.space_limit or len(memory.holders) or tasks.plan_times.shape[1]:
        enumerate_loads(tasks, attempt, memory, rules, False)
    else:
        enumerate_loads(tasks, attempt, memory, rules, True)
