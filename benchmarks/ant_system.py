"""How many of Scholl's 269 optima the Ant System finds, in both directions, in five CPU seconds each."""

from common import each, reference

import tsalbp
from tsalbp.model.box import Box
from tsalbp.solvers import registry
from tsalbp.solvers.budget import Budget
from tsalbp.solvers.loop import run_solver
from tsalbp.solvers.warming import warm


def excess(row):
    problem = tsalbp.Problem(tsalbp.load(f"scholl/{row['graph']}@{row['cycle_time']}", areas="none"))
    warm(solver := registry.create("ant-system"), problem)
    result = run_solver(solver, problem, Budget(seconds=5), target=Box(int(row["stations"])))
    return result.lines[0].stations - int(row["stations"])


if __name__ == "__main__":
    rows = reference("salbp1_optima")
    excesses = each(excess, rows)
    print(f"optima: {excesses.count(0)} of {len(rows)} (the paper: 227); largest excess {max(excesses)}")
    print("missed:", *(f"{row['graph']}@{row['cycle_time']}" for row, more in zip(rows, excesses) if more))
