"""A problem as the kernels see it: from either end of the line, with its tasks in one of several orders."""

from functools import cached_property

import numpy as np

from tsalbp.model.bounds import least_stations
from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import Array, closure, packed
from tsalbp.solvers.beam.kernel.state import Tasks
from tsalbp.solvers.kinds import FREE, kinds_of

MAX_DENSE = 3000  # tasks. Tails and dominance need tables over all pairs of them, so larger problems do without
SIZE_SHARES = (0.5, 0.9, 0.1, 0.7)  # of a task's priority, the rest being its positional weight; no one mix suits all
NOISES = (0.0, 0.2, 0.4)  # the most by which chance raises a priority, so that capped enumerations see other loads
ORDERS = len(SIZE_SHARES) * len(NOISES)
STATION_PRIORITY = 2  # per station of today's line, where moves are counted: more than any other priority


class Direction:
    def __init__(self, problem: Problem, backward: bool) -> None:
        self.problem, self.backward = problem, backward
        self.precedence = problem.instance.precedence.reversed if backward else problem.instance.precedence
        self.times, self.areas = np.array(problem.scaled.times, np.int64), np.array(problem.scaled.areas, np.int64)
        self._tasks: dict[tuple[int, bool, bool], Tasks] = {}
        self._dominates: dict[bool, Array] = {}

    @cached_property
    def reach(self) -> Array | None:
        return closure(self.precedence).astype(np.float64) if self.precedence.size <= MAX_DENSE else None

    def with_followers(self, weights: Array) -> Array:
        """Per task, the sum of its own and its followers' weights. Sums below 2^53 are exact."""
        return weights.copy() if self.reach is None else (self.reach @ weights).astype(np.int64)

    @cached_property
    def positional_weights(self) -> Array:
        """From 0 to 1: the share of the work that waits for each task."""
        shares = sum(self.with_followers(sizes) / max(sizes.sum(), 1) for sizes in (self.times, self.areas))
        shares = np.maximum(shares, self._urgency())
        return np.asarray(shares / max(np.max(shares), 1e-9))

    def _urgency(self) -> Array | int:
        """The stations past a task's last allowed one count as work that waits for it, and for those before it."""
        problem, restrictions = self.problem, self.problem.restrictions
        if not restrictions or not restrictions.allowed or self.reach is None:
            return 0
        limits, tasks = problem.scaled.limits, list(restrictions.allowed)
        stations = max(restrictions.least_stations, problem.stations or least_stations(problem, limits))
        first, last = np.array(restrictions.earliest)[tasks], np.array(restrictions.latest)[tasks]
        beyond = (first - 1 if self.backward else stations - last).clip(0) / stations
        sizes = sum(sizes / max(sizes.sum(), 1) for sizes in (self.times, self.areas))
        return np.asarray(
            (self.reach * sizes) @ self.reach[:, tasks] + self.reach[:, tasks] * beyond * np.sum(sizes)
        ).max(axis=1)

    @cached_property
    def places(self) -> Array:
        """From -0.5 to 0.5: halfway between the work that must come before each task and that which must come after."""
        if self.reach is None:
            return np.zeros(len(self.times))
        shares = (self.times / max(self.times.sum(), 1) + self.areas / max(self.areas.sum(), 1)) / 2
        return np.asarray((shares @ self.reach - self.reach @ shares) / 2)

    def dominance(self, with_areas: bool) -> Array:
        """Jackson's rule: entry (j, i) says that i is no smaller than j, and has all of its followers."""
        scaled = self.problem.scaled
        if self.reach is None or len(scaled.time_rows) > 1 or self.problem.max_workers > 1:
            return np.zeros((0, 0), np.uint8)
        strict = (self.reach - np.eye(len(self.reach))).astype(np.float32)
        as_good = (strict @ strict.T == strict.sum(axis=1)[:, None]) & (self.times[:, None] <= self.times)
        if with_areas:
            # Under sharing, moving area forward could leave a station in between short of what it borrows.
            as_good &= self.areas[:, None] == self.areas if scaled.space_limit else self.areas[:, None] <= self.areas
            kinds = {needs: kind for kind, needs in enumerate(scaled.needs)}
            tools = np.array([kinds[needs] for needs in scaled.needs])
            as_good &= tools[:, None] == tools
        if self.problem.restrictions:
            restricted = kinds_of(self.problem)
            is_free = (restricted.of_task == FREE) & (restricted.bundles < 0)
            as_good &= is_free[:, None] & is_free
        # Of two tasks that are as good as each other, the first in the file dominates.
        return np.asarray(as_good & (~as_good.T | np.tri(len(as_good), k=-1, dtype=np.bool_)), np.uint8, order="C")

    def tasks(self, order: int, with_areas: bool, counts_moves: bool) -> Tasks:
        """Without areas where the question leaves them free, as more tasks then dominate each other."""
        if with_areas not in self._dominates:
            self._dominates[with_areas] = self.dominance(with_areas)
        if (key := (order, with_areas, counts_moves)) not in self._tasks:
            self._tasks[key] = self._renumbered(*key)
        return self._tasks[key]

    def _renumbered(self, order: int, with_areas: bool, counts_moves: bool) -> Tasks:
        scaled, size, rng = self.problem.scaled, self.precedence.size, np.random.default_rng(order)
        areas = self.areas * with_areas
        noise, mix = divmod(order, len(SIZE_SHARES))
        sizes = (self.times / max(self.times.max(), 1) + areas / max(areas.max(), 1)) / (2 if with_areas else 1)
        priority = SIZE_SHARES[mix] * sizes + (1 - SIZE_SHARES[mix]) * self.positional_weights
        priority *= 1 + NOISES[noise] * rng.random(size)
        if counts_moves:  # today's load is then the first that is tried. A new task comes as soon as it can
            today = np.array(self.problem.today)
            priority -= STATION_PRIORITY * np.where(self.backward & (today > 0), today.max() + 1 - today, today)
        ranked = self.precedence.ordered_by((-priority).tolist())
        place = np.argsort(ranked).tolist()
        predecessors = [sorted((place[i] for i in self.precedence.predecessors[j]), reverse=True) for j in ranked]
        return Tasks(
            size,
            self.times[ranked],
            areas[ranked],
            np.array(scaled.time_rows, np.int64)[1:, ranked].T.copy(),
            *packed(predecessors),
            *packed([list(scaled.needs[task]) if with_areas else [] for task in ranked]),
            np.array(scaled.tool_areas, np.int64),
            rng.integers(0, 2**63, size),
            np.array(ranked),
            np.zeros((0, 0), np.uint8) if counts_moves else self._dominates[with_areas],
        )
