"""The plain reasons why a problem can have no line."""

from tsalbp.model.bounds import least_stations, plainly_empty
from tsalbp.model.conflict import conflict_in
from tsalbp.model.numbers import UNLIMITED, plain, unscale
from tsalbp.model.problem import Problem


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
    if problem.restrictions and plainly_empty(problem, limits):
        return conflict_in(problem, lambda part: plainly_empty(part, part.scaled.limits))
    return None
