"""Small problems of each kind that a solver says it takes."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import ceil
from random import Random
from typing import Any

from tsalbp.instances.loading import load
from tsalbp.instances.tools import ToolGenerator
from tsalbp.model.errors import InputError
from tsalbp.model.instance import Instance
from tsalbp.model.problem import OBJECTIVES, Problem
from tsalbp.solvers.contract import PUBLISHED_FEATURES, Solver
from tsalbp.solvers.greedy import greedy_line

SIZES = (24, 15, 32)
ENOUGH = 12  # with fewer kinds than this, each is tried at every size

Kind = tuple[tuple[str, ...], frozenset[str]]
"""What is minimised, and the features."""


def problems_for(solver: Solver) -> list[Problem]:
    """The plainest come first, so that a breach is told of the simplest problem that shows it."""
    kinds = _kinds(solver)
    sizes = SIZES if len(kinds) < ENOUGH else SIZES[:1]
    problems = (_problem(kind, size) for size in sizes for kind in kinds)
    bare = (_problem(kind, SIZES[1], areas=False) for kind in kinds if not kind[1])
    return [problem for problem in (*problems, *bare) if problem and not solver.refuses(problem)]


def _kinds(solver: Solver) -> list[Kind]:
    """Each objective with the fewest and with the most features that it takes, and each feature as alone as can be."""
    features = sorted(PUBLISHED_FEATURES)
    goals = sorted(_subsets(OBJECTIVES, 4), key=lambda goal: ("cycle_time" in goal, "stations" not in goal, len(goal)))
    declared = PUBLISHED_FEATURES & frozenset(solver.features)
    # Several workers exclude some of the other rules.
    choices = [*map(frozenset, _subsets(features, 2)), declared - {"several workers"}, declared]
    taken = [
        (goal, choice)
        for choice in sorted(dict.fromkeys(choices), key=len)
        for goal in goals
        if (problem := _problem((goal, choice), SIZES[0])) and not solver.refuses(problem)
    ]
    fewest = {goal: (goal, choice) for goal, choice in reversed(taken)}
    most = {goal: (goal, choice) for goal, choice in taken}
    alone = {feature: (goal, choice) for goal, choice in reversed(taken) for feature in choice}
    chosen = {*fewest.values(), *most.values(), *alone.values()}
    return [kind for kind in taken if kind in chosen]


def _subsets(names: tuple[str, ...] | list[str], most: int) -> Iterator[tuple[str, ...]]:
    return (subset for size in range(most + 1) for subset in combinations(names, size))


def _problem(kind: Kind, size: int, *, areas: bool = True) -> Problem | None:
    """None if there is no such problem. Its limits bind, but leave a simple rule room to find a line."""
    minimize, features = kind
    instance = _instance(size, areas, "tools" in features, "robustness" in features or "r3" in minimize)
    area, stations = _limits(instance)
    options: dict[str, Any] = {
        "area": area if "an area limit" in features else None,
        "stations": stations if "a station limit" in features else None,
        "space_limit": 0.5 if features & {"space sharing", "squared sharing"} else None,
        "squared_sharing": "squared sharing" in features,
        "max_workers": 2 if "several workers" in features else 1,
        "robust": "robustness" in features,
    }
    try:
        return Problem(instance, minimize=minimize, **options)
    except InputError:
        return None


@cache
def _limits(instance: Instance) -> tuple[int | None, int]:
    footprints = Problem(instance).scaled.footprints
    roomy = max(*footprints, 4 * sum(footprints) / len(footprints)) / Problem(instance).scaled.area_scale
    area = ceil(roomy) if instance.has_areas else None
    problem = Problem(instance, area=area, robust=bool(instance.plans))
    line = greedy_line(problem, problem.scaled.limits)
    assert line and line.stations
    return area, line.stations + 1


@cache
def _instance(size: int, areas: bool, tools: bool, plans: bool) -> Instance:
    generator = {"products": 3 if plans else 1, "order_strength": 0.4, "tasks_per_station": 4}
    instance = _shuffled(load(f"generated/n{size}-1", areas=None if areas else "none", generator=generator))
    if instance.areas and size == SIZES[1]:  # with small whole areas, a station that is one unit too full is common
        instance = replace(instance, areas=tuple(Fraction(ceil(area)) for area in instance.areas))
    return ToolGenerator(tasks_per_kind=6).equip(instance) if tools else instance


def _shuffled(instance: Instance) -> Instance:
    """Generated tasks are listed after their predecessors. Those of a user's file need not be."""
    size = len(instance.tasks)
    place = Random(size).sample(range(size), size)

    def moved(values: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(value for _, value in sorted(zip(place, values)))

    return replace(
        instance,
        name=f"{size} tasks{'' if instance.has_areas else ' without areas'}",
        tasks=moved(instance.tasks),
        times=moved(instance.times),
        areas=instance.areas and moved(instance.areas),
        arcs=tuple((place[before], place[after]) for before, after in instance.arcs),
        plans=tuple(plan._replace(times=moved(plan.times)) for plan in instance.plans),
    )
