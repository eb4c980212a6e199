"""List every rule that a line breaks"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from tsalbp.cli.common import NO_LINE
from tsalbp.cli.common_problem import add_problem, problem_of
from tsalbp.model.errors import count


def options(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument(
        "line", type=Path, metavar="LINE", help="a file from `solve --out`, or a task and station table"
    )


def main(arguments: Namespace) -> int:
    from tsalbp.lines.reading import read_lines
    from tsalbp.lines.terminal import show_line
    from tsalbp.model.checker import InvalidLine
    from tsalbp.render.terminal import say

    lines, stated = read_lines(arguments.line, arguments.encoding)
    problem, valid = problem_of(arguments, stated), True
    say(f"{problem.instance.name}: {problem}")
    for number, claimed in lines.items():
        try:
            line = claimed.checked(problem)
        except InvalidLine as error:
            valid = False
            say("\n  ".join([f"Line {number} breaks {count(len(error.broken), 'rule')}:", *error.broken]))
            continue
        area = f", area {line.area}" * problem.instance.has_areas
        say(f"Line {number} is valid: {count(line.stations, 'station')}, cycle time {line.cycle_time}{area}")
        if len(lines) == 1:
            show_line(problem, line)
    return 0 if valid else NO_LINE
