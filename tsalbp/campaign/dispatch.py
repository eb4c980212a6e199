"""Handing runs to a worker and taking its answers, wherever that worker lives."""

import time
from collections import deque
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from tsalbp.campaign.worker import ANSWER_SECONDS, Answer, Job
from tsalbp.study.planner import Run
from tsalbp.study.study import Limits

MAX_BATCH = 256
MAX_THINGS = 500  # problems and recipes that a worker keeps
SILENT_SECONDS = 10  # a worker has this long to report a hang itself
DIED = "the worker died: the solver crashed, or its process was killed"


class Attempt(NamedTuple):
    run: Run
    outcome: dict[str, Any]


class Order(NamedTuple):
    """The arguments of `Worker.work`."""

    jobs: list[Job]
    things: dict[str, Any]
    forget: bool


GO_ON = Order([], {}, False)


@dataclass(eq=False, kw_only=True)
class Desk:
    """What the driver knows of one worker."""

    provenance: dict[str, str] | None = None
    """None until the worker has said hello."""
    runs: dict[str, Run] = field(default_factory=dict)
    things: set[str] = field(default_factory=set)
    batch: int = 1
    asked: float = 0.0


class Dispatcher:
    """The queue of runs, which every kind of pool is built on."""

    def __init__(self, limits: Limits) -> None:
        self.queue: deque[Run] = deque()
        self._limits = limits
        self._suspects: set[str | None] = set()

    def _patience(self, run: Run) -> float:
        if self._limits.hang_seconds:
            return self._limits.hang_seconds
        seconds = run.series.budget and run.series.budget.seconds
        # On a busy machine a CPU second takes several, and some solvers answer only at their end.
        return (4 if run.series.recipe.solver.own_clock else 1) * seconds + 20 if seconds else 600

    def _silence(self, desk: Desk) -> str | None:
        """Why a worker that has not answered counts as too stuck to say so itself."""
        patience = max(map(self._patience, desk.runs.values()), default=0)
        is_late = desk.runs and time.monotonic() > desk.asked + patience + SILENT_SECONDS
        return f"hung: no answer for {patience:g} s" if is_late else None

    def _order(self, desk: Desk, workers: int) -> Order | None:
        """Move the next runs from the queue to an idle worker."""
        size = min(desk.batch, max(1, len(self.queue) // workers))
        while self.queue and len(desk.runs) < size:
            alone = self.queue[0].id in self._suspects
            if alone and desk.runs:
                break
            desk.runs[str(self.queue[0].id)] = self.queue[0]
            self.queue.popleft()
            if alone:
                break
        if not desk.runs:
            return None
        if forget := len(desk.things) > MAX_THINGS:
            desk.things.clear()
        jobs = []
        things: dict[str, object] = {}
        for run_id, run in desk.runs.items():
            series, case, recipe = run.series, run.series.case, run.series.recipe
            assert series.budget
            needed = {case.id: case.problem, recipe.id: recipe}
            things |= {key: thing for key, thing in needed.items() if key not in desk.things}
            effort = series.budget, series.threads, series.target, self._patience(run)
            jobs.append(Job(run_id, case.id, recipe.id, run.seed, *effort))
        desk.things.update(things)
        return Order(jobs, things, forget)

    def _ended(self, desk: Desk, answer: Answer) -> list[Attempt]:
        """The runs that an answer reports. Those that the worker has not begun go back to the queue."""
        assert desk.provenance
        ended = [Attempt(desk.runs.pop(key), outcome | desk.provenance) for key, outcome in answer.outcomes.items()]
        self.queue.extendleft(reversed([desk.runs.pop(key) for key in list(desk.runs) if key != answer.running]))
        rate = len(ended) / max(time.monotonic() - desk.asked, 1e-4)
        desk.batch = 1 if answer.running else max(1, min(MAX_BATCH, 4 * desk.batch, int(rate * ANSWER_SECONDS / 2)))
        return ended

    def _lost(self, desk: Desk, reason: str) -> list[Attempt]:
        """Only a run that was alone on a lost worker is to blame. Those of a batch are tried again one by one."""
        self._suspects.update(desk.runs)
        if len(desk.runs) == 1:
            (run,) = desk.runs.values()
            return [Attempt(run, {"status": "failed", "error": reason, **(desk.provenance or {})})]
        self.queue.extendleft(desk.runs.values())
        return []
