"""`solve`, `check` and `export`."""

import json
import threading
from argparse import Namespace
from typing import Any

from tsalbp import api
from tsalbp.cli.main import INTERRUPTED, NO_LINE, complain
from tsalbp.cli.problem import problem_of
from tsalbp.instances.line_file import read_lines
from tsalbp.instances.loading import split_name
from tsalbp.instances.text import parse_value
from tsalbp.lines import files as line_files
from tsalbp.model.checker import InvalidLine
from tsalbp.model.errors import count, require
from tsalbp.model.result import Result
from tsalbp.solvers import registry
from tsalbp.solvers.warming import warm


def _parameter(text: str) -> tuple[str, Any]:
    key, equals, value = text.partition("=")
    require(bool(equals), f'--set takes KEY=VALUE, not "{text}".')
    return key, parse_value(value)


def _inputs(arguments: Namespace) -> dict[str, str | None]:
    source, _ = split_name(arguments.instance)
    return {"instance": source, "precedences": arguments.precedences, "demand table": arguments.demand}


def solve(arguments: Namespace) -> int:
    if arguments.out:
        line_files.refuse_unwritable(arguments.out, _inputs(arguments))
    require(arguments.point >= 1, "--point counts from 1.")
    problem = problem_of(arguments)
    options = {name: getattr(arguments, name) for name in ("seconds", "iterations", "seed", "threads")}
    solver = registry.create(arguments.algorithm, dict(map(_parameter, arguments.set)))
    registry.refuse_misfit(arguments.algorithm, solver, problem)
    notice = threading.Timer(3, complain, ["Compiling the solver, which is needed only once..."])
    notice.start()
    try:
        warm(solver, problem)
    finally:
        notice.cancel()
    result = api.solve(problem, solver, **options)
    try:
        # The file comes first, so that a closed pipe does not lose the search; and a full disk must not either.
        if result.lines and arguments.out:
            line_files.write(result, arguments.out)
    finally:
        _show(result, arguments)
    if not result.lines:
        complain(f"No line for {problem.instance.name}: {result.reason}")
    elif arguments.out:
        complain(f"Wrote {arguments.out}")
    return INTERRUPTED if result.interrupted else 0 if result.lines else NO_LINE


def _show(result: Result, arguments: Namespace) -> None:
    if arguments.json:
        print(json.dumps(result.to_dict()))
    elif result.lines:
        from tsalbp.lines.terminal import show_result

        show_result(result, arguments.point)


def check(arguments: Namespace) -> int:
    from tsalbp.lines.terminal import show_line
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


def export(arguments: Namespace) -> None:
    from tsalbp.solvers.exact.export import exported

    kind = arguments.out.suffix.lower().lstrip(".")
    require(kind in ("lp", "mps"), f"--out must end in .mps or .lp, not {arguments.out.name}.")
    line_files.refuse_overwriting(arguments.out, _inputs(arguments))
    arguments.out.write_text(exported(problem_of(arguments), kind), encoding="utf-8")
    complain(f"Wrote {arguments.out}")
