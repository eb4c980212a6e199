"""What is known of a benchmark problem before a study starts."""

import csv
import json
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

from tsalbp.model.errors import InputError, suggestion
from tsalbp.model.problem import Problem

_HERE = Path(__file__).parent
_OTTO_CYCLE_TIME = 1000


@cache
def _table(name: str, label: str, *keys: str) -> dict[tuple[Any, ...], dict[str, str]]:
    with (_HERE / f"{name}.csv").open(newline="") as file:
        return {(row[label], *(Fraction(row[key]) for key in keys)): row for row in csv.DictReader(file)}


@cache
def best_fronts() -> dict[str, Any]:
    """Our best fronts of stations against area, with assignments and bounds, by instance and cycle time."""
    path = _HERE / "best_fronts.json"
    return dict(json.loads(path.read_text("utf-8"))) if path.exists() else {}


def known(benchmark: str, problem: Problem) -> dict[str, Any]:
    """`best_known` points, `optimum_without_area` and `stop_at`, as far as there are any."""
    instance, name = problem.instance, benchmark.partition("/")[2]
    usual_areas = benchmark.startswith("ntigen/") or instance.areas == instance.times[::-1]
    usual_limit = usual_areas and problem.area == problem.cycle_time
    match problem.minimize, sorted(problem.features):
        case ("stations", "area"), [] if usual_areas:
            lines = best_fronts().get(f"{benchmark}@{problem.cycle_time}", [])
            points = [{key: line[key] for key in ("stations", "area", "proven")} for line in lines]
            return {"best_known": points} if points else {}
        case ("stations",), [] if benchmark.startswith("otto/") and problem.cycle_time == _OTTO_CYCLE_TIME:
            row = _table("otto_bounds_2025", "instance")[name,]
            return _between("stations", row["lower"], row["upper"])
        case ("stations",), [] | ["an area limit"]:
            return _scholl_269(name, problem, usual_limit)
        case ("stations",), ["an area limit", "space sharing"] if usual_limit:
            table = _table("sharing_optima", "graph", "cycle_time", "space_limit")
            if row := table.get((name, problem.cycle_time, problem.space_limit), {}):
                return _between("stations", row["stations"], row["stations"], shared_space=int(row["shared_space"]))
        case ("cycle_time",), ["a station limit"]:
            if row := _table("salbp2_optima", "graph", "stations").get((name, problem.stations), {}):
                return _between("cycle_time", row["lower"], row["upper"])
    return {}


def _between(objective: str, lower: str, upper: str, **tie_breaks: int) -> dict[str, Any]:
    return {"best_known": [{objective: int(upper), **tie_breaks, "bound": int(lower), "proven": lower == upper}]}


def _scholl_269(graph: str, problem: Problem, usual_limit: bool) -> dict[str, Any]:
    """`stop_at` is part of a run's id. Changing it, or giving it to other problems, would orphan stored runs."""
    instance, key = problem.instance, (graph, problem.cycle_time)
    if not (plain := _table("salbp1_optima", "graph", "cycle_time").get(key)):
        return {}
    least = plain["stations"]
    if problem.area is None or (instance.areas == instance.times and problem.area >= Fraction(plain["cycle_time"])):
        return _between("stations", least, least) | {"stop_at": int(least)}
    facts: dict[str, Any] = {"optimum_without_area": int(least)}
    if usual_limit:
        row = _table("tsalbp1_best_known", "graph", "cycle_time")[key]
        least = row["stations"] if row["proven"] == "1" else least
        facts |= _between("stations", least, row["stations"])
    return facts | {"stop_at": int(least)}


def published(name: str) -> bytes:
    """A table from one of the papers' folders, as CSV."""
    tables = {path.stem: path for path in sorted(_HERE.parent.glob("papers/*/published/*.csv"))}
    if name not in tables:
        raise InputError(f'analysis.published: there is no table "{name}". {suggestion(name, tables)}')
    return tables[name].read_bytes()
