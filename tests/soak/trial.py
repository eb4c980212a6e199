"""One case: every solver that proves is set against enumeration and against the others' lines."""

from contextlib import nullcontext
from operator import le
from typing import NamedTuple

import tsalbp
from tests.naive import front_of
from tests.soak import enumeration, programs
from tests.soak.cases import case
from tests.soak.eager import eager_beam
from tsalbp.model.numbers import unscale
from tsalbp.solvers import registry
from tsalbp.solvers.exact.export import exported

EAGER = "eager beam"
SECONDS = 5
BEAM_ITERATIONS = 2000
EAGER_ITERATIONS = 120
FEW_BEAM_ITERATIONS = 30  # where it cannot finish a proof: with sharing, tools or several workers


class Verdict(NamedTuple):
    seed: int
    faults: list
    statuses: dict
    """By solver; those that refuse the problem are left out."""


def trial(seed):
    problem, results, faults = case(seed), {}, []
    for name, budget in _provers(problem).items():
        try:
            with eager_beam() if name == EAGER else nullcontext():
                results[name] = tsalbp.solve(problem, name.removeprefix("eager "), seed=seed, **budget)
        except Exception as error:
            faults.append(f"{name} raises {error!r}")
    found = {vector for result in results.values() for vector in front_of(problem, result.lines)}
    enumerated = len(problem.instance.tasks) <= enumeration.MAX_TASKS
    truth = enumeration.true_front(problem) if enumerated else enumeration.best_of(problem, found)
    if enumeration.best_of(problem, {*found, *truth}) != truth:
        faults.append(f"the lines {sorted(found)} beat the enumerated front {truth}")
    for name, result in results.items():
        faults += [f"{name} {fault}; the front is {truth}" for fault in false_claims(result, truth)]
    statuses = {name: result.status for name, result in results.items()}
    if "milp" in results and (enumerated or {"optimal", "infeasible"} & set(statuses.values())):
        kind = ("lp", "mps")[seed % 2]
        value, expected = _solve_export(problem, kind), (*truth[0], 0)[0] if truth else None
        statuses[kind] = "infeasible" if value is None else "optimal"
        if value != expected:
            faults.append(f"the exported {kind} gives {value}, not {expected}")
    return Verdict(seed, faults, statuses)


def _provers(problem):
    hard = {"shared_space", "tool_units"} & {*problem.tie_breaks} or problem.max_workers > 1
    budgets = {
        "beam": {"iterations": FEW_BEAM_ITERATIONS if hard else BEAM_ITERATIONS},
        "cpsat": {"seconds": SECONDS, "smooth": True},
        "milp": {"seconds": SECONDS},
    }
    if hard or problem.restrictions:  # otherwise `auto` is the beam
        budgets["auto"] = {"seconds": SECONDS, "smooth": False, "iterations": BEAM_ITERATIONS}
    taken = {name: budget for name, budget in budgets.items() if not registry.create(name).refuses(problem)}
    return taken | ({EAGER: {"iterations": EAGER_ITERATIONS}} if "beam" in taken else {})


def false_claims(result, truth):
    problem = result.problem
    names, width = (*problem.minimize, *problem.tie_breaks), len(problem.minimize)
    if result.status in ("optimal", "infeasible") and front_of(problem, result.lines) != truth:
        yield f"calls {front_of(problem, result.lines)} {result.status}"
    for line in result.lines:
        (own,) = front_of(problem, [line])
        if line.proven and own not in truth:
            yield f"calls {own} proven"
        for place, name in enumerate(names):
            held = max(width, place)  # the objectives, and the tie-breaks before this one
            rivals = [vector[place] for vector in truth if all(map(le, vector[:held], own))]
            if rivals and line.bounds[name] > unscale(min(rivals), problem.scaled.scales.of(name)):
                yield f"bounds {name} of {own} by {line.bounds[name]}"


def _solve_export(problem, kind):
    """The optimum of the exported program; None if it has no solution, or `export` says that no line exists."""
    try:
        return programs.optimum(exported(problem, kind), kind)
    except tsalbp.InputError:
        return None
