"""Our NSGA-II beside pymoo's with a plain Python decoder of task orders, at equal CPU time.

python benchmarks/nsga2.py [SECONDS]

pymoo evolves permutations with order crossover and inversion. The last place of the permutation also picks an area
cap; the decoder takes ready tasks in that order, and opens a station when one exceeds the cycle time or the cap.
"""

import heapq
import sys
import time
from statistics import geometric_mean

import moocore
import numpy as np
from common import STUDY, solve
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import ElementwiseProblem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling

import tsalbp


class Decoder(ElementwiseProblem):
    def __init__(self, problem):
        self.scaled, self.precedence = problem.scaled, problem.instance.precedence
        super().__init__(n_var=self.precedence.size, n_obj=2, vtype=int)

    def _evaluate(self, x, out, *args, **kwargs):
        times, areas, priority = self.scaled.times, self.scaled.areas, x.tolist()
        cap = max(areas) * (1 + 2 * priority[-1] / len(priority))
        waits = [len(before) for before in self.precedence.predecessors]
        ready = sorted((priority[task], task) for task, count in enumerate(waits) if not count)
        stations, load, space, area = 1, 0, 0, 0
        while ready:
            task = heapq.heappop(ready)[1]
            if load + times[task] > self.scaled.limits.cycle_time or space + areas[task] > cap:
                stations, load, space = stations + 1, 0, 0
            load, space = load + times[task], space + areas[task]
            area = max(area, space)
            for after in self.precedence.successors[task]:
                waits[after] -= 1
                if not waits[after]:
                    heapq.heappush(ready, (priority[after], after))
        out["F"] = [stations, area]


def with_pymoo(problem, seconds):
    operators = {
        "sampling": PermutationRandomSampling(),
        "crossover": OrderCrossover(),
        "mutation": InversionMutation(),
    }
    search = NSGA2(pop_size=100, eliminate_duplicates=False, **operators).setup(Decoder(problem), seed=1)
    start, points = time.process_time(), []
    while time.process_time() - start < seconds:
        search.next()
        points += search.opt.get("F").tolist()
    return search.evaluator.n_eval / (time.process_time() - start), moocore.filter_dominated(np.array(points))


def main(seconds="1"):
    ratios = []
    for name in STUDY:
        problem = tsalbp.Problem(tsalbp.load(f"scholl/{name}"))
        result, (their_speed, theirs) = solve(problem, "nsga2", float(seconds)), with_pymoo(problem, float(seconds))
        ours = np.array([(line.stations, line.area) for line in result.lines], float)
        both = np.concatenate([ours, theirs])
        corner = both.max(axis=0) + np.maximum(0.1 * np.ptp(both, axis=0), 1)
        speed = result.evaluations / result.seconds / their_speed
        ratios.append((speed, moocore.hypervolume(ours, ref=corner) / moocore.hypervolume(theirs, ref=corner)))
        print(f"{name:14} speed {speed:6.1f} times pymoo's, hypervolume {ratios[-1][1]:.2f} times")
    print("geometric means: speed {:.1f}, hypervolume {:.2f}".format(*map(geometric_mean, zip(*ratios))))


if __name__ == "__main__":
    main(*sys.argv[1:])
