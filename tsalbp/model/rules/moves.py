"""Rebalancing: a move is a task whose station differs from today's. New tasks are free. Stations keep their numbers."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from tsalbp.model.errors import InputError, count, listed, quoted, require
from tsalbp.model.instance import MAX_TASKS, Instance
from tsalbp.model.layout import Layout
from tsalbp.model.native import as_int
from tsalbp.model.numbers import shown
from tsalbp.model.rules.rule import Column, Measured, Placing, Rule
from tsalbp.model.terms import Terms


@dataclass(frozen=True, kw_only=True)
class Measures:
    moves: int | None = None
    """The tasks that are at another station than in today's line."""


class Move(NamedTuple):
    task: int
    origin: int
    """0 for a new task."""
    station: int


def stations_by_name(line: Any, instance: Instance) -> tuple[tuple[str, int], ...]:
    """From a mapping of tasks to stations, or from a Line of this instance."""
    if not isinstance(line, Mapping):
        stations = getattr(line, "assignment", None)
        if stations is None:
            raise InputError("from_line must be a file's name, a Line, or a dict of tasks and their stations.")
        require(len(stations) == len(instance.tasks), "from_line is a Line of other tasks. Give a dict of their names.")
        line = dict(zip(instance.tasks, stations))
    pairs = tuple((str(task), as_int(station)) for task, station in line.items())
    for task, station in pairs:
        require(
            isinstance(station, int) and 1 <= station <= MAX_TASKS,
            f"today's line has {quoted(task)} at station {station}. Stations are counted from 1 to {MAX_TASKS:,}.",
        )
    require(
        not set(instance.tasks).isdisjoint(task for task, _ in pairs),
        f"today's line has none of the tasks of {instance.name}. Is it the line of another product?",
    )
    return pairs


def applies(terms: Terms) -> bool:
    return terms.from_line is not None


def objections(terms: Terms) -> Iterator[str]:
    if not applies(terms) and (terms.max_moves is not None or "moves" in terms.minimize):
        yield "moves are counted from today's line. Give it with --from (in a study or in Python, from_line)."


def tie_breaks(terms: Terms) -> Iterator[str]:
    if "moves" not in terms.minimize:
        yield "moves"
    if terms.stations is None and "stations" not in terms.minimize:
        yield "stations"  # or each task that moves might get a new station of its own


def wording(terms: Terms) -> Iterator[str]:
    yield "today's line" if terms.max_moves is None else f"at most {count(terms.max_moves, 'move')} from today's line"


def changes(layout: Layout) -> list[Move]:
    """The moves and the new tasks, station by station."""
    today = layout.terms.today
    ordered = (task for tasks in layout.tasks_by_station() for task in tasks)
    return [Move(task, today[task], layout.station[task]) for task in ordered if today[task] != layout.station[task]]


def _moves(layout: Layout) -> int:
    return sum(0 < origin != station for origin, station in zip(layout.terms.today, layout.station))


def faults(layout: Layout) -> Iterator[str]:
    if (moves := _moves(layout)) > layout.scaled.limits.moves:
        yield f"the line moves {count(moves, 'task')}, more than the {layout.terms.max_moves} allowed"


def measure(layout: Layout) -> Measured:
    counted = {"moves": _moves(layout)}
    return Measured(counted, counted)


def printed(layout: Layout) -> dict[str, Any]:
    moves = (move for move in changes(layout) if move.origin)
    return {"moved": [{"task": layout.names[task], "from": origin, "to": station} for task, origin, station in moves]}


def loads_today(layout: Layout) -> list[int]:
    """Of today's stations, under the times that hold now. New and dropped tasks are in none."""
    loads = [0] * (1 + layout.terms.stations_today)
    for station, time in zip(layout.terms.today, layout.scaled.times):
        loads[station] += time
    return loads[1:]


def columns(layout: Layout) -> Iterator[Column]:
    cells = [shown(layout.time(load)) for load in loads_today(layout)]
    yield Column("time today", (cells + [""] * layout.stations)[: layout.stations])


def remarks(layout: Layout) -> Iterator[str]:
    terms, changed = layout.terms, changes(layout)
    for when, loads in ("Today", loads_today(layout)), ("After", layout.loads):
        yield f"{when}: {count(len(loads), 'station')}, the busiest with a load of {shown(layout.time(max(loads)))}"
    yield f"{count(_moves(layout), 'move')}{':' * bool(changed)}"
    for task, origin, station in sorted(changed, key=lambda move: not move.origin):
        way = f"from station {origin}" if origin else "is new, and goes"
        yield f"  {quoted(layout.names[task])} {way} to station {station}"
    if dropped := sorted({task for task, _ in terms.from_line or ()}.difference(layout.names)):
        yield f"Dropped from today's line: {listed(map(quoted, dropped))}"


RULE = Rule(
    applies=applies,
    features={"rebalancing": applies},
    objections=objections,
    wording=wording,
    objectives=("moves",),
    tie_breaks=tie_breaks,
    placing=lambda terms: Placing(last_named=terms.stations_today),
    faults=faults,
    measure=measure,
    printed=printed,
    columns=columns,
    remarks=remarks,
)
