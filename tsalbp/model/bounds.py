"""Simple lower bounds."""

from collections.abc import Sequence
from functools import lru_cache

from tsalbp.model.box import Box
from tsalbp.model.numbers import UNLIMITED
from tsalbp.model.problem import Problem
from tsalbp.model.restrictions import Restrictions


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
    if problem.restrictions and not _admits(problem, problem.restrictions, box):
        return True
    if box.tool_units < len(set().union(*problem.instance.needs)):
        return True
    # Only a station that lends its space can do without a worker.
    manned = 1 if problem.scaled.space_limit else stations
    return box.workers < max(manned, least_workers(problem, box.cycle_time))


def _admits(problem: Problem, restrictions: Restrictions, box: Box) -> bool:
    return (
        restrictions.least_stations <= min(box.stations, UNLIMITED - 1)
        and restrictions.need.time <= box.cycle_time * problem.max_workers
        and restrictions.need.area <= box.area + 2 * problem.scaled.space_limit
    )


def most_stations(problem: Problem, box: Box) -> int:
    """If the box holds any line, it holds one with no more stations than this."""
    scaled, tasks = problem.scaled, len(problem.instance.tasks)
    named = problem.restrictions.last_named if problem.restrictions else 0
    if problem.from_line:  # only tasks that move or are new can be beyond the named stations
        tasks = min(tasks, box.moves + problem.today.count(0))
    if not scaled.space_limit:
        return min(box.stations, named + tasks)
    # So many empty stations on each side give a task's station all that it may borrow.
    lenders = 2 * ceil_div(scaled.space_limit, box.area)
    return min(box.stations, named + (lenders if named else 0) + tasks * (1 + lenders))
