"""Dividing runs into shards of even cost that need nothing from each other."""

import heapq
from collections.abc import Callable, Hashable, Iterable
from functools import cache

from tsalbp.study.planner import Plan, Run, Series

RUN_OVERHEAD = 0.002  # seconds, so that runs of next to no time are still spread
# An iteration's time is unknown until one has run. This is about a colony's, and only weighs runs against each other.
SECONDS_PER_LINE_AND_TASK = 1e-7


def allowed_seconds(series: Series) -> float | None:
    """The time budget of each run, or that of the runs which set its iterations."""
    budget = (series.pacer or series).budget
    return budget.seconds * float(series.factor) if budget and budget.seconds else None


def nominal_seconds(series: Series) -> float:
    """A run's cost by the study alone, so that every machine divides alike."""
    budget = (series.pacer or series).budget
    if not budget or budget.seconds:
        return (allowed_seconds(series) or 0) + RUN_OVERHEAD
    by_iterations = budget.iterations and budget.iterations * series.recipe.solver.lines_per_iteration
    lines = min(filter(None, (by_iterations, budget.evaluations)))
    return lines * len(series.case.problem.instance.tasks) * SECONDS_PER_LINE_AND_TASK + RUN_OVERHEAD


def bundles(runs: Iterable[Run], paced: Iterable[Series]) -> list[list[Run]]:
    """Each run alone, except that the `paced` series stay with all the runs that set their iterations."""
    id_of = cache(lambda series: series.id)
    pacers = {series: id_of(series.pacer) for series in paced if series.pacer}
    setting = set(pacers.values())

    def bundle_of(run: Run) -> Hashable:
        if run.series in pacers:
            return pacers[run.series]
        return id_of(run.series) if id_of(run.series) in setting else run.id

    found: dict[Hashable, list[Run]] = {}
    for run in runs:
        found.setdefault(bundle_of(run), []).append(run)
    return list(found.values())


def deal(bundles: list[list[Run]], shards: int, seconds: Callable[[Series], float]) -> list[list[Run]]:
    """The costliest bundle left goes to the shard with the least so far.

    Bundles of one cost go round in the plan's order, so each shard gets its part of every algorithm and instance.
    """
    seconds = cache(seconds)
    costs = [sum(seconds(run.series) for run in bundle) for bundle in bundles]
    dealt: list[list[Run]] = [[] for _ in range(shards)]
    loads = [(0.0, shard) for shard in range(shards)]
    for place in sorted(range(len(bundles)), key=costs.__getitem__, reverse=True):
        load, shard = loads[0]
        heapq.heapreplace(loads, (load + costs[place], shard))
        dealt[shard] += bundles[place]
    return dealt


def seeds_by_series(runs: Iterable[Run]) -> dict[Series, set[int]]:
    seeds: dict[Series, set[int]] = {}
    for run in runs:
        seeds.setdefault(run.series, set()).add(run.seed)
    return seeds


def share_of(plan: Plan) -> dict[Series, set[int]] | None:
    """The runs of the study's `shard`; None if it names none."""
    if not plan.study.shard:
        return None
    number, shards = map(int, plan.study.shard.split("/"))
    return seeds_by_series(deal(bundles(plan.runs(), plan.series), shards, nominal_seconds)[number - 1])
