"""TSALBP-1 on Scholl's instances: the beam, our CP-SAT model and DIDP's CABS, one thread and two seconds each.

python benchmarks/rivals.py [EVERY]
"""

import sys
import time

import didppy as dp
from common import each, reference, solve

import tsalbp


def cabs(problem, seconds):
    """The usual dynamic program: place a ready task that fits, and open a station only when none does."""
    scaled, before = problem.scaled, problem.instance.precedence.predecessors
    model = dp.Model()
    tasks = model.add_object_type(len(before))
    left = model.add_set_var(tasks, list(range(len(before))))
    resources = [(scaled.times, scaled.limits.cycle_time), (scaled.areas, scaled.limits.area)]
    rooms = [model.add_int_resource_var(0, less_is_better=False) for _ in resources]
    blocked = []
    for task, earlier in enumerate(before):
        ready = left.contains(task) & (left & model.create_set_const(tasks, earlier)).is_empty()
        fits = ready & (scaled.times[task] <= rooms[0]) & (scaled.areas[task] <= rooms[1])
        effects = [(left, left.remove(task)), *((room, room - r[0][task]) for room, r in zip(rooms, resources))]
        model.add_transition(dp.Transition(str(task), dp.IntExpr.state_cost(), [fits], effects))
        blocked.append(~fits)
    refill = [(room, limit) for room, (_, limit) in zip(rooms, resources)]
    model.add_transition(dp.Transition("open", 1 + dp.IntExpr.state_cost(), blocked, refill), forced=True)
    model.add_base_case([left.is_empty()])
    for room, (sizes, limit) in zip(rooms, resources):
        model.add_dual_bound(dp.max(0, (model.add_int_table(list(sizes))[left] - room + limit - 1) // limit))
    start = time.process_time()
    solution = dp.CABS(model, time_limit=seconds, quiet=True).search()
    return solution.cost or len(before), solution.is_optimal, time.process_time() - start


def race(row):
    problem = tsalbp.Problem(tsalbp.load(f"scholl/{row['graph']}@{row['cycle_time']}"), area=row["cycle_time"])
    ours = [solve(problem, name, 2) for name in ("beam", "cpsat")]
    return [*((r.lines[0].stations, r.status == "optimal", r.seconds) for r in ours), cabs(problem, 2)]


if __name__ == "__main__":
    rows = reference("tsalbp1_best_known")[:: int(sys.argv[1]) if sys.argv[1:] else 1]
    for name, results in zip(("beam", "cpsat", "CABS"), zip(*each(race, rows))):
        stations, proven, seconds = map(sum, zip(*results))
        print(f"{name}: {stations} stations, {proven} of {len(rows)} proven, {seconds:.0f} CPU seconds in all")
