"""A problem in integers, scaled so that every sum and comparison is exact."""

from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm

from tsalbp.model.box import Box
from tsalbp.model.errors import InputError
from tsalbp.model.numbers import MAX_SCALED_TOTAL, UNLIMITED, scale_of, whole
from tsalbp.model.terms import Terms

R3_SCALE = 10**12
MAX_SQUARES = UNLIMITED // 16  # leaves room for several borders per task


@dataclass(frozen=True)
class Scaled:
    times: tuple[int, ...]
    areas: tuple[int, ...]
    tool_areas: tuple[int, ...]
    needs: tuple[tuple[int, ...], ...]
    limits: Box
    space_limit: int
    time_scale: int
    area_scale: int
    plan_times: tuple[tuple[int, ...], ...]
    plan_scale: int
    """A multiple of `time_scale`; the two are equal in a robust problem."""
    plan_cycle_time: int
    time_rows: tuple[tuple[int, ...], ...]
    """Each set of times that must fit the cycle time: `times`, and in a robust problem every plan's."""
    scales: Box
    """Scaled units per user's unit, for each measure."""

    @cached_property
    def footprints(self) -> tuple[int, ...]:
        """The area that each task takes when alone at a station: its own and its tools'."""
        return tuple(area + sum(self.tool_areas[tool] for tool in tools) for area, tools in zip(self.areas, self.needs))

    def area_of(self, tasks: Collection[int]) -> int:
        """What these take at one station, where they share their tools."""
        tools = {tool for task in tasks for tool in self.needs[task]}
        return sum(self.areas[task] for task in tasks) + sum(self.tool_areas[tool] for tool in tools)

    @cached_property
    def least_total_area(self) -> int:
        return self.area_of(range(len(self.areas)))

    @cached_property
    def exceeds_32_bits(self) -> bool:
        """Whether some sum of times, or of areas and borders, may."""
        return max(*map(sum, self.time_rows), sum(self.footprints) + 2 * self.space_limit) >= 2**30


def scale(problem: Terms) -> Scaled:
    instance = problem.instance
    size = len(instance.tasks)
    areas = instance.areas or (Fraction(0),) * size
    tool_areas = [tool.area for tool in instance.tools]
    plan_scale = lcm(scale_of(instance.times), scale_of(time for plan in instance.plans for time in plan.times))
    time_scale = plan_scale if problem.robust else scale_of(instance.times)
    # A limit may be rounded down to the data's grid, as every sum lies on it. Not so with sharing: A + b need not.
    borders = [problem.space_limit, problem.area or Fraction(0)] if problem.space_limit else []
    area_scale = scale_of([*areas, *tool_areas, *borders])

    def limit(value: Fraction | int | None, factor: int) -> int:
        return UNLIMITED if value is None else min(UNLIMITED - 1, int(value * factor))

    times = whole(instance.times, time_scale)
    plan_times = tuple(whole(plan.times, plan_scale) for plan in instance.plans)
    scaled = Scaled(
        times=times,
        areas=whole(areas, area_scale),
        tool_areas=whole(tool_areas, area_scale),
        needs=instance.needs or ((),) * size,
        limits=Box(
            stations=limit(problem.stations, 1),
            cycle_time=limit(problem.cycle_time, time_scale),
            area=limit(problem.area, area_scale),
            moves=limit(problem.max_moves, 1),
        ),
        space_limit=limit(problem.space_limit or 0, area_scale),
        time_scale=time_scale,
        area_scale=area_scale,
        plan_times=plan_times,
        plan_scale=plan_scale,
        plan_cycle_time=limit(problem.cycle_time, plan_scale),
        time_rows=(times, *plan_times) if problem.robust else (times,),
        scales=Box(1, time_scale, area_scale, 1, R3_SCALE, area_scale ** (1 + problem.squared_sharing), 1, 1),
    )
    if max(map(sum, (times, scaled.footprints, *plan_times, [scaled.space_limit]))) > MAX_SCALED_TOTAL:
        raise InputError(f"{instance.name}: its numbers span too many digits to add exactly. Round them.")
    if problem.squared_sharing and size * min(scaled.space_limit, sum(scaled.footprints)) ** 2 > MAX_SQUARES:
        raise InputError(f"{instance.name}: its areas have too many digits to be squared. Round them.")
    return scaled
