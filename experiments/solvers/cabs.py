"""A rival for TSALBP-1: complete anytime beam search (CABS) from DIDP. It needs `pip install didppy`."""

from dataclasses import dataclass
from math import isfinite
from types import SimpleNamespace

import didppy as dp

import tsalbp

OPEN = "open"


@dataclass(frozen=True)
class Cabs(tsalbp.Solver):
    objectives = (("stations",),)
    features = frozenset({"an area limit"})
    deterministic = True
    own_clock = True

    def start(self, problem, context):
        return SimpleNamespace(advance=lambda _: search(problem, context.seconds_left()))


def search(problem, seconds):
    """DIDP keeps a wall clock, so it gets less than its CPU budget on a busy machine."""
    solution = dp.CABS(model_of(problem), time_limit=seconds if isfinite(seconds) else None, quiet=True).search()
    if solution.cost is None:
        return tsalbp.Step(1, 0, finished=True)
    station, assignment = 0, {}
    for transition in solution.transitions:
        if transition.name == OPEN:
            station += 1
        else:
            assignment[int(transition.name)] = station
    placement = tsalbp.Placement([assignment[task] for task in sorted(assignment)])
    fewer = problem.scaled.limits.but("stations", station - 1)
    return tsalbp.Step(1, 1, [placement], finished=True, empty=[fewer] if solution.is_optimal else [])


def model_of(problem):
    """The usual dynamic program: place a ready task that fits, and open a station only when none does."""
    scaled, before = problem.scaled, problem.instance.precedence.predecessors
    model = dp.Model()
    tasks = model.add_object_type(len(before))
    left = model.add_set_var(tasks, list(range(len(before))))
    resources = [(scaled.times, scaled.limits.cycle_time)]
    resources += [(scaled.areas, scaled.limits.area)] if problem.area else []
    rooms = [model.add_int_resource_var(0, less_is_better=False) for _ in resources]
    blocked = []
    for task, earlier in enumerate(before):
        fits = left.contains(task) & (left & model.create_set_const(tasks, earlier)).is_empty()
        effects = [(left, left.remove(task))]
        for room, (sizes, _) in zip(rooms, resources):
            fits &= sizes[task] <= room
            effects.append((room, room - sizes[task]))
        model.add_transition(dp.Transition(str(task), dp.IntExpr.state_cost(), [fits], effects))
        blocked.append(~fits)
    refill = [(room, limit) for room, (_, limit) in zip(rooms, resources)]
    model.add_transition(dp.Transition(OPEN, 1 + dp.IntExpr.state_cost(), blocked, refill), forced=True)
    model.add_base_case([left.is_empty()])
    for room, (sizes, limit) in zip(rooms, resources):
        model.add_dual_bound(dp.max(0, (model.add_int_table(list(sizes))[left] - room + limit - 1) // limit))
    return model
