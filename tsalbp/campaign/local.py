"""One worker without Ray: in this process, or in a child where a run may have to be killed."""

import math
import time
from collections.abc import Iterator
from itertools import islice

from tsalbp.campaign.child import ChildWorker
from tsalbp.campaign.dispatch import DIED, GO_ON, Attempt, Desk, Dispatcher, Order
from tsalbp.campaign.worker import ANSWER_SECONDS, Answer, Worker
from tsalbp.study.planner import Run
from tsalbp.study.shards import allowed_seconds
from tsalbp.study.study import Limits


class _OwnWorker:
    """Answers as a ChildWorker does."""

    def __init__(self) -> None:
        self._worker, self._order = Worker(None, quiet_seconds=ANSWER_SECONDS), GO_ON
        self.provenance = self._worker.hello()[1]

    def ask(self, order: Order) -> None:
        self._order = order

    def answer(self, timeout: float) -> Answer | None:
        return self._worker.work(*self._order)

    def close(self) -> None:
        self._worker.close()


class LocalPool(Dispatcher):
    def __init__(self, limits: Limits, *, in_child: bool = False, seconds: float = math.inf) -> None:
        """Within `seconds` the process will be ended, so a run that would be cut short is not begun."""
        super().__init__(limits)
        self._in_child = in_child or bool(limits.memory_mb or limits.hang_seconds)
        self._end = time.monotonic() + seconds
        self._worker: _OwnWorker | ChildWorker | None = None
        self._desk, self._has_begun = Desk(), False
        self.postponed = 0
        self.cut_short: list[Run] = []
        """What was running when the pool was closed."""

    @property
    def running(self) -> int:
        return len(self._desk.runs)

    def step(self) -> Iterator[Attempt]:
        """Hand out work, wait a moment, and yield what has ended."""
        if not self.running:
            self._dispatch()
        if self.running:
            yield from self._collect(0.1)

    def drain(self) -> Iterator[Attempt]:
        """Yield the runs that have finished but are not yet reported."""
        if self.running:
            yield from (done for done in self._collect(ANSWER_SECONDS + 0.1) if done.outcome["status"] == "done")

    def close(self) -> None:
        if self._worker:
            self._worker.close()
        self.cut_short = list(self._desk.runs.values())
        self._worker, self._desk = None, Desk()

    def _patience(self, run: Run) -> float:
        # A thread cannot be killed, and one that stands in a debugger has not hung.
        return super()._patience(run) if self._in_child else math.inf

    def _has_time_for(self, run: Run) -> bool:
        return time.monotonic() + (allowed_seconds(run.series) or 0) <= self._end

    def _dispatch(self) -> None:
        while self.queue and self._has_begun and not self._has_time_for(self.queue[0]):
            self.queue.popleft()
            self.postponed += 1
        if not all(map(self._has_time_for, islice(self.queue, self._desk.batch))):
            self._desk.batch = 1
        if order := self._order(self._desk, 1):
            if not self._worker:
                self._worker = ChildWorker(self._limits.memory_mb) if self._in_child else _OwnWorker()
                self._desk.provenance = self._worker.provenance
            self._has_begun = True
            self._ask(order)

    def _ask(self, order: Order) -> None:
        assert self._worker
        self._desk.asked = time.monotonic()
        self._worker.ask(order)

    def _collect(self, timeout: float) -> list[Attempt]:
        assert self._worker
        try:
            answer = self._worker.answer(timeout)
        except EOFError:
            return self._lose(DIED)
        if answer is None:
            return self._lose(silence) if (silence := self._silence(self._desk)) else []
        ended = self._ended(self._desk, answer)
        if answer.fault:
            return ended + self._lose(answer.fault)
        if answer.running:
            self._ask(GO_ON)
        return ended

    def _lose(self, reason: str) -> list[Attempt]:
        lost = self._lost(self._desk, reason)
        self.close()
        return lost
