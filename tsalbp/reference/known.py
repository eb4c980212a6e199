"""What is known of a benchmark problem before a study starts."""

import csv
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

from tsalbp.model.box import Box
from tsalbp.model.errors import InputError, suggestion
from tsalbp.model.problem import Problem
from tsalbp.reference.kept import FRONTS, ROBUST_FRONTS, TSALBP_1, name_of, packaged

_HERE = Path(__file__).parent
_OTTO_CYCLE_TIME = 1000


@cache
def _table(name: str, label: str, *keys: str) -> dict[tuple[Any, ...], dict[str, str]]:
    with (_HERE / f"{name}.csv").open(newline="") as file:
        return {(row[label], *(Fraction(row[key]) for key in keys)): row for row in csv.DictReader(file)}


def known(benchmark: str, problem: Problem) -> dict[str, Any]:
    """`best_known` points, `optimum_without_area` and `stop_at`, as far as there are any."""
    instance, name = problem.instance, benchmark.partition("/")[2]
    if instance.rule_data:  # such as an allowance, which no table has
        return {}
    usual_areas = benchmark.startswith("ntigen/") or instance.areas == instance.times[::-1]
    usual_limit = usual_areas and problem.area == problem.cycle_time
    match problem.minimize, sorted(problem.features):
        case ("stations", "area"), [] | ["robustness"] if usual_areas:
            lines = packaged(ROBUST_FRONTS if problem.robust else FRONTS).get(name_of(benchmark, problem), [])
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


def _between(objective: str, lower: str | int, upper: str | int, **tie_breaks: int) -> dict[str, Any]:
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
        name = f"scholl/{graph}@{problem.cycle_time}"
        facts |= _between("stations", *fewest_stations(name, packaged(TSALBP_1)[name]))
    return facts | {"stop_at": int(least)}


def tabled(name: str) -> tuple[dict[Box, str], dict[Box, str]]:
    """For one of Scholl's 269 with reversed areas: the points reached and the boxes ruled out, each with its table."""
    graph, _, cycle_time = name.removeprefix("scholl/").rpartition("@")
    if not (row := _table("tsalbp1_best_known", "graph", "cycle_time").get(key := (graph, Fraction(cycle_time)))):
        return {}, {}
    stations, limit = int(row["stations"]), int(cycle_time)
    without_area = int(_table("salbp1_optima", "graph", "cycle_time")[key]["stations"])
    empty = {Box(without_area - 1, limit): "salbp1_optima.csv"}
    if row["proven"] == "1":
        empty[Box(stations - 1, limit, limit)] = "tsalbp1_best_known.csv"
    return {Box(stations, limit, limit): "tsalbp1_best_known.csv"}, empty


def fewest_stations(name: str, lines: list[dict[str, Any]]) -> tuple[int, int]:
    """The best bound and the best value of a TSALBP-1 instance, from its kept lines and the tables."""
    reached, empty = tabled(name)
    bounds = [line["bounds"]["stations"] for line in lines] + [box.stations + 1 for box in empty]
    return max(bounds), min([line["stations"] for line in lines] + [box.stations for box in reached])


def published(name: str, key: str = "analysis.published") -> bytes:
    """A table from one of the papers' folders, as CSV. `key` is the setting that names it."""
    tables = {path.stem: path for path in sorted(_HERE.parent.glob("papers/*/published/*.csv"))}
    if name not in tables:
        raise InputError(f'{key}: there is no table "{name}". {suggestion(name, tables)}')
    return tables[name].read_bytes()
