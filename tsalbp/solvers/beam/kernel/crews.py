"""Loads for a station with several workers. A state's reserve is then the workers that it has left.

Tasks are scheduled in the order of their numbers, so some loads are never seen, and nothing is proven here.
Proofs go through `loads`, on a relaxation.
"""

from collections.abc import Sequence

import numpy as np

from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.kernel.level import make_child, remember
from tsalbp.solvers.beam.kernel.loads import PATIENCE, area_added, list_candidates, shortlist
from tsalbp.solvers.beam.kernel.restrictions import Rules, mates_of, meets_rushes, without_clashes
from tsalbp.solvers.beam.kernel.row import REMAINING, RESERVE, TIME
from tsalbp.solvers.beam.kernel.state import DEAD_END, Attempt, Memory, Tasks
from tsalbp.solvers.kernels.jit import inlined, lowest, short_loop, subroutine

STEP_FACTOR = 4  # on the cap on steps: here a candidate that does not fit is a step too, and so is backtracking


@inlined
def slot_for(memory: Memory, depth: int, crew: int, i: int) -> tuple[int, int]:
    """The earliest start of a candidate, and of the workers free by then the one who has waited least."""
    free, start, before = memory.free[depth], memory.free[depth, 0], memory.candidates[i]["before"]
    for worker in range(1, crew):
        short_loop()
        start = min(start, free[worker])
    while before:
        start, before = max(start, memory.candidates[lowest(before)]["end"]), before & (before - 1)
    chosen = -1
    for worker in range(crew):
        short_loop()
        chosen = worker if free[worker] <= start and (chosen < 0 or free[worker] > free[chosen]) else chosen
    return start, chosen


@subroutine
def enumerate_crew(
    tasks: Tasks, attempt: Attempt, memory: Memory, rules: Rules | None, count: int, due: int, crew: int
) -> None:
    cursor, candidates, frames = memory.cursor[0], memory.candidates, memory.frames
    row, left = memory.rows[cursor["level"] & 1, cursor["next"]], attempt.stations - cursor["level"] - 1
    reserve, root = row[RESERVE] - crew, frames[0]
    least_time = row[REMAINING + TIME] - min(reserve, left * attempt.max_crew) * attempt.cycle_time
    root["load"] = root["time"] = root["area"] = 0
    root["fitting"], root["untried"], optional = 1, (1 << count) - 1, 0
    if rules is not None:  # a station may have to stay empty
        root["fitting"], optional = 0, rules.summary[0]["optional"]
    root["value"] = memory.scores[cursor["level"] & 1, cursor["next"]] - attempt.reserve_value * crew
    depth = listed = steps = 0
    cutoff = cursor["cutoff"]
    while depth >= 0 and steps < attempt.max_steps * (STEP_FACTOR if listed else STEP_FACTOR * PATIENCE) + count:
        frame, steps = frames[depth], steps + 1
        load, untried = frame["load"], frame["untried"]
        i = lowest(untried) if untried else count
        lacking = due & ~load
        if rules is not None:
            lacking |= mates_of(rules, load) & ~load
        if not untried or frame["time"] + candidates[i]["later_time"] < least_time or lacking & ((1 << i) - 1):
            # "fitting" is set here once some task has been added to this load.
            enough = not frame["fitting"] and frame["time"] >= least_time and not lacking
            if rules is not None:
                enough = enough and meets_rushes(attempt, memory, rules, load)
            if enough and frame["value"] > cutoff and make_child(tasks, attempt, memory, load, reserve):
                listed = shortlist(attempt, memory, listed, load, reserve, frame["value"])
                cutoff = memory.best_values[listed - 1] if listed == attempt.max_children else cutoff
            depth -= 1
            continue
        frame["untried"], chosen = untried & (untried - 1), candidates[i]
        is_barred = chosen["before"] & ~load != 0
        if rules is not None:
            is_barred |= not without_clashes(rules, 1 << i, load)
        if is_barred:
            continue
        start, worker = slot_for(memory, depth, crew, i)
        end, area = start + chosen["time"], frame["area"] + area_added(tasks, memory, load, i, False)
        if end <= attempt.cycle_time and area <= attempt.area:
            frame["fitting"], chosen["end"] = frame["fitting"] | 1 << i & ~optional, end
            child = frames[depth + 1]
            child["load"], child["untried"], child["fitting"] = load | 1 << i, frame["untried"], 0
            child["time"], child["area"] = frame["time"] + chosen["time"], area
            child["value"] = frame["value"] + attempt.values[chosen["task"]]
            for each in range(crew):
                short_loop()
                memory.free[depth + 1, each] = end if each == worker else memory.free[depth, each]
            depth += 1
    cursor["work"] += steps // 2
    for place in range(listed):
        make_child(tasks, attempt, memory, memory.best_loads[place, 0], reserve)
        remember(attempt, memory, memory.best_values[place])


@subroutine
def expand_crews(tasks: Tasks, attempt: Attempt, memory: Memory, rules: Rules | None) -> None:
    cursor = memory.cursor[0]
    cursor["cut"] = 1
    row = memory.rows[cursor["level"] & 1, cursor["next"]]
    count, due = list_candidates(tasks, attempt, memory, rules, row, attempt.area)
    if count != DEAD_END:
        for crew in range(1, 1 + min(attempt.max_crew, row[RESERVE])):
            enumerate_crew(tasks, attempt, memory, rules, count, due, crew)


def scheduled(
    problem: Problem, line: Array, stations: int, order: Sequence[int], cycle_time: int, backward: bool
) -> tuple[Array, Array]:
    """The kernel's schedule of its first stations again, with the smallest crew that finishes each.

    The line counts from 0 at its own end. Gives each task's worker and start; worker 0 for those further on.
    """
    times, precedence = problem.scaled.times, problem.instance.precedence
    before = precedence.successors if backward else precedence.predecessors
    worker, start, at = [0] * len(times), [0] * len(times), line.tolist()
    loads: list[list[int]] = [[] for _ in range(stations)]
    for task in order:
        if at[task] < stations:
            loads[at[task]].append(task)
    for station, held in enumerate(loads):
        for crew in range(1, problem.max_workers + 1):
            free = [0] * crew
            for task in held:
                start[task] = max([min(free), *(start[i] + times[i] for i in before[task] if at[i] == station)])
                worker[task] = 1 + free.index(max(time for time in free if time <= start[task]))
                free[worker[task] - 1] = start[task] + times[task]
            if max(free) <= cycle_time:
                break
        for task in held if backward else ():
            start[task] = max(free) - start[task] - times[task]
    return np.array(worker), np.array(start)
