"""Small problems, and their true answers by enumeration. Shares no logic with the checker or any solver."""

from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from math import ceil
from operator import le
from random import Random

import numpy as np

from tsalbp.model.box import Box
from tsalbp.model.instance import Instance, Plan, Tool
from tsalbp.model.line import point
from tsalbp.model.problem import Problem
from tsalbp.model.scaled import R3_SCALE

CLASSIC = {
    "F": (),
    "1": ("stations",),
    "2": ("cycle_time",),
    "3": ("area",),
    "1/2": ("stations", "cycle_time"),
    "1/3": ("stations", "area"),
    "2/3": ("cycle_time", "area"),
    "1/2/3": ("stations", "cycle_time", "area"),
}
# Each is a set of arguments for `random_problem`.
VARIANTS = {name: {"minimize": minimize} for name, minimize in CLASSIC.items()} | {
    "salbp-1": {"minimize": ("stations",), "areas": False},
    "salbp-2": {"minimize": ("cycle_time",), "areas": False},
    "tools": {"minimize": ("stations",), "tools": 2},
    "tools-front": {"minimize": ("stations", "area"), "tools": 2},
    "sharing": {"minimize": ("stations",), "space_limit": 2, "size": 5},
    "sharing-front": {"minimize": ("stations", "area"), "space_limit": 1, "stations": 4, "size": 4},
    "squared": {"minimize": ("stations",), "space_limit": 2, "squared_sharing": True, "size": 5},
    "sharing-tools": {"minimize": ("stations",), "space_limit": 2, "tools": 2, "size": 4},
    "robust": {"minimize": ("stations", "area"), "plans": 2, "robust": True},
    "r3": {"minimize": ("stations", "r3"), "plans": 2},
    "manned": {"minimize": ("stations", "workers"), "max_workers": 2, "size": 5},
}


def instance_of(times, areas=None, arcs=(), **more):
    """Tasks called a, b, c and so on. Arcs are pairs of positions."""

    def numbers(values):
        return None if values is None else tuple(Fraction(str(value)) for value in values)

    names = tuple(chr(ord("a") + task) if task < 26 else f"t{task}" for task in range(len(times)))
    return Instance("toy", names, numbers(times), tuple(arcs), numbers(areas), **more)


def random_instance(
    seed, size=6, *, density=0.3, areas=True, tools=0, plans=0, zeros=False, decimals=False, shuffled=True
):
    """Values up to 9, or up to 0.9 with `decimals`. If `shuffled`, tasks are not numbered in precedence order."""
    rng = Random(seed)
    unit = Fraction(1, 10 if decimals else 1)

    def column():
        return [0 if zeros and rng.random() < 0.3 else rng.randint(1, 9) * unit for _ in range(size)]

    order = rng.sample(range(size), size) if shuffled else range(size)
    arcs = [arc for arc in combinations(order, 2) if rng.random() < density]
    times = column()
    return instance_of(
        times,
        column() if areas else None,
        arcs,
        tools=tuple(Tool(f"tool{kind}", rng.randint(1, 3) * unit) for kind in range(tools)),
        needs=tuple(tuple(kind for kind in range(tools) if rng.random() < 0.4) for _ in range(size)),
        plans=tuple(
            Plan(f"plan{plan}", tuple(max(0, time + rng.randint(-2, 2) * unit) for time in times))
            for plan in range(plans)
        ),
    )


def problem_of(instance, minimize, *, cycle_time, area, stations, **options):
    """The problem that minimises these measures, and has the limits for the others."""
    limits = {"cycle_time": cycle_time, "area": area if instance.has_areas else None, "stations": stations}
    given = {name: limit for name, limit in limits.items() if name not in minimize}
    return Problem(instance, minimize=minimize, **given | options)


def random_problem(
    seed, minimize=("stations", "area"), *, size=6, space_limit=None, squared_sharing=False, max_workers=None,
    robust=False, stations=None, **shape,
):  # fmt: skip
    """Limits are tight enough that some problems have no line. `shape` goes to `random_instance`."""
    instance, rng = random_instance(seed, size, **shape), Random(f"limits {seed}")
    unit = Fraction(1, 10 if shape.get("decimals") else 1)
    cycle_time, area = rng.randint(9, 16) * unit, (rng.randint(6, 12) if space_limit else rng.randint(10, 18)) * unit
    options = {"squared_sharing": squared_sharing, "max_workers": max_workers, "robust": robust}
    options["space_limit"] = space_limit and space_limit * unit
    limits = {"cycle_time": cycle_time, "area": area, "stations": rng.randint(2, 4)}
    problem = problem_of(instance, minimize, **limits, **options)
    return Problem(instance, **problem.arguments() | {"stations": stations}) if stations else problem


def borrowings(used, area, limit):
    """Every b, one per station, under which each station has the space that it uses."""
    for inner in product(range(-limit, limit + 1), repeat=len(used) - 1):
        b = (0, *inner, 0)
        if all(space <= area + b[k] - b[k + 1] for k, space in enumerate(used)):
            yield b[:-1]


