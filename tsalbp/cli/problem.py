"""From the options that several commands share to a Problem."""

from argparse import Namespace
from fractions import Fraction
from typing import Any

from tsalbp.cli.main import complain
from tsalbp.instances.loading import load
from tsalbp.instances.options import Reading
from tsalbp.instances.tables.values import SECONDS, quantity
from tsalbp.model.errors import require
from tsalbp.model.numbers import exact, plain
from tsalbp.model.problem import Problem

_READING = ("ignore_sections", "sheet", "decimal", "demand", "precedences", "encoding")
_LIMITS = ("cycle_time", "area", "stations", "minimize", "space_limit", "squared_sharing", "max_workers", "robust")


def problem_of(arguments: Namespace, stated: dict[str, Any] | None = None) -> Problem:
    """`stated` holds limits that count where no option gives one."""
    columns = {role: header for role, _, header in (text.partition("=") for text in arguments.column)}
    require(all(columns.values()), "--column takes ROLE=HEADER, such as time=sam.")
    options = {name: getattr(arguments, name) for name in _READING}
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
