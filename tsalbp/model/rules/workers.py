"""Several workers at a station: each task has a worker and a start, and all ends within the cycle time."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from tsalbp.model.layout import Layout
from tsalbp.model.numbers import shown
from tsalbp.model.rules.rule import Column, Measured, PerTask, Rule
from tsalbp.model.terms import Terms


@dataclass(frozen=True, kw_only=True)
class Measures:
    workers: int | None = None
    worker: tuple[int, ...] | None = field(default=None, repr=False)
    start: tuple[float, ...] | None = field(default=None, repr=False)


def applies(terms: Terms) -> bool:
    return terms.max_workers > 1


def objections(terms: Terms) -> Iterator[str]:
    if "workers" in terms.minimize and not applies(terms):
        yield "workers can be minimised only with several per station. Add --max-workers 2."


def duties(layout: Layout) -> dict[tuple[int, int], list[int]]:
    """The tasks of each station's each worker, in turn. Without this rule a station's one worker has them all."""
    worker, found = layout.per_task.get("worker"), defaultdict(list)
    for station, tasks in enumerate(layout.tasks_by_station(), 1):
        for task in tasks:
            found[station, worker[task] if worker else 1].append(task)
    return dict(sorted(found.items()))


def _ends(layout: Layout) -> list[int]:
    return [start + time for start, time in zip(layout.per_task["start"], layout.scaled.times)]


def faults(layout: Layout) -> Iterator[str]:
    names, limit, most = layout.names, layout.scaled.limits.cycle_time, layout.terms.max_workers
    start, end = layout.per_task["start"], _ends(layout)
    for name, worker, ends in zip(names, layout.per_task["worker"], end):
        if worker > most:
            yield f'task "{name}" has worker {worker}, of at most {most}'
        if ends > limit:
            yield f'task "{name}" ends at {layout.time(ends)}, after the cycle time {layout.time(limit)}'
    for before, after in layout.terms.instance.arcs:
        if layout.station[before] == layout.station[after] and start[after] < end[before]:
            yield f'task "{names[after]}" starts before its predecessor "{names[before]}" has ended'
    for (station, worker), tasks in duties(layout).items():
        for first, second in pairwise(task for task in tasks if layout.scaled.times[task]):
            if start[second] < end[first]:
                yield f'worker {worker} at station {station} does "{names[first]}" and "{names[second]}" at once'


def measure(layout: Layout) -> Measured:
    worker, start = layout.per_task["worker"], tuple(map(layout.time, layout.per_task["start"]))
    workers = len(set(zip(layout.station, worker)))
    fields = {"workers": workers, "worker": worker, "start": start}
    return Measured(fields, {"workers": workers, "cycle_time": max(_ends(layout))})


def columns(layout: Layout) -> Iterator[Column]:
    """The plain list of tasks gives way to the schedule."""
    crews: list[list[str]] = [[] for _ in range(layout.stations)]
    for (station, worker), tasks in duties(layout).items():
        timed = (f"{layout.names[task]} at {shown(layout.time(layout.per_task['start'][task]))}" for task in tasks)
        crews[station - 1].append(f"worker {worker}: {', '.join(timed)}")
    yield Column("tasks", list(map("; ".join, crews)), numeric=False)


RULE = Rule(
    applies=applies,
    features={"several workers": applies},
    objections=objections,
    wording=lambda terms: [f"up to {terms.max_workers} workers per station"],
    objectives=("workers",),
    per_task=(PerTask("worker", least=1), PerTask("start", least=0, is_time=True)),
    governs="cycle_time",
    faults=faults,
    measure=measure,
    columns=columns,
)
