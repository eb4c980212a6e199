"""List every rule that a line breaks"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from tsalbp.cli.common import NO_LINE
from tsalbp.cli.common_problem import add_problem, problem_of, reading_of
from tsalbp.model.errors import count

if TYPE_CHECKING:
    from tsalbp.model.line import Line
    from tsalbp.model.problem import Problem

BEST_KNOWN = Path("best-known")


def options(parser: ArgumentParser) -> None:
    add_problem(parser)
    kinds = f"a file from `solve --out`, a table with a station column, or {BEST_KNOWN} for the packaged lines"
    parser.add_argument("line", type=Path, metavar="LINE", help=kinds)


def _claims(arguments: Namespace) -> tuple["Problem", dict[str, Callable[[], "Line"]]]:
    """The problem, and by each line's number the call that checks it."""
    from tsalbp.lines.reading import LineFile
    from tsalbp.lines.today import refuse_other_labels
    from tsalbp.model.checker import check
    from tsalbp.model.placement import Placement
    from tsalbp.reference.kept import lines_for

    if arguments.line == BEST_KNOWN and not BEST_KNOWN.is_file():
        problem = problem_of(arguments)
        kept = enumerate(lines_for(problem), 1)
        return problem, {str(n): partial(check, problem, Placement(line["assignment"])) for n, line in kept}
    file = LineFile(arguments.line, reading_of(arguments))
    problem = problem_of(arguments, file.stated)
    lines = file.lines(problem.instance)
    if arguments.from_line is not None:
        refuse_other_labels(arguments.from_line, problem.instance, reading_of(arguments), lines.values())
    return problem, {number: partial(claimed.checked, problem) for number, claimed in lines.items()}


def main(arguments: Namespace) -> int:
    from tsalbp.lines.terminal import show_line
    from tsalbp.model.checker import InvalidLine
    from tsalbp.render.terminal import say

    (problem, lines), valid = _claims(arguments), True
    say(f"{problem.instance.name}: {problem}")
    for number, checked in lines.items():
        try:
            line = checked()
        except InvalidLine as error:
            valid = False
            say("\n  ".join([f"Line {number} breaks {count(len(error.broken), 'rule')}:", *error.broken]))
            continue
        area = f", area {line.area}" * problem.instance.has_areas
        say(f"Line {number} is valid: {count(line.stations, 'station')}, cycle time {line.cycle_time}{area}")
        if len(lines) == 1:
            show_line(problem, line)
    return 0 if valid else NO_LINE
