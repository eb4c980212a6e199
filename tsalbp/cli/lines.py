"""`solve`."""

import json
import threading
from argparse import Namespace
from typing import Any

from tsalbp import api
from tsalbp.cli.instances import problem_of
from tsalbp.cli.main import INTERRUPTED, NO_LINE, complain
from tsalbp.instances.text import parse_yaml
from tsalbp.model.settings import require
from tsalbp.report import line_files
from tsalbp.solvers import registry
from tsalbp.solvers.warming import warm


def _parameter(text: str) -> tuple[str, Any]:
    key, equals, value = text.partition("=")
    require(bool(equals), f'--set takes KEY=VALUE, not "{text}".')
    for number in (int, float):
        try:
            return key, number(value)
        except ValueError:
            pass
    return key, parse_yaml(value)


def solve(arguments: Namespace) -> int:
    if arguments.out:
        line_files.refuse_unwritable(arguments.out, arguments.instance)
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
    if arguments.json:
        print(json.dumps(result.to_dict()))
    elif result.lines:
        from tsalbp.report.line_text import show_result

        show_result(result, arguments.point)
    if not result.lines:
        complain(f"No line for {problem.instance.name}: {result.reason}")
    elif arguments.out:
        line_files.write(result, arguments.out)
        complain(f"Wrote {arguments.out}")
    return INTERRUPTED if result.interrupted else 0 if result.lines else NO_LINE


def export(arguments: Namespace) -> None:
    from tsalbp.solvers.exact.milp import exported

    kind = arguments.out.suffix.lower().lstrip(".")
    require(kind in ("lp", "mps"), f"--out must end in .mps or .lp, not {arguments.out.name}.")
    arguments.out.write_text(exported(problem_of(arguments), kind))
    complain(f"Wrote {arguments.out}")
