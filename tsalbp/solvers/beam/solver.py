"""`beam`: an anytime search over whole station loads, which proves what it can."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from random import Random

import numpy as np

from tsalbp.model.errors import require
from tsalbp.model.instance import Instance
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.problem import Problem
from tsalbp.solvers.beam.kernel.knapsack import best_load
from tsalbp.solvers.beam.strategy.searcher import Searcher
from tsalbp.solvers.beam.strategy.shared import Shared
from tsalbp.solvers.contract import PUBLISHED_FEATURES, Context, Solver, Step


@dataclass(frozen=True, kw_only=True)
class Beam(Solver):
    """An iteration is a slice of work of a few milliseconds, on each thread."""

    features = PUBLISHED_FEATURES
    compiled = parallel = True

    memory_mb: float = 600.0
    """For the states of all threads together."""

    def __post_init__(self) -> None:
        require(1 <= self.memory_mb <= 100_000, "memory_mb must be from 1 to 100,000.")

    def refuses(self, problem: Problem) -> str | None:
        if problem.max_workers > 1 and problem.space_limit:
            return "it takes several workers or space sharing, but not both"
        return super().refuses(problem)

    def warm_up(self, problem: Problem) -> None:
        one, toy = np.ones(1, np.int64), Instance("toy", ("a",), (Fraction(1),))
        self.start(Problem(toy, cycle_time=1), Context(seed=0)).advance(1)
        best_load(one, one, one, np.zeros((2, 2), np.int64), np.zeros((1, 2, 2), np.uint8), one.copy())

    def start(self, problem: Problem, context: Context) -> "BeamSearch":
        return BeamSearch(Knowledge(problem), context, self.memory_mb)


class BeamSearch:
    def __init__(self, knowledge: Knowledge, context: Context, megabytes: float) -> None:
        self.shared = Shared(knowledge)
        self.threads = [
            Searcher(self.shared, Random(f"{context.seed} {thread}"), megabytes / context.threads).slices()
            for thread in range(context.threads)
        ]

    def advance(self, iterations: int) -> Step:
        shared, done = self.shared, 0
        if len(self.threads) == 1:
            for _ in islice(self.threads[0], iterations):
                done += 1
                if shared.found or shared.empty:
                    break
        else:
            done = self._in_parallel(iterations)
        finished = not done or shared.knowledge.complete
        step = Step(done, shared.evaluations, shared.found, finished=finished, empty=shared.empty)
        shared.evaluations, shared.found, shared.empty = 0, [], []
        return step

    def _in_parallel(self, iterations: int) -> int:
        """Slices differ in length, so all threads go on until the first has done its share."""
        counts = [0] * len(self.threads)

        def work(thread: int) -> None:
            for _ in self.threads[thread]:
                counts[thread] += 1
                if max(counts) >= iterations:
                    return

        with ThreadPoolExecutor(len(self.threads)) as pool:
            list(pool.map(work, range(len(self.threads))))
        return min(max(counts), iterations)
