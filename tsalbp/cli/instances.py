"""`info`, `generate` and `data`."""

import json
from argparse import Namespace
from fractions import Fraction
from typing import Any

import yaml

from tsalbp.cli.main import complain
from tsalbp.instances import benchmarks
from tsalbp.instances.document import from_document, to_document
from tsalbp.instances.generator import Generator
from tsalbp.instances.loading import load
from tsalbp.instances.options import Reading
from tsalbp.instances.tables.values import SECONDS, quantity
from tsalbp.instances.tools import ToolGenerator
from tsalbp.model.bounds import why_infeasible
from tsalbp.model.errors import count
from tsalbp.model.numbers import UNLIMITED, exact, plain, unscale
from tsalbp.model.problem import Problem
from tsalbp.model.proof import Knowledge
from tsalbp.model.settings import require, setting_types

_LIMITS = ("cycle_time", "area", "stations", "minimize", "space_limit", "squared_sharing", "max_workers", "robust")


def problem_of(arguments: Namespace, stated: dict[str, Any] | None = None) -> Problem:
    """`stated` holds limits that count where no option gives one."""
    columns = {role: header for role, _, header in (text.partition("=") for text in arguments.column)}
    require(all(columns.values()), "--column takes ROLE=HEADER, such as time=sam.")
    options = {name: getattr(arguments, name) for name in ("ignore_sections", "sheet", "decimal", "demand")}
    instance = load(arguments.instance, areas=arguments.areas, reading=Reading(columns=columns, **options))
    given = {name: getattr(arguments, name) for name in _LIMITS}
    if arguments.units or arguments.working_time:
        given["cycle_time"] = _takt(arguments)
    stated = {name: value for name, value in (stated or {}).items() if name in _LIMITS}
    if "@" in arguments.instance:
        stated.pop("cycle_time", None)
    return Problem(instance, **stated | {name: v for name, v in given.items() if v is not None and v is not False})


def _takt(arguments: Namespace) -> Fraction:
    require(arguments.units and arguments.working_time, "--units and --working-time go together.")
    require(arguments.cycle_time is None, "give --cycle-time, or --units with --working-time, not both.")
    (working, unit), units = quantity(arguments.working_time, "--working-time", "."), exact(arguments.units, "--units")
    require(units > 0 and unit in (None, *SECONDS), "--units must be more than 0, and --working-time in s, min or h.")
    takt = Fraction(int(1000 * working * SECONDS.get(unit or "s", 1) / units), 1000)
    complain(f"Note: the cycle time is {plain(takt)}" + (" s, taking the task times for seconds." if unit else "."))
    return takt


def info(arguments: Namespace) -> None:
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
        print(json.dumps(facts))
        return
    from tsalbp.report.terminal import say

    facts["order_strength"] = f"{facts['order_strength']:.2%}"
    facts["time_variability"] = f"{facts['time_variability']:.1f}"
    facts["bounds"] = [f"{name.replace('_', ' ')} at least {value}" for name, value in facts["bounds"].items()]
    for name, value in facts.items():
        if value not in (None, []):
            say(f"{name.replace('_', ' '):18}{', '.join(value) if isinstance(value, list) else value}")


def generate(arguments: Namespace) -> None:
    def given(kind: type) -> dict[str, Any]:
        return {
            name: value for name, value in vars(arguments).items() if name in setting_types(kind) and value is not None
        }

    out = arguments.out
    require(
        not out or out.suffix.lower() in (".json", ".yaml", ".yml"), f"--out must end in .json or .yaml, not {out}."
    )
    document = Generator(**given(Generator)).document()
    if given(ToolGenerator).keys() - {"seed"}:
        document = to_document(ToolGenerator(**given(ToolGenerator)).equip(from_document(document, "")))
    if not out:
        print(json.dumps(document, indent=1))
        return
    as_json = out.suffix.lower() == ".json"
    out.write_text(
        json.dumps(document, indent=1)
        if as_json
        else yaml.safe_dump(document, sort_keys=False, default_flow_style=None)
    )
    print(f"Wrote {count(len(document['tasks']), 'task')} to {out}.")


def fetch(arguments: Namespace) -> None:
    wanted = benchmarks.SETS if arguments.names == ["all"] else arguments.names or ("scholl", "ntigen")
    names = [name for each in wanted for name in benchmarks.names_in(each)]
    missing = [name for name in names if not benchmarks.local_file(name)]
    for number, name in enumerate(missing, 1):
        complain(f"[{number}/{len(missing)}]")
        benchmarks.fetch(name)
    print(f"{count(len(names), 'instance')} ready, {len(missing):,} of them newly downloaded.")


def import_data(arguments: Namespace) -> None:
    imported, altered = benchmarks.import_files(arguments.source)
    print(f"Imported {count(imported, 'benchmark file')}.")
    require(not altered, f"left out, as their checksums differ from the published files': {', '.join(altered[:10])}.")
