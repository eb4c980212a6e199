"""CPU time per iteration of a user's subclass, as a ratio to the colony that it derives from, measured in turns.

python benchmarks/subclasses.py [SECONDS]
"""

import runpy
import sys
from pathlib import Path
from statistics import geometric_mean

from colonies import COLONIES
from common import STUDY, solve

import tsalbp
from tsalbp.solvers import registry

POSITIONAL = runpy.run_path(Path(__file__).parents[1] / "examples/colonies/positional.py")["Positional"]

# The last two do what the colony does, so they show the price of coming back to Python.
VARIANTS = {
    "new heuristic": {"heuristic_information": POSITIONAL.heuristic_information, "share": POSITIONAL.share},
    "update": {"update_pheromone": lambda self, state: super(type(self), self).update_pheromone(state)},
    "local search": {"local_search": lambda self, state, ant, line: (line, 0)},
}


def cost(problem, solver, seconds):
    result = solve(problem, solver, seconds)
    return result.seconds / result.iterations


def main(seconds="0.2"):
    problems = [tsalbp.Problem(tsalbp.load(f"scholl/{instance}")) for instance in STUDY]
    print("colony", *(f"{title:>15}" for title in VARIANTS), "  geometric means (and the most)")
    for name in COLONIES:
        kind, preset = registry.definition(name)
        variants = [type("Variant", (kind,), methods)(**preset) for methods in VARIANTS.values()]
        ratios = []
        for problem in problems:
            built_in = cost(problem, name, float(seconds))
            ratios.append([cost(problem, variant, float(seconds)) / built_in for variant in variants])
        print(f"{name:6}", *(f"{geometric_mean(column):8.2f} ({max(column):.2f})" for column in zip(*ratios)))


if __name__ == "__main__":
    main(*sys.argv[1:])
