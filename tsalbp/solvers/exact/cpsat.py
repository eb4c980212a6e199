"""Our model on OR-Tools' CP-SAT: every variant, with every rule."""

from dataclasses import dataclass
from importlib import import_module
from math import ceil, inf

from tsalbp.model.box import Box
from tsalbp.model.errors import SolverError
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.numbers import UNLIMITED
from tsalbp.model.problem import Problem
from tsalbp.solvers.contract import PLANT_FEATURES, PUBLISHED_FEATURES, Context, Solver
from tsalbp.solvers.exact.descent import Answer, Descent, in_background
from tsalbp.solvers.windows import windows

WORK_PER_PLACE = 2e-5  # for building the model: per task and station that it may have, in deterministic seconds


@dataclass(frozen=True)
class CpSat(Solver):
    revision = 2
    features = PUBLISHED_FEATURES | PLANT_FEATURES
    deterministic = own_clock = parallel = True

    def refuses(self, problem: Problem) -> str | None:
        if problem.squared_sharing and problem.scaled.space_limit > 10**7:
            return "the squares of this space limit are too large for it"
        return self.foreign_features(problem)

    def warm_up(self, problem: Problem) -> None:
        import_module("tsalbp.solvers.exact.cpsat_model")

    def start(self, problem: Problem, context: Context) -> Descent:
        return Descent(Knowledge(problem), context, ask, fixes_stations=True)


def ask(problem: Problem, box: Box, measure: str | None, context: Context, effort: float = inf) -> Answer:
    """`effort` limits CP-SAT's deterministic time: a count of its work, which is the same on every machine."""
    from ortools.sat.python import cp_model

    from tsalbp.solvers.exact.cpsat_model import LineModel, OutOfTime

    allowed = windows(problem, box)
    if not all(allowed):
        return Answer(None, UNLIMITED)
    try:
        model = LineModel(problem, box, allowed, measure, context.seconds_left)
    except OutOfTime:
        return Answer(None)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = context.threads
    solver.parameters.random_seed = context.seed % 2**31
    solver.parameters.max_deterministic_time = effort
    solver.parameters.catch_sigint_signal = False
    # OR-Tools 9.15 adds coefficients in 32 bits while it presolves, and beyond that proves what is false.
    plans = problem.scaled.plan_times if "r3" in problem.minimize else ()
    solver.parameters.cp_model_presolve = not problem.scaled.exceeds_32_bits and all(sum(t) < 2**30 for t in plans)
    # With one thread, clause learning alone is much the faster at finding and refuting lines.
    solver.parameters.linearization_level = int(measure is not None)

    def stop_when_due() -> bool:
        if not context.seconds_left():
            solver.stop_search()
        return False

    status = in_background(lambda: solver.solve(model.model), stop_when_due)
    work = solver.deterministic_time + WORK_PER_PLACE * sum(map(len, allowed))
    if status == cp_model.INFEASIBLE:
        return Answer(None, UNLIMITED, work)
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT refuses the model: {model.model.validate()[:200]}")
    answer = Answer(model.placement(solver) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None, work=work)
    if not measure or measure == "r3":  # the model lowers the overloads, which bounds no share of them
        return answer
    if status == cp_model.OPTIMAL:
        return answer._replace(bound=solver.value(model.measures[measure]))
    # The bound comes as a float, whose last digits are noise.
    return answer._replace(bound=max(0, ceil(solver.best_objective_bound * (1 - 1e-12) - 1e-6)))
