"""The published integer program, solved by HiGHS one objective after another.

HiGHS computes in floating point, and now and then calls a wrong answer optimal. So nothing that it says counts until
it is confirmed in integers: its lines by the checker, and its bounds by CP-SAT.
"""

import time
import warnings
from dataclasses import dataclass
from importlib import import_module
from math import ceil, isfinite
from typing import Any

import numpy as np

from tsalbp.model.bounds import plainly_empty
from tsalbp.model.box import Box
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.numbers import UNLIMITED
from tsalbp.model.problem import Problem
from tsalbp.solvers.contract import PUBLISHED_FEATURES, Context, Solver
from tsalbp.solvers.exact import cpsat
from tsalbp.solvers.exact.descent import Answer, Descent, in_background
from tsalbp.solvers.exact.program import Program, program_of
from tsalbp.solvers.placements import lies_within, tidy
from tsalbp.solvers.windows import windows

MAX_SIZE = 10**6  # beyond it, HiGHS's tolerances hide whole units, and CP-SAT would do all the work
HIGHS_SHARE = 0.8  # of the time; the rest is kept for confirming its bound
_OUT_OF_TIME = 1  # scipy's status


@dataclass(frozen=True)
class Milp(Solver):
    revision = 2
    features = PUBLISHED_FEATURES - {"several workers", "squared sharing"}
    deterministic = own_clock = True

    def refuses(self, problem: Problem) -> str | None:
        if max(*map(max, problem.scaled.time_rows), *problem.scaled.footprints) > MAX_SIZE:
            return "its times or areas have too many digits for floating point to prove anything"
        return super().refuses(problem)

    def warm_up(self, problem: Problem) -> None:
        import_module("scipy.optimize")
        cpsat.CpSat().warm_up(problem)

    def start(self, problem: Problem, context: Context) -> Descent:
        return Descent(Knowledge(problem), context, ask, fixes_stations=False)


def ask(problem: Problem, box: Box, measure: str | None, context: Context) -> Answer:
    guess = _ask_highs(problem, box, measure, context)
    if guess.placement and not lies_within(problem, guess.placement, box):
        guess = Answer(None, UNLIMITED)  # a tolerance hid an overload, so CP-SAT decides on the whole box
    claimed = guess.empty_part(box, measure)
    if claimed is None or plainly_empty(problem, claimed):
        return guess
    second_opinion = cpsat.ask(problem, claimed, None, context)
    return guess if second_opinion.bound == UNLIMITED else Answer(second_opinion.placement or guess.placement)


def _ask_highs(problem: Problem, box: Box, measure: str | None, context: Context) -> Answer:
    allowed = windows(problem, box)
    if not all(allowed):
        return Answer(None, UNLIMITED)
    program = program_of(problem, box, allowed)
    result = _solve(program, measure, context)
    if result is None or result.x is None:
        return Answer(None, 0 if result is None or result.status == _OUT_OF_TIME else UNLIMITED)
    value = dict(zip(program.upper, np.rint(result.x)))
    line = [max(window, key=lambda k: value[f"x_{task}_{k + 1}"]) for task, window in enumerate(allowed, 1)]
    bound = result.mip_dual_bound if result.mip_dual_bound is not None and isfinite(result.mip_dual_bound) else 0
    placement = tidy(problem, line, int(sum(value[name] for name in program.measures["stations"])))
    return Answer(placement, max(0, ceil(bound - 1e-4)))


def _solve(program: Program, measure: str | None, context: Context) -> Any:
    """scipy's result, or None after Ctrl-C."""
    from scipy import optimize, sparse

    column = {name: index for index, name in enumerate(program.upper)}
    cells = [
        (size, row, column[name]) for row, (terms, _, _) in enumerate(program.rows) for name, size in terms.items()
    ]
    sizes, *places = zip(*cells)
    _, low, high = zip(*program.rows)
    rows = optimize.LinearConstraint(sparse.coo_array((sizes, places), (len(low), len(column)), dtype=float), low, high)
    costs = [program.measures[measure or ""].get(name, 0) for name in column]
    options = {"time_limit": HIGHS_SHARE * context.seconds_left(), "mip_rel_gap": 0, "threads": 1}
    bounds, due = optimize.Bounds(0, list(program.upper.values())), time.monotonic() + context.seconds_left()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unrecognized options")
        # HiGHS cannot be stopped from here. Only Ctrl-C ends the time early, and then it is left behind.
        return in_background(
            lambda: optimize.milp(costs, integrality=1, bounds=bounds, constraints=rows, options=options),
            lambda: not context.seconds_left() and time.monotonic() < due - 0.5,
        )
