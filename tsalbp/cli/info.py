"""Describe an instance, with simple bounds"""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

from tsalbp.cli.common_problem import add_problem, problem_of
from tsalbp.model.errors import count, listed, quoted
from tsalbp.model.instance import Instance
from tsalbp.model.numbers import UNLIMITED, plain, unscale

FIRST_ROWS = 5
LAST_ROWS = 3  # where a total or a footer would show, were it taken for a task
MOST_RESTRICTIONS = 40
MOST_IN_ZONE = 8


def options(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--json", action="store_true", help="print JSON only")


def main(arguments: Namespace) -> None:
    from tsalbp.model.knowledge import Knowledge
    from tsalbp.model.reasons import why_infeasible

    problem = problem_of(arguments)
    instance, scaled, knowledge = problem.instance, problem.scaled, Knowledge(problem)
    least = {
        name: knowledge.least(name, scaled.limits.but(name, UNLIMITED)) for name in ("stations", *problem.minimize)
    }
    facts: dict[str, Any] = {
        "name": instance.name,
        "tasks": len(instance.tasks),
        "total_time": unscale(sum(scaled.times), scaled.time_scale),
        "total_area": unscale(sum(scaled.areas), scaled.area_scale) if instance.has_areas else None,
        "arcs": len(instance.arcs),
        "order_strength": instance.precedence.order_strength,
        "time_variability": instance.time_variability,
        "longest_time": plain(max(instance.times)),
        "cycle_time": problem.cycle_time and plain(problem.cycle_time),
        "area": problem.area and plain(problem.area),
        "tools": [tool.name for tool in instance.tools],
        "plans": [plan.name for plan in instance.plans],
        "problem": str(problem),
        "bounds": {name: unscale(value, scaled.scales.of(name)) for name, value in least.items() if value < UNLIMITED},
        "infeasible": why_infeasible(problem),
    }
    tasks = range(len(instance.tasks))
    first, last = _rows(instance, tasks[:FIRST_ROWS]), _rows(instance, tasks[FIRST_ROWS:][-LAST_ROWS:])
    if arguments.json:
        print(json.dumps(facts | {"restrictions": _restrictions(instance), "first_rows": first, "last_rows": last}))
        return
    from tsalbp.render.terminal import say

    facts["order_strength"] = f"{facts['order_strength']:.2%}"
    facts["time_variability"] = f"{facts['time_variability']:.1f}"
    facts["bounds"] = [f"{name.replace('_', ' ')} at least {value}" for name, value in facts["bounds"].items()]
    for name, value in facts.items():
        if value not in (None, []):
            say(f"{name.replace('_', ' '):18}{', '.join(value) if isinstance(value, list) else value}")
    is_whole = len(first) + len(last) == len(tasks)
    which = count(len(tasks), "task") if is_whole else f"first {len(first)} and the last {len(last)} tasks"
    say(f"\nThe {which}, as understood:")
    _show_rows(first + ([] if is_whole else [dict.fromkeys(first[0], "") | {"task": "..."}]) + last)
    if sentences := _sentences(instance):
        more = [f"... and {len(sentences) - MOST_RESTRICTIONS:,} more, which --json lists"]
        shown = sentences if len(sentences) <= MOST_RESTRICTIONS else sentences[:MOST_RESTRICTIONS] + more
        say("\n  ".join(["\nThe restrictions, as understood:", *shown]))


def _restrictions(instance: Instance) -> dict[str, Any]:
    from tsalbp.instances.formats.restrictions import to_document

    groups, by_task = to_document(instance)
    stations = {instance.tasks[task]: keys["stations"] for task, keys in by_task.items() if "stations" in keys}
    zones: dict[str, list[str]] = {}
    for task, keys in sorted(by_task.items()):
        if "zone" in keys:
            zones.setdefault(keys["zone"], []).append(instance.tasks[task])
    return {"stations": stations, "together": [], "apart": [], "zones": zones} | groups


def _sentences(instance: Instance) -> list[str]:
    """A zone gets one for all its tasks, as a table may give every task a zone."""
    from tsalbp.model.rules.rule import Restriction
    from tsalbp.model.rules.zones import Zone

    sentences = [each.words(instance.tasks) for each in instance.all_of(Restriction) if not isinstance(each, Zone)]
    for zone, tasks in _restrictions(instance)["zones"].items():
        more = [f"{len(tasks) - MOST_IN_ZONE:,} more"] * (len(tasks) > MOST_IN_ZONE)
        sentences.append(f"the zone {quoted(zone)} has {listed([*map(quoted, tasks[:MOST_IN_ZONE]), *more])}")
    return sentences


def _rows(instance: Instance, tasks: range) -> list[dict[str, Any]]:
    rows = []
    for task in tasks:
        row: dict[str, Any] = {"task": instance.tasks[task], "time": plain(instance.times[task])}
        if instance.areas is not None:
            row["area"] = plain(instance.areas[task])
        row["predecessors"] = [instance.tasks[before] for before in instance.precedence.predecessors[task]]
        if instance.needs:
            row["tools"] = [instance.tools[tool].name for tool in instance.needs[task]]
        rows.append(row)
    return rows


def _show_rows(rows: list[dict[str, Any]]) -> None:
    from tsalbp.render.terminal import show_rows

    cells = [["; ".join(value) if isinstance(value, list) else str(value) for value in row.values()] for row in rows]
    show_rows(list(rows[0]), cells, [name in ("time", "area") for name in rows[0]])
