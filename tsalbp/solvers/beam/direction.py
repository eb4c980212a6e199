"""A problem as the kernels see it: from either end of the line, with its tasks in one of several orders."""

from functools import cached_property

import numpy as np

from tsalbp.model.problem import Problem
from tsalbp.solvers.arrays import Array, closure, packed
from tsalbp.solvers.beam.kernel.state import Tasks

MAX_DENSE = 3000  # tasks, for tables over all pairs of them
ORDERS = 12


class Direction:
    def __init__(self, problem: Problem, backward: bool) -> None:
        self.problem, self.backward = problem, backward
        self.precedence = problem.instance.precedence.reversed if backward else problem.instance.precedence
        self.times, self.areas = np.array(problem.scaled.times, np.int64), np.array(problem.scaled.areas, np.int64)
        self._views: dict[tuple[int, bool], Tasks] = {}

    @cached_property
    def reach(self) -> Array | None:
        return closure(self.precedence).astype(np.float64) if self.precedence.size <= MAX_DENSE else None

    def behind(self, weights: Array) -> Array:
        """Per task, the sum of its own and its followers' weights. Sums below 2^53 are exact."""
        return weights.copy() if self.reach is None else (self.reach @ weights).astype(np.int64)

    @cached_property
    def urgency(self) -> Array:
        """From 0 to 1: the share of the work that waits for each task."""
        shares = sum(self.behind(sizes) / max(sizes.sum(), 1) for sizes in (self.times, self.areas))
        return np.asarray(shares / max(np.max(shares), 1e-9))

    def dominance(self, with_areas: bool) -> Array:
        scaled = self.problem.scaled
        if self.reach is None or len(scaled.time_rows) > 1:
            return np.zeros((0, 0), np.uint8)
        strict = (self.reach - np.eye(len(self.reach))).astype(np.float32)
        as_good = (strict @ strict.T == strict.sum(axis=1)[:, None]) & (self.times[:, None] <= self.times)
        if with_areas:
            # Under sharing, moving area forward could leave a station in between short of what it borrows.
            as_good &= self.areas[:, None] == self.areas if scaled.space_limit else self.areas[:, None] <= self.areas
            tools = np.array(list(map({needs: kind for kind, needs in enumerate(scaled.needs)}.get, scaled.needs)))
            as_good &= tools[:, None] == tools
        return np.asarray(as_good & (~as_good.T | np.tri(len(as_good), k=-1, dtype=np.bool_)), np.uint8, order="C")

    def view(self, order: int, with_areas: bool) -> Tasks:
        """Without areas where the question leaves them free, as more tasks then dominate each other."""
        if (order, with_areas) not in self._views:
            known = [view.dominates for (_, same), view in self._views.items() if same == with_areas]
            self._views[order, with_areas] = self._view(
                order, with_areas, known[0] if known else self.dominance(with_areas)
            )
        return self._views[order, with_areas]

    def _view(self, order: int, with_areas: bool, dominates: Array) -> Tasks:
        scaled, size, rng = self.problem.scaled, self.precedence.size, np.random.default_rng(order)
        areas, by_size = self.areas * with_areas, (0.5, 0.9, 0.1, 0.7)[order % 4]
        bulk = (self.times / max(self.times.max(), 1) + areas / max(areas.max(), 1)) / (1 + with_areas)
        priority = (by_size * bulk + (1 - by_size) * self.urgency) * (1 + order // 4 * 0.2 * rng.random(size))
        names = self.precedence.ordered_by((-priority).tolist())
        place = np.argsort(names).tolist()
        predecessors = [sorted((place[i] for i in self.precedence.predecessors[task]), reverse=True) for task in names]
        return Tasks(
            size,
            self.times[names],
            areas[names],
            np.array(scaled.time_rows, np.int64)[1:, names].T.copy(),
            *packed(predecessors),
            *packed([list(scaled.needs[task]) if with_areas else [] for task in names]),
            np.array(scaled.tool_areas, np.int64),
            rng.integers(0, 2**63, size),
            np.array(names),
            dominates,
        )
