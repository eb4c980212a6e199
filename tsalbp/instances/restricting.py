"""Giving a generated instance restrictions. They are read off a hidden line, so that they never contradict."""

from collections import defaultdict
from fractions import Fraction
from random import Random
from typing import Any

from tsalbp.instances.formats.document import from_document

ZONES = ("front", "rear", "under")
MAX_REACH = 2  # stations that a task is allowed on each side of its hidden one
NEAR = 2  # stations between two tasks that are kept apart; any further, and they would seldom meet anyway


def with_restrictions(document: dict[str, Any], share: float, rng: Random) -> dict[str, Any]:
    """Each of the four kinds gets about as many tasks, and no task has two."""
    station, tasks = _hidden_line(document, rng), [dict(task) for task in document["tasks"]]
    free = sorted(range(len(tasks)), key=lambda _: rng.random())
    groups, counts = defaultdict(list), dict.fromkeys(("stations", "together", "apart", "zone"), 0)
    while free and sum(counts.values()) < round(share * len(tasks)):
        task, kind = free.pop(), min(counts, key=counts.__getitem__)
        distances = range(1) if kind == "together" else range(1, NEAR + 1)
        other = next((other for other in free if abs(station[other] - station[task]) in distances), None)
        if kind in ("together", "apart") and other is not None:
            free.remove(other)
            groups[kind].append([tasks[task]["name"], tasks[other]["name"]])
            counts[kind] += 2
        elif kind == "zone":
            tasks[task]["zone"] = ZONES[station[task] % len(ZONES)]
            counts[kind] += 1
        else:
            first, last = (station[task] + sign * int(rng.random() * (MAX_REACH + 1)) for sign in (-1, 1))
            tasks[task]["stations"] = list(range(max(1, first), last + 1))
            counts["stations"] += 1
    return {key: value for key, value in document.items() if key != "tasks"} | dict(groups) | {"tasks": tasks}


def _hidden_line(document: dict[str, Any], rng: Random) -> list[int]:
    """In a random order of precedence, each task goes to the first station that can take it."""
    instance = from_document(document, "")
    order = instance.precedence.ordered_by([rng.random() for _ in instance.tasks])
    station, loads = [0] * len(order), defaultdict[int, Fraction](Fraction)
    for task in order:
        k = max((station[before] for before in instance.precedence.predecessors[task]), default=1)
        while loads[k] + instance.times[task] > document["cycle_time"]:
            k += 1
        station[task], loads[k] = k, loads[k] + instance.times[task]
    return station
