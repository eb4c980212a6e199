"""Solve one problem now"""

import json
import threading
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from tsalbp.cli.common import INTERRUPTED, NO_LINE, RUNS_FAILED, complain, parameters_of
from tsalbp.cli.common_problem import add_problem, input_files, problem_of
from tsalbp.model.errors import InputError, require

if TYPE_CHECKING:
    from tsalbp.model.problem import Problem
    from tsalbp.model.result import Result
    from tsalbp.solvers.contract import Solver


def options(parser: ArgumentParser) -> None:
    add_problem(parser)
    add = parser.add_argument_group("the search").add_argument
    add(
        "--algorithm",
        default="auto",
        metavar="NAME",
        help="see `tsalbp list algorithms`, or FILE.py:Class (default: auto)",
    )
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="a parameter of the algorithm")
    add("--seconds", type=float, metavar="S", help="time limit (default: 7, unless --iterations is given)")
    add("--iterations", type=int, metavar="N")
    add("--seed", type=int, default=1, metavar="N")
    add("--threads", type=int, default=1, metavar="N")
    add("--no-smooth", action="store_true", help="with auto: do not even the workers' loads at the end")
    add = parser.add_argument_group("the output").add_argument
    add("--json", action="store_true", help="print JSON only")
    add("--point", type=int, default=1, metavar="N", help="which line of the front to show in full (default: 1)")
    add("--out", type=Path, metavar="FILE", help="also write the lines to an .html, .xlsx, .csv or .json file")


def main(arguments: Namespace) -> int:
    from tsalbp.lines import files
    from tsalbp.solvers import registry
    from tsalbp.solvers.user_code.tracebacks import describe, user_spot
    from tsalbp.study.recipes import solver_named

    if arguments.out:
        files.refuse_unwritable(arguments.out, input_files(arguments))
    require(arguments.point >= 1, "--point counts from 1.")
    problem = problem_of(arguments)
    solver = solver_named(arguments.algorithm, parameters_of(arguments))
    registry.refuse_misfit(arguments.algorithm, solver, problem)
    try:
        result = _solve(problem, solver, arguments)
    except (Exception, SystemExit) as error:
        if arguments.algorithm in registry.names() or (isinstance(error, InputError) and not user_spot(error)):
            raise
        complain(f"tsalbp: {arguments.algorithm} failed: {describe(error)}")
        return RUNS_FAILED
    try:
        # The file comes first, so that a closed pipe does not lose the search; and a full disk must not either.
        if result.lines and arguments.out:
            files.write(result, arguments.out)
    finally:
        _show(result, arguments)
    if not result.lines:
        complain(f"No line for {problem.instance.name}: {result.reason}")
    elif arguments.out:
        complain(f"Wrote {arguments.out}")
    return INTERRUPTED if result.interrupted else 0 if result.lines else NO_LINE


def _solve(problem: "Problem", solver: "Solver", arguments: Namespace) -> "Result":
    from tsalbp.lines.progress import showing_progress
    from tsalbp.solvers import registry
    from tsalbp.solvers.sitting import Sitting, budget_of

    budget, smooth = budget_of(arguments.seconds, arguments.iterations), False if arguments.no_smooth else None
    sitting = Sitting(solver, problem, budget, seed=arguments.seed, threads=arguments.threads, smooth=smooth)
    # A user's kernels are not cached.
    once = ", which is needed only once" if arguments.algorithm in registry.names() else ""
    notice = threading.Timer(3, complain, [f"Compiling the solver{once}..."])
    notice.start()
    try:
        sitting.warm_up()
    finally:
        notice.cancel()
    with showing_progress(budget.seconds) as pulse:
        return sitting.solve(pulse)


def _show(result: "Result", arguments: Namespace) -> None:
    if arguments.json:
        print(json.dumps(result.to_dict()))
    elif result.lines:
        from tsalbp.lines.terminal import show_result

        show_result(result, arguments.point)
