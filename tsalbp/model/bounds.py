"""Simple lower bounds, and the plain reasons why a problem can have no line."""

from collections.abc import Sequence
from functools import lru_cache

from tsalbp.model.box import Box
from tsalbp.model.numbers import UNLIMITED, plain, unscale
from tsalbp.model.problem import Problem


def ceil_div(total: int, size: int) -> int:
    return -(-total // max(size, 1))


@lru_cache(maxsize=4096)
def bins_needed(sizes: Sequence[int], capacity: int) -> int:
    """The best of three classic counts: by total, by items above a half, and by items in thirds."""
    halves = sixths = 0
    for size in filter(None, sizes):
        halves += 2 if 2 * size > capacity else 2 * size == capacity
        third = 3 * size
        sixths += 6 if third > 2 * capacity else 4 if third == 2 * capacity else 3 if third > capacity else 0
        sixths += 2 * (third == capacity)
    return max(1, ceil_div(sum(sizes), capacity), ceil_div(halves, 2), ceil_div(sixths, 6))


def least_workers(problem: Problem, cycle_time: int) -> int:
    return max(bins_needed(times, cycle_time) for times in problem.scaled.time_rows)


def least_stations(problem: Problem, box: Box) -> int:
    """No line within the box's cycle time and area has fewer stations; UNLIMITED if some task fits nowhere."""
    scaled = problem.scaled
    roomiest = box.area + 2 * scaled.space_limit
    if max(map(max, scaled.time_rows)) > box.cycle_time or max(scaled.footprints) > roomiest:
        return UNLIMITED
    if scaled.least_total_area and not box.area:
        return UNLIMITED
    by_time = ceil_div(least_workers(problem, box.cycle_time), problem.max_workers)
    return max(by_time, bins_needed(scaled.areas, roomiest), ceil_div(scaled.least_total_area, box.area))


def plainly_empty(problem: Problem, box: Box) -> bool:
    """True only if no line lies within the box."""
    if min(box) < 0:
        return True
    stations = least_stations(problem, box)
    if stations == UNLIMITED or stations > box.stations:
        return True
    if box.tool_units < len(set().union(*problem.instance.needs)):
        return True
    # Only a station that lends its space can do without a worker.
    manned = 1 if problem.scaled.space_limit else stations
    return box.workers < max(manned, least_workers(problem, box.cycle_time))


def most_stations(problem: Problem, box: Box) -> int:
    """If the box holds any line, it holds one with no more stations than this."""
    scaled, tasks = problem.scaled, len(problem.instance.tasks)
    if not scaled.space_limit:
        return min(box.stations, tasks)
    # So many empty stations on each side give a task's station all that it may borrow.
    lenders = 2 * ceil_div(scaled.space_limit, box.area)
    return min(box.stations, tasks * (1 + lenders))


def misfit(problem: Problem) -> str | None:
    """A sentence naming a task that no station can hold, if there is one."""
    scaled, instance = problem.scaled, problem.instance
    for row, times in enumerate(scaled.time_rows):
        if problem.cycle_time is not None and max(times) > scaled.limits.cycle_time:
            task, time = instance.tasks[times.index(max(times))], unscale(max(times), scaled.time_scale)
            plan = f' under plan "{instance.plans[row - 1].name}"' if row else ""
            return (
                f'task "{task}" takes {time}{plan}, more than the cycle time of {plain(problem.cycle_time)}. '
                f"Raise the cycle time to at least {time}, or split the task."
            )
    largest = max(scaled.footprints)
    if problem.area is not None and largest > scaled.limits.area + 2 * scaled.space_limit:
        task, needed = instance.tasks[scaled.footprints.index(largest)], largest - 2 * scaled.space_limit
        return (
            f'task "{task}" needs an area of {unscale(largest, scaled.area_scale)}, more than a station of '
            f"{plain(problem.area)} can hold. Raise the area to at least {unscale(needed, scaled.area_scale)}."
        )
    return None


def why_infeasible(problem: Problem) -> str | None:
    """The simple reason why there is no line, if there is a simple one."""
    if reason := misfit(problem):
        return reason
    limits = problem.scaled.limits
    for limit, box in (("cycle time", limits.but("area", UNLIMITED)), ("area", limits)):
        if (needed := least_stations(problem, box)) > limits.stations:
            return (
                f"within that {limit} the tasks need at least {needed} stations, and {limits.stations} are allowed. "
                f"Allow more stations, or raise the {limit}."
            )
    return None
