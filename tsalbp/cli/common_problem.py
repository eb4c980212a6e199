"""The options that state a problem, which several commands share."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from tsalbp.cli.common import complain
from tsalbp.model.errors import require
from tsalbp.model.numbers import exact, plain

if TYPE_CHECKING:
    from tsalbp.instances.options import Reading
    from tsalbp.model.problem import Problem

_READING = ("ignore_sections", "sheet", "decimal", "demand", "precedences", "encoding", "allowance")
_LIMITS = (
    "cycle_time",
    "area",
    "stations",
    "minimize",
    "space_limit",
    "squared_sharing",
    "max_workers",
    "robust",
    "from_line",
    "max_moves",
)


def add_problem(parser: ArgumentParser) -> None:
    parser.add_argument(
        "instance", metavar="INSTANCE", help="a file, scholl/ARC111@5755, nissan, otto/n100-17, generated/n50-1"
    )
    add = parser.add_argument_group("the problem").add_argument
    add("--cycle-time", metavar="C", help="the most time at a station")
    add("--area", metavar="A", help="the most floor space at a station")
    add("--stations", type=int, metavar="M", help="the most stations")
    add(
        "--minimize",
        metavar="LIST",
        help="of stations, cycle-time, area, workers, r3, moves; or none (default: what is not given)",
    )
    add("--areas", choices=["reversed", "times", "none"], help="take areas from the times, or drop them")
    add("--space-limit", metavar="SS", help="how far neighbours may move their common border")
    add("--squared-sharing", action="store_true", help="minimise the squares of those moves, not their sum")
    add("--max-workers", type=int, metavar="N", help="workers that one station can hold")
    add("--robust", action="store_true", help="no demand plan may overload a station")
    add("--from", dest="from_line", metavar="LINE", help="today's line: a line file, or a table with a station column")
    add("--max-moves", type=int, metavar="N", help="with --from: the most tasks that may change their station")
    add("--units", metavar="N", help="with --working-time: units to build, which sets the cycle time")
    add("--working-time", metavar="T", help="in the tasks' unit, or like 7.5h for tasks in seconds")
    add = parser.add_argument_group("reading a file").add_argument
    add("--column", action="append", default=[], metavar="ROLE=HEADER", help="task, time, area, predecessors, ...")
    add("--sheet", metavar="NAME", help="the workbook's sheet with the tasks")
    add("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma, where 1,234 could be either")
    add("--precedences", metavar="FILE", help="a second file with the precedences: pairs, lists or a matrix")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1250 or shift_jis (default: detected)")
    add("--allowance", metavar="SHARE", help="raise all task times by this share: 12%% or 0.12")
    add("--demand", metavar="FILE", help="a table of units per product and plan")
    add("--ignore-sections", action="store_true", help="read an .alb file without the sections of other problems")


def reading_of(arguments: Namespace) -> "Reading":
    from tsalbp.instances.options import Reading

    columns = {role: header for role, _, header in (text.partition("=") for text in arguments.column)}
    require(all(columns.values()), "--column takes ROLE=HEADER, such as time=sam.")
    return Reading(columns=columns, **{name: getattr(arguments, name) for name in _READING})


def problem_of(arguments: Namespace, stated: dict[str, Any] | None = None) -> "Problem":
    """`stated` holds limits that count where no option gives one."""
    from tsalbp.instances.loading import load
    from tsalbp.model.problem import Problem

    reading = reading_of(arguments)
    if reading.allowance is None and stated:
        reading = replace(reading, allowance=stated.get("allowance"))
    instance = load(arguments.instance, areas=arguments.areas, reading=reading)
    given = {name: getattr(arguments, name) for name in _LIMITS}
    if arguments.from_line is not None:
        from tsalbp.lines.today import read_today

        given["from_line"] = read_today(arguments.from_line, instance, reading)
    if arguments.units or arguments.working_time:
        given["cycle_time"] = _takt(arguments)
    stated = {name: value for name, value in (stated or {}).items() if name in _LIMITS}
    if "@" in arguments.instance:
        stated.pop("cycle_time", None)
    return Problem(instance, **stated | {name: v for name, v in given.items() if v is not None and v is not False})


def input_files(arguments: Namespace) -> dict[str, str | None]:
    from tsalbp.instances.loading import split_name

    source, _ = split_name(arguments.instance)
    others = {"precedences": arguments.precedences, "demand table": arguments.demand}
    return {"instance": source, **others, "line of today": arguments.from_line and split_name(arguments.from_line)[0]}


def _takt(arguments: Namespace) -> Fraction:
    from tsalbp.instances.tables.values import SECONDS, quantity

    require(arguments.units and arguments.working_time, "--units and --working-time go together.")
    require(arguments.cycle_time is None, "give --cycle-time, or --units with --working-time, not both.")
    (working, unit), units = quantity(arguments.working_time, "--working-time", "."), exact(arguments.units, "--units")
    require(units > 0 and unit in (None, *SECONDS), "--units must be more than 0, and --working-time in s, min or h.")
    takt = Fraction(int(1000 * working * SECONDS.get(unit or "s", 1) / units), 1000)
    complain(f"Note: the cycle time is {plain(takt)}" + (" s, taking the task times for seconds." if unit else "."))
    return takt
