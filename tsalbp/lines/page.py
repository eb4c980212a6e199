"""One offline page for what `solve` found. The scripts in `browser/` draw whichever line is picked, and edit it."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tsalbp.lines.reading import file_header
from tsalbp.lines.stations import balance
from tsalbp.lines.terminal import measures_of, proof_of, verdict_of
from tsalbp.model import rules
from tsalbp.model.numbers import plain, written
from tsalbp.model.precedence import Precedence
from tsalbp.model.problem import Problem
from tsalbp.model.result import Result, line_fields
from tsalbp.model.rules.allowance import share_of
from tsalbp.model.rules.allowed import Allowed
from tsalbp.model.rules.apart import Apart
from tsalbp.model.rules.rule import Rule
from tsalbp.model.rules.together import Together
from tsalbp.model.rules.zones import Zone
from tsalbp.render.pages import template
from tsalbp.render.text import FORMULA_START


def line_page(result: Result) -> str:
    problem, printed = result.problem, result.to_dict()
    statement, allowance = str(problem), share_of(problem.instance)
    data = _problem_data(problem) | {
        "name": problem.instance.name,
        "statement": f"{statement[0].upper()}{statement[1:]}.",
        "verdict": _verdict(result),
        "measures": measures_of(result),
        "lines": [
            line_fields(problem, line) | balance(problem, line) | {"proof": proof_of(line), "printed": fields}
            for line, fields in zip(result.lines, printed["lines"])
        ],
        "fileHeader": file_header(problem) | ({"allowance": written(allowance)} if allowance else {}),
        "formulaStart": FORMULA_START,
    }
    return template(Path(__file__).with_name("browser") / "line.html").render(data=data)


def _verdict(result: Result) -> str:
    seconds = f"{result.seconds:.2f} s"
    return f"{verdict_of(result).capitalize()} after {seconds}." if result.problem.minimize else f"Found in {seconds}."


def _problem_data(problem: Problem) -> dict[str, Any]:
    """Times, areas and limits are the checker's scaled integers, whose sums a double holds exactly."""
    instance, scaled = problem.instance, problem.scaled

    def given(name: str) -> float | None:
        limit = getattr(problem, name)
        return None if limit is None or name in problem.minimize else plain(limit)

    return {
        "tasks": instance.tasks,
        "times": scaled.times,
        "areas": scaled.areas,
        "hasAreas": instance.has_areas,
        "tools": [{"name": tool.name, "area": area} for tool, area in zip(instance.tools, scaled.tool_areas)],
        "needs": scaled.needs,
        "plans": [{"name": plan.name, "times": times} for plan, times in zip(instance.plans, scaled.plan_times)],
        "scales": {"time": scaled.time_scale, "area": scaled.area_scale, "plan": scaled.plan_scale},
        "limits": scaled.limits._asdict() | {"plan_cycle_time": scaled.plan_cycle_time},
        "given": {"cycle_time": given("cycle_time"), "area": given("area")},
        "objectives": problem.minimize,
        "arcs": instance.arcs,
        "directArcs": direct_arcs(instance.precedence),
        "order": instance.precedence.order,
        "rules": [{"name": _name_of(rule), "governs": rule.governs} for rule in problem.rules],
        "robust": problem.robust,
        "sharing": bool(problem.space_limit),
        "crews": problem.max_workers > 1,
        "allowed": _stated(problem, instance.all_of(Allowed)),
        "together": _stated(problem, instance.all_of(Together)),
        "apart": _stated(problem, instance.all_of(Apart)),
        "zones": _stated(problem, instance.all_of(Zone)),
        "today": _today(problem),
    }


def _name_of(rule: Rule) -> str:
    """That of its module, under which `browser/rules.js` lists its twin."""
    return next((name for name, module in vars(rules).items() if getattr(module, "RULE", None) is rule), "unknown")


def _stated(problem: Problem, restrictions: Sequence[Any]) -> list[dict[str, Any]]:
    return [asdict(each) | {"words": each.words(problem.instance.tasks)} for each in restrictions]


def _today(problem: Problem) -> dict[str, Any] | None:
    if problem.from_line is None:
        return None
    dropped = sorted({task for task, _ in problem.from_line}.difference(problem.instance.tasks))
    return {"assignment": problem.today, "stations": problem.stations_today, "dropped": dropped}


def direct_arcs(precedence: Precedence) -> list[tuple[int, int]]:
    """The transitive reduction: the arcs that no chain of others implies."""
    implied = [0] * precedence.size
    for before, after in precedence.arcs:
        implied[before] |= precedence.followers[after]
    return [(before, after) for before, after in precedence.arcs if not implied[before] >> after & 1]
