"""The beam's work per second of wall time on two threads, as a ratio to that on one, and the cores that it keeps busy.

python benchmarks/threads.py [SECONDS]
"""

import sys
import time
from dataclasses import dataclass

import tsalbp
from tsalbp.solvers.beam.solver import Beam

# One problem of each family, too hard to be finished early: its instance, its areas and its limits.
FAMILIES = {
    "front": ("scholl/SCHOLL@1394", "reversed", {}),
    "TSALBP-1": ("scholl/BARTHOL2@85", "reversed", {"area": 85}),
    "SALBP-2": ("scholl/ARC111", "none", {"stations": 22}),
    "1,000 tasks": ("otto/n1000-105", "none", {}),
    "two workers": ("scholl/ARC111@5755", "reversed", {"area": 5689, "max_workers": 2}),
}


SEARCHES = []


@dataclass(frozen=True, kw_only=True)
class Watched(Beam):
    def start(self, problem, context):
        SEARCHES.append(super().start(problem, context))
        return SEARCHES[-1]


def work_and_cores(problem, threads, seconds):
    wall, cpu = time.perf_counter(), time.process_time()
    result = tsalbp.solve(problem, Watched(), seconds=seconds, threads=threads, clock="wall")
    return SEARCHES.pop().work / result.seconds, (time.process_time() - cpu) / (time.perf_counter() - wall)


def main(seconds="5"):
    for family, (name, areas, limits) in FAMILIES.items():
        problem = tsalbp.Problem(tsalbp.load(name, areas=areas), **limits)
        tsalbp.solve(problem, Watched(), iterations=1)  # compiles
        (one, one_busy), (two, two_busy) = (work_and_cores(problem, threads, float(seconds)) for threads in (1, 2))
        print(f"{family:12} work {two / one:.2f} times; cores busy {one_busy:.2f} and {two_busy:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
