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


@cache
def _table(name: str, *keys: str) -> dict[tuple[Any, ...], dict[str, str]]:
    with (_HERE / f"{name}.csv").open(newline="") as file:
        return {(row["graph"], *(Fraction(row[key]) for key in keys)): row for row in csv.DictReader(file)}


@cache
def best_fronts() -> dict[str, Any]:
    """Our best fronts of stations against area, with assignments and bounds, by instance and cycle time."""
    path = _HERE / "best_fronts.json"
    return dict(json.loads(path.read_text())) if path.exists() else {}


def known(benchmark: str, problem: Problem) -> dict[str, Any]:
    """`best_known` points and `optimum_without_area`, as far as there are any."""
    if problem.features - {"an area limit"} or problem.cycle_time is None:
        return {}
    instance, graph = problem.instance, benchmark.removeprefix("scholl/")
    usual_areas = benchmark.startswith("ntigen/") or instance.areas == instance.times[::-1]
    if problem.minimize == ("stations", "area") and problem.area is None and usual_areas:
        lines = best_fronts().get(f"{benchmark}@{problem.cycle_time}", [])
        points = [{key: line[key] for key in ("stations", "area", "proven")} for line in lines]
        return {"best_known": points} if points else {}
    plain = _table("salbp1_optima", "cycle_time").get((graph, problem.cycle_time))
    if problem.minimize != ("stations",) or not plain:
        return {}
    if problem.area is None or (instance.areas == instance.times and problem.area >= problem.cycle_time):
        return {"best_known": [{"stations": int(plain["stations"]), "proven": True}]}
    facts: dict[str, Any] = {"optimum_without_area": int(plain["stations"])}
    if usual_areas and problem.area == problem.cycle_time:
        row = _table("tsalbp1_best_known", "cycle_time")[graph, problem.cycle_time]
        facts["best_known"] = [{"stations": int(row["stations"]), "proven": row["proven"] == "1"}]
    return facts


def published(name: str) -> bytes:
    """A table from one of the papers' folders, as CSV."""
    tables = {path.stem: path for path in sorted(_HERE.parent.glob("papers/*/published/*.csv"))}
    if name not in tables:
        raise InputError(f'analysis.published: there is no table "{name}". {suggestion(name, tables)}')
    return tables[name].read_bytes()
