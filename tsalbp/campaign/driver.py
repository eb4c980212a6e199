"""A campaign: do whichever of a study's runs its folder lacks. Only the driver writes."""

import random
import signal
import sys
import threading
import time
from collections import ChainMap, Counter, deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, nullcontext
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from tsalbp.campaign.cluster import connected, cores
from tsalbp.campaign.dispatch import Attempt
from tsalbp.campaign.local import LocalPool
from tsalbp.campaign.progress import Progress
from tsalbp.campaign.records import plan_table, run_row, table_of, write_plan
from tsalbp.model.errors import InputError, count
from tsalbp.model.failure import Tracebacks, headline
from tsalbp.store.folder import Folder, Taken, parquet_bytes
from tsalbp.store.merging import add_runs
from tsalbp.store.parts import RunWriter
from tsalbp.study.planner import Plan, Run, Stored

FLUSH_SECONDS = 0.7
MATCH_SECONDS = 5.0


class Summary(NamedTuple):
    folder: Path
    ran: int
    failed: int
    waiting: int
    """Runs held back because a run that sets their iterations failed."""
    is_queued: bool = False
    """The runs are left to Slurm's jobs."""


class Pool(Protocol):
    """Workers, with the runs that wait for them."""

    queue: deque[Run]

    @property
    def running(self) -> int: ...
    def step(self) -> Iterator[Attempt]: ...
    def drain(self) -> Iterator[Attempt]: ...
    def close(self) -> None: ...


@contextmanager
def holding(folder: Folder, *, patiently: bool = False) -> Iterator[None]:
    """The folder alone, with SIGTERM as Ctrl-C. `patiently` waits for another writer to finish."""
    try:
        with _on_signals(signal.default_int_handler), ExitStack() as held:
            while True:
                try:
                    held.enter_context(folder.writing())
                    break
                except Taken:
                    if not patiently:
                        raise
                    time.sleep(MATCH_SECONDS)
            yield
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
            threading.Timer(0.02, signal.raise_signal, (signal.SIGINT,)).start()
        else:
            their_hook(lost)

    sys.unraisablehook = raise_again
    try:
        yield
    finally:
        sys.unraisablehook = their_hook
        for number, their_handler in theirs.items():
            signal.signal(number, their_handler)


class Campaign:
    """Use it within `holding`. `earlier` has runs that set iterations, where another folder holds them."""

    def __init__(self, plan: Plan, folder: Folder, progress: Progress, earlier: Stored | None = None) -> None:
        self.plan, self.study, self.folder, self.progress = plan, plan.study, folder, progress
        self.earlier = dict(earlier or {})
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

    def gather(self, shards: list[Folder]) -> None:
        """Take in the runs that other processes have done for this plan."""
        for shard in shards:
            add_runs(self.writer, shard, self.progress.say)
            self.frozen = shard.read("matched.json") | self.frozen
        if shards:
            self.folder.write("matched.json", self.frozen)
        self.match()

    def status_of(self, run: Run) -> str | None:
        return self.writer.index.get(run.id or "", (None,))[0]

    def run(self, pool: Pool | None = None) -> Summary:
        """On the given pool, or on that of the study's `cluster`."""
        self.match()
        runs = self.plan.own(self.plan.runs())
        todo, waiting = self.missing(runs), sum(run.id is None for run in runs)
        name = self.study.name + f", shard {self.study.shard}" * bool(self.plan.share is not None)
        if not todo:
            self.progress.say(f"{name}: all {count(len(runs), 'run')} are in {self.folder.path} already.")
            return Summary(self.folder.path, 0, 0, waiting)
        total = len(todo) + waiting
        self.progress.say(f"{name}: {total:,} of {count(len(runs), 'run')} to do, into {self.folder.path}")
        return self.work(todo, total, pool)

    def work(self, todo: list[Run], total: int, given: Pool | None = None) -> Summary:
        # A bar would write over a debugger's prompt.
        self.progress.begin(total, plainly=self.study.cluster.kind == "inline")
        with _on_signals(self.stop), nullcontext(given) if given else self.open_pool(total) as pool:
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
        waiting = sum(len(self.plan.own(series.runs())) for series in self.plan.series if series.budget is None)
        return Summary(self.folder.path, self.ran, self.failed, waiting)

    @contextmanager
    def open_pool(self, total: int) -> Iterator[Pool]:
        study = self.study
        if study.cluster.kind == "inline":
            yield LocalPool(study.limits)
            return
        threads = max(series.threads for series in self.plan.series)
        workers = min(total, study.workers or max(1, cores() // threads))
        with connected(study.cluster.address, workers * threads):
            from tsalbp.campaign import pool

            yield pool.Pool(study.workers, threads, study.limits, self.progress.say)

    def serve(self, pool: Pool) -> None:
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
        todo = [run for run in new.values() if self.status_of(run) != "done"]
        self.seen.update(new)
        self.writer.remove([str(run.id) for run in todo if self.status_of(run)])
        random.shuffle(todo)
        return todo

    def match(self) -> list[Run]:
        """The runs whose iterations have just become known. They are on disk before any of them starts."""
        self.matched = time.monotonic()
        series = self.plan.match_iterations(ChainMap(self.writer.index, self.earlier), self.frozen)
        if series:
            self.folder.write("matched.json", self.frozen)
            self.folder.write_bytes("plan.parquet", parquet_bytes(plan_table(self.plan)))
        return self.plan.own([run for each in series for run in each.runs()])

    def record(self, attempt: Attempt, pool: Pool) -> None:
        run, outcome = attempt
        self.attempts[run.id] += 1
        if failed := outcome["status"] == "failed":
            if self.stopping:  # the signal that stops us may have reached its worker too
                return
            if self.attempts[run.id] <= self.study.limits.retries:
                pool.queue.appendleft(run)
                return
            self.progress.say(f"Failed: {run}: {headline(outcome['error'])}")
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
