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
from tsalbp.solvers.beam.bounds.functions import Station
from tsalbp.solvers.beam.bounds.packing import PackingProgram
from tsalbp.solvers.beam.strategy.searcher import SLICE, Searcher
from tsalbp.solvers.beam.strategy.shared import Shared
from tsalbp.solvers.blas import blas_threads
from tsalbp.solvers.contract import PLANT_FEATURES, PUBLISHED_FEATURES, Context, Solver, Step

PARALLEL_SLICES = 12  # per thread and iteration, as at the end of a step they all wait for the last slice


@dataclass(frozen=True, kw_only=True)
class Beam(Solver):
    """An iteration is a slice of work of a few milliseconds; with several threads, a dozen on each."""

    revision = 2
    features = PUBLISHED_FEATURES | PLANT_FEATURES
    compiled = parallel = True

    memory_mb: float = 600.0
    """For the states of all threads together."""

    def __post_init__(self) -> None:
        require(1 <= self.memory_mb <= 100_000, "memory_mb must be from 1 to 100,000.")

    def refuses(self, problem: Problem) -> str | None:
        if problem.max_workers > 1 and problem.space_limit:
            return "it takes several workers or space sharing, but not both"
        if problem.from_line and (problem.max_workers > 1 or problem.space_limit):
            return "it does not count moves with several workers or space sharing"
        return super().refuses(problem)

    def warm_up(self, problem: Problem) -> None:
        one, toy = np.ones(1, np.int64), Instance("toy", ("a",), (Fraction(1),))
        # The kernel is compiled apart for restrictions, of which today's line is the simplest.
        today = {"a": 1} if problem.restrictions else None
        self.start(Problem(toy, cycle_time=1, from_line=today), Context(seed=0)).advance(1)
        PackingProgram(one, one, Station(1, 1, 1), np.zeros((1, 1), np.bool_), np.zeros(1)).round()

    def start(self, problem: Problem, context: Context) -> "BeamSearch":
        return BeamSearch(Knowledge(problem), context, self.memory_mb)


class BeamSearch:
    def __init__(self, knowledge: Knowledge, context: Context, megabytes: float) -> None:
        self.shared, self.work = Shared(knowledge), 0
        self.threads = [
            Searcher(self.shared, Random(f"{context.seed} {thread}"), megabytes / context.threads).slices()
            for thread in range(context.threads)
        ]

    def advance(self, iterations: int) -> Step:
        shared, done = self.shared, 0
        if len(self.threads) == 1:
            for work in islice(self.threads[0], iterations):
                done, self.work = done + 1, self.work + work
                if shared.found or shared.empty:
                    break
        else:
            with blas_threads(1):  # every core has a thread of ours
                done = self._in_parallel(iterations)
        finished = not done or shared.knowledge.complete
        step = Step(done, shared.evaluations, shared.found, finished=finished, empty=shared.empty)
        shared.evaluations, shared.found, shared.empty = 0, [], []
        return step

    def _in_parallel(self, iterations: int) -> int:
        """All threads go on until they have done these slices' work between them, so that they end together."""
        done, wanted = [0] * len(self.threads), iterations * PARALLEL_SLICES * len(self.threads) * SLICE

        def work(thread: int) -> None:
            for amount in self.threads[thread]:
                done[thread] += amount
                if sum(done) >= wanted:
                    return

        with ThreadPoolExecutor(len(self.threads)) as pool:
            list(pool.map(work, range(len(self.threads))))
        self.work += sum(done)
        return iterations if sum(done) else 0
