"""Evening a front's lines within a counted amount of work, so that a seed's result repeats."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from random import Random

from tsalbp.model.bounds import most_stations
from tsalbp.model.box import Box
from tsalbp.model.checker import check, layout_of
from tsalbp.model.instance import Instance
from tsalbp.model.line import Line, point
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.model.rules.evenness import squares, worker_loads
from tsalbp.solvers.chance import log_uniform
from tsalbp.solvers.evening.annealing import Round, anneal
from tsalbp.solvers.evening.state import Tasks, limits_of, state_of, tasks_of
from tsalbp.solvers.evening.stations import assess_all
from tsalbp.solvers.kernels.rng import new_rng
from tsalbp.solvers.placements import tidy
from tsalbp.solvers.windows import concrete

WORK = 80_000_000  # for all lines together: about half a second
PATIENCE = 150_000  # work without a gain, times the square of the tasks, after which a line is left as it is
MAX_STEPS = 100_000  # of a round, so that the clock is read every few hundredths of a second
STEPS_PER_TASK = (50, 2000)
WHOLE_LINE_CHANCE = 0.4  # only such a round carries work from one end to the other; short stretches settle sooner
HOT, COLD = (0.01, 20.0), 1e-4  # in squared average tasks. Shifting one between two equal loads costs 2
PRICES = (1.0, 300.0)  # where a limit is tight, breaking it gains much, and only a high price leads back


def evened(problem: Problem, lines: list[Line], seed: int, has_time: Callable[[], bool]) -> Iterator[Line]:
    """Lines that are more even than these, and no worse in any objective or tie-break."""
    tasks = tasks_of(problem)
    every = [_Evening(problem, tasks, line, seed) for line in lines]
    unfinished = [evening for evening in every if not evening.is_even]
    while unfinished and sum(evening.work for evening in every) < WORK:
        evening = min(unfinished, key=lambda evening: evening.work)
        evening.advance()
        if evening.is_finished:
            unfinished.remove(evening)
        if not has_time():
            break
    for evening in (evening for evening in every if evening.last_gain):
        line = check(problem, evening.placement())
        if point(line).within(evening.box) and squares(layout_of(problem, line)) < evening.first_squares:
            yield line


def warm_up() -> None:
    problem = Problem(Instance("toy", ("a", "b"), (Fraction(1), Fraction(3))), cycle_time=3)
    list(evened(problem, [check(problem, Placement([1, 2]))], 0, lambda: False))


def _box_of(problem: Problem, line: Line) -> Box:
    """What evening must keep. It may use all the stations that were given, but adds no others, and no workers."""
    kept = [*problem.minimize, *problem.tie_breaks]
    kept += ["stations"] * (problem.stations is None or "r3" in kept) + ["workers"] * (problem.max_workers > 1)
    return problem.scaled.limits._replace(**{name: point(line).of(name) for name in kept})


class _Evening:
    def __init__(self, problem: Problem, tasks: Tasks, line: Line, seed: int) -> None:
        self.problem, self.tasks, self.box = problem, tasks, _box_of(problem, line)
        stations = max(line.stations, most_stations(problem, self.box))
        self.limits = limits_of(problem, concrete(problem, self.box).but("stations", stations))
        self.state = state_of(problem, line, self.limits)
        assess_all(tasks, self.limits, self.state, 0, stations - 1)
        self.random, self.rng = Random(f"evening {seed}"), new_rng(seed)
        layout = layout_of(problem, line)
        self.first_squares = squares(layout)
        self.is_even = self._is_even(worker_loads(layout))
        self.work = self.last_gain = 0

    def _is_even(self, loads: list[int]) -> bool:
        most = self.limits.workers if self.limits.crew > 1 else self.limits.stations
        return len(loads) == most and max(loads) - min(loads) <= 1

    @property
    def is_finished(self) -> bool:
        return self.work - self.last_gain > PATIENCE * len(self.state.seats) ** 2

    def advance(self) -> None:
        stations, size = self.limits.stations, len(self.state.seats)
        is_whole = not self.work or self.random.random() < WHOLE_LINE_CHANCE
        length = stations if is_whole else min(stations, int(log_uniform(self.random, 2, stations + 1)))
        first = min(max(0, self.random.randrange(stations) - length // 2), stations - length)
        steps = min(MAX_STEPS, 1 + int(log_uniform(self.random, *STEPS_PER_TASK) * size * length / stations))
        # The first round is cool and strict, so that there is a gain even if no time is left for more.
        hot, price = (log_uniform(self.random, *HOT), log_uniform(self.random, *PRICES)) if self.work else (HOT[0], 1e9)
        plan = Round(first, first + length - 1, steps, hot, COLD, price)
        gain, work = anneal(self.tasks, self.limits, self.state, plan, self.rng)
        self.work += work
        self.last_gain = self.work if gain else self.last_gain

    def placement(self) -> Placement:
        seats = self.state.seats
        placement = tidy(self.problem, seats["station"].tolist(), self.limits.stations)
        if self.problem.max_workers == 1:
            return placement
        assess_all(self.tasks, self.limits, self.state, 0, self.limits.stations - 1)
        crews: dict[int, dict[int, int]] = {}
        workers = []
        for station, worker, _ in seats.tolist():
            crew = crews.setdefault(station, {})
            workers.append(crew.setdefault(worker, len(crew) + 1))
        return replace(placement, worker=workers, start=(self.state.ends - self.tasks.times).clip(0).tolist())
