"""A campaign: do whichever of a study's runs its folder lacks. Only the driver writes."""

import os
import random
import signal
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from tsalbp.campaign.cluster import connected, cores
from tsalbp.campaign.dispatch import Attempt
from tsalbp.campaign.progress import Progress
from tsalbp.campaign.records import plan_table, run_row, table_of, write_plan
from tsalbp.model.errors import InputError, count
from tsalbp.model.failure import Tracebacks, headline
from tsalbp.store.folder import REFERENCES, Folder, parquet_bytes, refuse_unrelated
from tsalbp.store.parts import RunWriter
from tsalbp.study.planner import Plan, Run
from tsalbp.study.resuming import plan_of
from tsalbp.study.study import Study

if TYPE_CHECKING:
    from tsalbp.campaign.pool import Pool

FLUSH_SECONDS = 0.7
MATCH_SECONDS = 5.0


class Summary(NamedTuple):
    folder: Path
    ran: int
    failed: int
    waiting: int
    """Runs held back because a run that sets their iterations failed."""


def run_campaign(study: Study, references: dict[str, Any] | None = None) -> Summary:
    """`references` are copied in for the analysis. Ctrl-C or SIGTERM saves, and then raises KeyboardInterrupt."""
    folder = Folder(study.folder)
    folder.refuse_foreign()
    with _on_signals(signal.default_int_handler):
        plan = plan_of(study)
        if references is not None:
            refuse_unrelated(str(study.analysis.reference_from), references, {each.case.id for each in plan.series})
        try:
            with folder.writing(), Progress() as progress:
                if references is not None:
                    folder.write(REFERENCES, {"from": study.analysis.reference_from, "problems": references})
                return _Campaign(plan, folder, progress).run()
        except OSError as error:
            raise InputError(
                f"cannot write to {folder.path}: {error.strerror or error}. What was saved is intact: "
                "mend that, and the same command resumes."
            ) from None


@contextmanager
def _on_signals(handler: Callable[..., object]) -> Iterator[None]:
    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    theirs = {number: signal.signal(number, handler) for number in signals}
    their_hook = sys.unraisablehook

    def raise_again(lost: Any) -> None:
        # Python drops an exception that is raised in a fork hook or a finaliser, and Ray's start has many of both.
        if lost.exc_type is KeyboardInterrupt:
            threading.Timer(0.02, os.kill, (os.getpid(), signal.SIGINT)).start()
        else:
            their_hook(lost)

    sys.unraisablehook = raise_again
    try:
        yield
    finally:
        sys.unraisablehook = their_hook
        for number, their_handler in theirs.items():
            signal.signal(number, their_handler)


class _Campaign:
    def __init__(self, plan: Plan, folder: Folder, progress: Progress) -> None:
        self.plan, self.study, self.folder, self.progress = plan, plan.study, folder, progress
        self.frozen: dict[str, int] = folder.read("matched.json")
        plan.match_iterations({}, self.frozen)
        table = plan_table(plan)
        write_plan(folder, plan, table)
        self.writer = RunWriter(folder, table, progress.say)
        self.rows: list[dict[str, Any]] = []
        self.attempts: Counter[str | None] = Counter()
        self.seen: set[str | None] = set()
        self.ran = self.failed = 0
        self.tracebacks = Tracebacks()
        self.flushed = self.matched = time.monotonic()
        self.stopping = self.serving = False

    def run(self) -> Summary:
        self.match()
        runs = self.plan.runs()
        todo, waiting = self.missing(runs), sum(run.id is None for run in runs)
        if not todo:
            self.progress.say(f"{self.study.name}: all {count(len(runs), 'run')} are in {self.folder.path} already.")
            return Summary(self.folder.path, 0, 0, waiting)
        total = len(todo) + waiting
        self.progress.say(f"{self.study.name}: {total:,} of {count(len(runs), 'run')} to do, into {self.folder.path}")
        return self.work(todo, total)

    def work(self, todo: list[Run], total: int) -> Summary:
        self.progress.begin(total)
        threads = max(series.threads for series in self.plan.series)
        workers = min(total, self.study.workers or max(1, cores() // threads))
        with _on_signals(self.stop), connected(self.study.cluster.address, workers * threads):
            from tsalbp.campaign.pool import Pool

            pool = Pool(self.study.workers, threads, self.study.limits, self.progress.say)
            pool.queue.extend(todo)
            self.serving = True
            self.progress.connected()
            try:
                self.serve(pool)
            finally:
                with closing(pool):
                    for attempt in pool.drain():
                        self.record(attempt, pool)
                    self.flush()
                    self.writer.publish()
        if self.stopping:
            raise KeyboardInterrupt
        waiting = sum(len(series.seeds) for series in self.plan.series if series.budget is None)
        return Summary(self.folder.path, self.ran, self.failed, waiting)

    def serve(self, pool: "Pool") -> None:
        while not self.stopping:
            for attempt in pool.step():
                self.record(attempt, pool)
            if time.monotonic() > self.flushed + FLUSH_SECONDS:
                self.flush()
            if not pool.queue and (not pool.running or time.monotonic() > self.matched + MATCH_SECONDS):
                self.flush()
                pool.queue.extend(self.missing(self.match()))
                if not pool.queue and not pool.running:
                    return

    def missing(self, runs: list[Run]) -> list[Run]:
        """Those not done, shuffled so that no algorithm gets the machine's good or bad hours to itself."""
        new = {run.id: run for run in runs if run.id and run.id not in self.seen}
        todo = [run for run_id, run in new.items() if self.writer.index.get(run_id, ("",))[0] != "done"]
        self.seen.update(new)
        self.writer.remove({str(run.id) for run in todo})
        random.shuffle(todo)
        return todo

    def match(self) -> list[Run]:
        """The runs whose iterations have just become known. They are on disk before any of them starts."""
        self.matched = time.monotonic()
        series = self.plan.match_iterations(self.writer.index, self.frozen)
        if series:
            self.folder.write("matched.json", self.frozen)
            self.folder.write_bytes("plan.parquet", parquet_bytes(plan_table(self.plan)))
        return [run for each in series for run in each.runs()]

    def record(self, attempt: Attempt, pool: "Pool") -> None:
        run, outcome = attempt
        self.attempts[run.id] += 1
        if failed := outcome["status"] == "failed":
            if self.stopping:  # the signal that stops us may have reached its worker too
                return
            if self.attempts[run.id] <= self.study.limits.retries:
                pool.queue.appendleft(run)
                return
            where = f"{run.series.recipe.name} on {run.series.case.label}, seed {run.seed}"
            self.progress.say(f"Failed: {where}: {headline(outcome['error'])}")
            if traceback := self.tracebacks.if_new(outcome["error"]):
                self.progress.say(traceback)
        self.rows.append(run_row(run, outcome, self.attempts.pop(run.id)))
        self.ran, self.failed = self.ran + 1, self.failed + failed
        self.progress.advance(failed=failed)

    def flush(self) -> None:
        self.writer.hold(table_of(self.rows, self.writer.schema))
        self.rows, self.flushed = [], time.monotonic()

    def stop(self, *_: object) -> None:
        # While Ray starts there is nothing to save, and no loop to notice a flag.
        self.stopping = True
        if not self.serving and not isinstance(sys.exception(), KeyboardInterrupt):
            raise KeyboardInterrupt
