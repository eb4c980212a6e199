"""The worker that runs solvers: a Ray actor, a child process, or an object in the driver's own.

Solvers run on a thread of their own. The calling thread answers the driver within half a second with
whatever has finished, so a long run holds no short one back, and it watches for a hang or too much memory.
"""

import platform
import queue
import signal
import socket
import threading
import time
from bdb import BdbQuit
from collections import deque
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from tsalbp.model.box import Box
from tsalbp.model.line import MEASURES
from tsalbp.model.problem import Problem
from tsalbp.model.result import Result, line_fields
from tsalbp.solvers.budget import Budget
from tsalbp.solvers.loop import run_solver
from tsalbp.solvers.user_code.tracebacks import describe
from tsalbp.solvers.warming import warm
from tsalbp.study.recipes import Recipe
from tsalbp.version import __version__

ANSWER_SECONDS = 0.5
QUIET_SECONDS = 4.0  # each answer costs the driver time, so one with no news can wait
WARM_UP_SECONDS = 900


class Job(NamedTuple):
    run_id: str
    problem_id: str
    recipe_id: str
    seed: int
    budget: Budget
    threads: int
    target: Box | None
    patience: float
    """Seconds that the solver may go without answering."""


class Answer(NamedTuple):
    outcomes: dict[str, dict[str, Any]]
    running: str | None
    """Jobs that are neither finished nor running go back to the driver."""
    fault: str | None
    """Why the running job must be killed."""


@cache
def code_version() -> str:
    """The release, and a hash of the sources, since two checkouts may share a version number."""
    package = Path(__file__).parents[1]
    sources = sorted(
        path for part in ("model", "solvers", "study", "campaign") for path in (package / part).rglob("*.py")
    )
    return f"{__version__}+{sha256(b''.join(map(Path.read_bytes, sources))).hexdigest()[:8]}"


@cache
def provenance() -> dict[str, str]:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    libraries = [f"{name} {version(name)}" for name in ("numpy", "numba", "scipy", "ortools", "ray")]
    return {
        "host": socket.gethostname(),
        "cpu": models[0] if models else platform.processor() or platform.machine(),
        "versions": ", ".join([f"tsalbp {code_version()}", f"python {platform.python_version()}", *libraries]),
    }


def outcome_of(result: Result) -> dict[str, Any]:
    if not all(0 <= count < 2**63 for count in (result.evaluations, *(step.evaluations for step in result.trace))):
        raise ValueError(f"the solver reports an impossible count of evaluations ({result.evaluations})")
    return {
        "status": "done",
        "outcome": result.status,
        "iterations": result.iterations,
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "front": [line_fields(result.problem, line) for line in result.lines],
        "trace": [
            {"seconds": seconds, "iterations": iterations, "evaluations": evaluations}
            | {name: getattr(line, name) for name in MEASURES}
            for seconds, iterations, evaluations, line in result.trace
        ],
    }


def _resident_mb(process: psutil.Process) -> float:
    try:
        return process.memory_info().rss / 2**20
    except psutil.Error:
        return 0.0


class Worker:
    def __init__(self, memory_mb: float | None, quiet_seconds: float = QUIET_SECONDS) -> None:
        self._memory_mb, self._quiet_seconds = memory_mb, quiet_seconds
        self._things: dict[str, Any] = {}
        self._lock, self._idle = threading.Lock(), threading.Event()
        self._wake: queue.SimpleQueue[None] = queue.SimpleQueue()
        self._jobs: deque[Job] = deque()
        self._running: Job | None = None
        self._outcomes: dict[str, dict[str, Any]] = {}
        self._deadline = 0.0
        self._is_closed = False
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def hello(self) -> tuple[str, dict[str, str]]:
        return code_version(), provenance()

    def work(self, jobs: list[Job], things: dict[str, Problem | Recipe], forget: bool) -> Answer:
        """Take on jobs, with the problems and recipes that this worker has not seen. No jobs: just wait."""
        if jobs:
            self._things = things if forget else self._things | things
            self._idle.clear()
            self._jobs.extend(jobs)
            self._wake.put(None)
        began = time.monotonic()
        end = began + ANSWER_SECONDS
        # Finding children reads the machine's whole process table, on the solver's CPU clock: once per call is enough.
        family = [psutil.Process(), *psutil.Process().children(recursive=True)] if self._memory_mb else []
        while time.monotonic() < end and not self._idle.wait(0.05 if family else ANSWER_SECONDS):
            with self._lock:
                if fault := self._fault(family):
                    return self._answer(fault)
                if not (self._outcomes or self._jobs or family):
                    end = began + self._quiet_seconds
        with self._lock:
            answer = self._answer(None)
        if not answer.running:
            self._idle.wait()
        return answer

    def close(self) -> None:
        """Where the process lives on: end the present run at its next step."""
        with self._lock:
            self._jobs.clear()
            self._is_closed = True
        self._wake.put(None)
        self._thread.join(ANSWER_SECONDS)

    def _answer(self, fault: str | None) -> Answer:
        self._jobs.clear()
        outcomes, self._outcomes = self._outcomes, {}
        return Answer(outcomes, self._running.run_id if self._running else None, fault)

    def _fault(self, family: list[psutil.Process]) -> str | None:
        if self._running and self._memory_mb:
            used = sum(map(_resident_mb, family))
            if used > self._memory_mb:
                return f"out of memory: {used:.0f} MB, over the limit of {self._memory_mb:g} MB"
        if self._running and time.monotonic() > self._deadline:
            return f"hung: no answer for {self._running.patience:g} s"
        return None

    def _serve(self) -> None:
        while not self._is_closed:
            self._wake.get()
            outcome: dict[str, Any] = {}
            while job := self._next(outcome):
                try:
                    outcome = self._run(job)
                except BdbQuit:  # `q` in a debugger is meant for the campaign
                    self._is_closed = True
                    signal.raise_signal(signal.SIGINT)
                    return
                except BaseException as error:  # even sys.exit() in a user's solver is only a failed run
                    outcome = {"status": "failed", "error": describe(error)}
            self._idle.set()

    def _next(self, outcome: dict[str, Any]) -> Job | None:
        with self._lock:
            if self._running:
                self._outcomes[self._running.run_id] = outcome
            self._running = self._jobs.popleft() if self._jobs else None
            self._deadline = time.monotonic() + WARM_UP_SECONDS
            return self._running

    def _run(self, job: Job) -> dict[str, Any]:
        def pulse(_: object = None) -> None:
            if self._is_closed:
                raise KeyboardInterrupt
            self._deadline = time.monotonic() + job.patience

        problem, recipe = self._things[job.problem_id], self._things[job.recipe_id]
        recipe.refuse_changed_files()
        warm(recipe.solver, problem)
        pulse()
        options: dict[str, Any] = {"seed": job.seed, "threads": job.threads, "target": job.target, "pulse": pulse}
        result = run_solver(recipe.solver, problem, job.budget, **options)
        recipe.refuse_changed_files()
        return outcome_of(result)
