"""A user's solver that keeps the contract, and one for each way to break it."""

import ctypes
import random
import resource
from dataclasses import dataclass
from types import SimpleNamespace

from tsalbp import Placement, Solver, Step


@dataclass(frozen=True)
class Good(Solver):
    objectives = (("stations",),)

    def start(self, problem, context):
        draws = self.generator(context)
        return SimpleNamespace(advance=lambda count: self.step(problem, draws, count))

    def generator(self, context):
        return random.Random(context.seed)

    def step(self, problem, draws, count):
        return Step(count, count, [self.line(problem, draws) for _ in range(count)])

    def order(self, problem, draws):
        return problem.instance.precedence.ordered_by([draws.random() for _ in problem.instance.tasks])

    def line(self, problem, draws):
        times = problem.scaled.times
        assignment, station, load = [0] * len(times), 1, 0
        for task in self.order(problem, draws):
            if load + times[task] > problem.scaled.limits.cycle_time:
                station, load = station + 1, 0
            assignment[task], load = station, load + times[task]
        return Placement(assignment)


class InFileOrder(Good):
    def order(self, problem, draws):
        return range(len(problem.instance.tasks))


class Boastful(Good):
    features = frozenset({"an area limit"})


class Unseeded(Good):
    def generator(self, context):
        return random


class DrawsPerCall(Good):
    def step(self, problem, draws, count):
        return super().step(problem, random.Random(draws.random()), count)


class Seeded(Good):
    deterministic = True


class Overcounts(Good):
    def step(self, problem, draws, count):
        return Step(count, 2 * count, super().step(problem, draws, count).placements)


class Undercounts(Good):
    def step(self, problem, draws, count):
        return Step(count, 0, super().step(problem, draws, count).placements)


class Misspelt(Good):
    features = frozenset({"area limit"})


class Seedless(Good):
    def generator(self, context):
        return random.Random(0)


class Overruns(Good):
    def step(self, problem, draws, count):
        return super().step(problem, draws, count + 1)


class Undecorated(Good):
    alpha: float = 0.5


class Choosy(Good):
    objectives = ("stations", "area")


class Barren(Good):
    def step(self, problem, draws, count):
        return Step(1, 0, finished=True)


class Raises(Good):
    def order(self, problem, draws):
        return draws.choice([])


@dataclass(frozen=True)
class Compiles(Good):
    def __post_init__(self):
        import numba

        vars(self)["kernel"] = numba.njit(lambda count: count + 1)

    def step(self, problem, draws, count):
        self.kernel(count)
        return super().step(problem, draws, count)


class Rehearsed(Compiles):
    compiled = True


class OnItsClock(Good):
    own_clock = True


class Crashes(Good):
    def order(self, problem, draws):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        ctypes.string_at(0)


class Hangs(Good):
    def order(self, problem, draws):
        ctypes.PyDLL(None).sleep(600)  # holds the GIL, as a kernel does
