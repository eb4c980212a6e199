"""Describe an instance, with simple bounds"""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

from tsalbp.cli.common_problem import add_problem, problem_of
from tsalbp.model.errors import count
from tsalbp.model.instance import Instance
from tsalbp.model.numbers import UNLIMITED, plain, unscale

FIRST_ROWS = 5


def options(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--json", action="store_true", help="print JSON only")


def main(arguments: Namespace) -> None:
    from tsalbp.model.bounds import why_infeasible
    from tsalbp.model.knowledge import Knowledge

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
    if arguments.json:
        print(json.dumps(facts | {"first_rows": _first_rows(instance)}))
        return
    from tsalbp.render.terminal import say

    facts["order_strength"] = f"{facts['order_strength']:.2%}"
    facts["time_variability"] = f"{facts['time_variability']:.1f}"
    facts["bounds"] = [f"{name.replace('_', ' ')} at least {value}" for name, value in facts["bounds"].items()]
    for name, value in facts.items():
        if value not in (None, []):
            say(f"{name.replace('_', ' '):18}{', '.join(value) if isinstance(value, list) else value}")
    say(f"\nThe first {count(min(FIRST_ROWS, len(instance.tasks)), 'task')}, as understood:")
    _show_first_rows(instance)


def _first_rows(instance: Instance) -> list[dict[str, Any]]:
    rows = []
    for task, name in enumerate(instance.tasks[:FIRST_ROWS]):
        row: dict[str, Any] = {"task": name, "time": plain(instance.times[task])}
        if instance.areas is not None:
            row["area"] = plain(instance.areas[task])
        row["predecessors"] = [instance.tasks[before] for before in instance.precedence.predecessors[task]]
        if instance.needs:
            row["tools"] = [instance.tools[tool].name for tool in instance.needs[task]]
        rows.append(row)
    return rows


def _show_first_rows(instance: Instance) -> None:
    from tsalbp.render.terminal import show_rows

    rows = _first_rows(instance)
    cells = [["; ".join(value) if isinstance(value, list) else str(value) for value in row.values()] for row in rows]
    show_rows(list(rows[0]), cells, [name in ("time", "area") for name in rows[0]])
