"""One offline page for what `solve` found. Its script draws whichever line is picked."""

from dataclasses import asdict
from pathlib import Path

from tsalbp.lines.stations import balance, pace, stations_of
from tsalbp.lines.terminal import measures_of, proof_of
from tsalbp.model.numbers import plain
from tsalbp.model.result import Result, line_fields
from tsalbp.render.pages import template


def line_page(result: Result) -> str:
    problem, instance = result.problem, result.problem.instance
    lines = [
        line_fields(problem, line)
        | {"detail": list(map(asdict, stations_of(problem, line))), "pace": pace(problem, line)}
        | {"balance": balance(problem, line), "proof": proof_of(line)}
        | {"floor": plain(problem.area) if problem.area and "area" not in problem.minimize else line.area}
        for line in result.lines
    ]
    data = {
        "tasks": instance.tasks,
        "times": list(map(plain, instance.times)),
        "areas": list(map(plain, instance.areas or [0 * time for time in instance.times])),
        "hasAreas": instance.has_areas,
        "tools": {tool.name: plain(tool.area) for tool in instance.tools},
        "arcs": instance.arcs,
        "order": instance.precedence.order,
        "plans": [plan.name for plan in instance.plans],
        "objectives": problem.minimize,
        "measures": measures_of(result),
        "lines": lines,
    }
    return template(Path(__file__).with_name("line.html")).render(
        name=instance.name, problem=problem, result=result, data=data
    )
