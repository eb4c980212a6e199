"""A Searcher makes attempts, one after another, in slices of work. There is one per thread."""

from collections.abc import Iterator
from random import Random

import numpy as np

from tsalbp.model.checker import check
from tsalbp.model.line import Placement
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.kernel.attempt import begin, resume
from tsalbp.solvers.beam.kernel.crews import scheduled
from tsalbp.solvers.beam.kernel.state import EXHAUSTED, FOUND, GAVE_UP, RUNNING, new_memory
from tsalbp.solvers.beam.strategy.gaps import Lane, Opening
from tsalbp.solvers.beam.strategy.planner import OVERHEAD, Planned, Planner
from tsalbp.solvers.beam.strategy.shared import Shared

SLICE = 250_000  # steps of work
MEET = 0.7  # the chance that a failed attempt is met from the other end


class Searcher:
    def __init__(self, shared: Shared, rng: Random, megabytes: float) -> None:
        self.shared, self.rng, scaled = shared, rng, shared.knowledge.problem.scaled
        crew = min(shared.knowledge.problem.max_workers, len(scaled.times))
        sizes = len(scaled.times), len(scaled.time_rows) - 1, len(scaled.tool_areas), crew
        self.memory = new_memory(*sizes, megabytes)
        self.planner = Planner(shared, rng, self.memory)
        self.cursor, self.line = self.memory.cursor[0], np.zeros(len(scaled.times), np.int64)

    def slices(self) -> Iterator[None]:
        """Yields after each slice of work, and ends when nothing is left to ask."""
        lock = self.shared.lock
        while True:
            with lock:
                if not (lane := self.shared.lanes.next()):
                    return
                planned = self.planner.plan(lane)
            if planned:
                begin(planned.tasks, planned.attempt, self.memory)
                while (outcome := self._slice(planned)) == RUNNING and self.cursor["work"] < planned.allowed:
                    yield
                with lock:
                    lane.charge(planned.kind, int(self.cursor["work"]))
                    self._conclude(lane, planned, outcome)
            yield

    def _slice(self, planned: Planned) -> int:
        until = min(planned.allowed, int(self.cursor["work"]) + SLICE)
        return resume(planned.tasks, planned.attempt, self.memory, until, self.line)

    def _conclude(self, lane: Lane, planned: Planned, outcome: int) -> None:
        shared, tactics, width = self.shared, planned.tactics, planned.attempt.width
        work, levels = int(self.cursor["work"]), int(self.cursor["level"])
        line = levels - 1 - self.line if tactics.backward else self.line
        if planned.mends:
            draft, before, stretch = planned.mends
            if outcome == FOUND and draft.line is before:  # another thread may have mended it meanwhile
                draft.mend(stretch, line, levels)
                self._hand_in(Placement((draft.line + 1).tolist()))
            return
        question, own = planned.question, self.line.copy()
        if opening := planned.meets:
            met, own[opening.line < opening.stations] = opening.line < opening.stations, levels
            levels += opening.stations
            line = np.where(met, levels - 1 - opening.line, own)
            line = levels - 1 - line if tactics.backward else line
        elif outcome == EXHAUSTED:
            shared.rule_out(question.box)
        improved = outcome == FOUND and self._hand_in(_placement(planned, line, levels))
        carries = question.lend or question.workers  # then the two ends would not be independent
        kept = 0 if carries else min(int(self.cursor["level"]), int(question.stations * 0.7 * self.rng.random()))
        if outcome == GAVE_UP and planned.kind == "search" and kept and self.rng.random() < MEET:
            lane.opening = Opening(question, tactics, own, kept)
        if planned.kind == "proof":
            lane.spent["proof"] += max(0, planned.allowed // 4 - work)
            lane.proof_depth[tactics.backward] = (levels + 1) / (work + OVERHEAD) ** 0.2
            return
        lane.work_per_state[tactics.steps.bit_length()] = 1 + work / max(1, int(self.cursor["states"]))
        lane.winner = (tactics, width) if improved and not opening else None
        shared.winners += [tactics] * (improved and width > 4)
        if not opening:
            lane.promising = sorted([*lane.promising, (levels, tactics)], key=lambda pair: pair[0])[-6:]

    def _hand_in(self, placement: Placement) -> bool:
        knowledge = self.shared.knowledge
        improves = knowledge.add(check(knowledge.problem, placement))
        self.shared.found += [placement] * improves
        self.shared.lines += 1
        return improves


def _placement(planned: Planned, line: Array, stations: int) -> Placement:
    question = planned.question
    if question.workers:
        order = planned.tasks.names.tolist()
        return scheduled(question.problem, line, order, question.cycle_time, planned.tactics.backward)
    return Placement((line + 1).tolist(), stations=stations)