@cache
def least_shared(used, area, limit, squared):
    """The least shared space, or None. Tries every position of each border in turn."""
    costs = {0: 0}
    for k, space in enumerate(used, 1):
        options = {
            right: [cost for left, cost in costs.items() if space <= area + left - right]
            for right in (range(-limit, limit + 1) if k < len(used) else [0])
        }
        costs = {right: min(found) + abs(right) ** (1 + squared) for right, found in options.items() if found}
    return costs.get(0)


def all_lines(problem, most_stations=None):
    """Pairs of a Box of scaled measures and an assignment, for every line that could be on a front.

    Stations without a task are opened only to lend space. With several workers there is one pair per choice of crews.
    """
    instance, scaled = problem.instance, problem.scaled
    size, limits, lend = len(instance.tasks), scaled.limits, scaled.space_limit
    rows = (scaled.times, *scaled.plan_times) if problem.robust else (scaled.times,)
    squared, shrinks = problem.squared_sharing, "area" in problem.minimize

    def makespan(tasks, crew):
        best = None
        for order in permutations(tasks):
            if any((later, earlier) in instance.arcs for earlier, later in combinations(order, 2)):
                continue
            for workers in product(range(crew), repeat=len(order) - 1):
                free, end = [0] * crew, {}
                for task, worker in zip(order, (0, *workers)):
                    start = max([free[worker], *(end[i] for i, j in instance.arcs if j == task and i in end)])
                    free[worker] = end[task] = start + scaled.times[task]
                best = max(free) if best is None else min(best, max(free))
        return best

    @cache
    def station(tasks):
        """Its (time, workers) options, area, tool units and overloading plans."""
        kinds = {kind for task in tasks for kind in scaled.needs[task]}
        area = sum(scaled.areas[task] for task in tasks) + sum(scaled.tool_areas[kind] for kind in kinds)
        if problem.max_workers == 1:
            options = [(max(sum(row[task] for task in tasks) for row in rows), 1)]
        else:
            options = [(makespan(tasks, n), n) for n in range(1, problem.max_workers + 1)] if tasks else [(0, 0)]
        loads = [sum(plan.times[task] for task in tasks) for plan in instance.plans]
        over = sum(load > problem.cycle_time for load in loads) if problem.cycle_time else 0
        return [option for option in options if option[0] <= limits.cycle_time], area, len(kinds), over

    # A run of empty stations can usefully lend no more than the space limit at each of its two ends.
    lenders = ceil(lend / (1 if shrinks else max(limits.area, 1)))

    def layouts(left, opened, idle):
        if not left:
            yield opened
        if len(opened) in (limits.stations, most_stations):
            return
        if idle < lenders * (2 if 0 < len(left) < size else 1):
            yield from layouts(left, (*opened, ()), idle + 1)
        for count in range(1, len(left) + 1):
            for tasks in combinations(left, count):
                rest = tuple(task for task in left if task not in tasks)
                ordered = not any(i in rest and j in tasks for i, j in instance.arcs)
                if ordered and station(tasks)[0] and station(tasks)[1] <= limits.area + 2 * lend:
                    yield from layouts(rest, (*opened, tasks), 0)

    for layout in layouts(tuple(range(size)), (), 0):
        options, used, units, over = zip(*map(station, layout))
        area, shared = max(used), 0
        if lend:
            highest = min(area, limits.area)
            areas = range(max(0, area - 2 * lend), highest + 1) if shrinks else [highest]
            area = next((a for a in areas if least_shared(used, a, lend, squared) is not None), None)
            if area is None:
                continue
            shared = least_shared(used, area, lend, squared)
        judged = len(layout) * len(instance.plans) * (problem.max_workers == 1)
        r3 = round(sum(over) / judged * R3_SCALE) if judged else 0
        assignment = tuple(next(k for k, held in enumerate(layout, 1) if task in held) for task in range(size))
        for chosen in product(*options):
            times, crews = zip(*chosen)
            yield Box(len(layout), max(times), area, sum(crews), r3, shared, sum(units), 0), assignment


def vector(problem, box):
    """The objectives, then the tie-breaks, in scaled integers."""
    return tuple(map(box.of, (*problem.minimize, *problem.tie_breaks)))


def front_of(problem, lines):
    """Checked lines in the form that `exact_front` gives."""
    return sorted(vector(problem, point(line)) for line in lines)


@cache
def exact_front(problem):
    """The sorted vectors of the true front: [] if there is no line, and [()] if any line will do."""
    width, best = len(problem.minimize), {}
    # Short lines first where they settle it: lending stations make the long ones very many.
    short = range(1, len(problem.instance.tasks) + 3) if problem.minimize in ((), ("stations",)) else ()
    for most_stations in (*short, None):
        for found in sorted({vector(problem, box) for box, _ in all_lines(problem, most_stations)}):
            if not any(all(map(le, other, found)) for other in best):
                best[found[:width]] = found
        if best:
            break
    return list(best.values())


def levels(pheromone):
    """Every cell's level, indexed like `stored`."""
    stored = np.empty_like(pheromone.stored)
    stored[:] = pheromone.unopened
    stored[: pheromone.rows[0]] = pheromone.stored[: pheromone.rows[0]]
    return np.maximum(pheromone.floor, stored * pheromone.scale)
