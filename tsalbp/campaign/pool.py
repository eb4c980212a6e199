"""The workers of a campaign: one actor per core, on whichever nodes are alive."""

import socket
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from tsalbp.campaign.worker import ANSWER_SECONDS, Answer, Job, Worker, code_version
from tsalbp.model.errors import InputError
from tsalbp.study.planner import Run
from tsalbp.study.study import Limits

MAX_BATCH = 256
MAX_THINGS = 500  # problems and recipes that a worker keeps
SURVEY_SECONDS = 2.0
SILENT_SECONDS = 10  # a worker has this long to report a hang itself
MAX_FAILED_STARTS = 3
_HEADLESS = "Ray's head node is gone. Finished runs are saved, and the same command resumes."


class Attempt(NamedTuple):
    run: Run
    outcome: dict[str, Any]


@dataclass(eq=False)
class Slot:
    actor: Any
    node: dict[str, Any]
    call: Any
    """The answer that is awaited; None while idle."""
    provenance: dict[str, str] | None = None
    """None until the worker has said hello."""
    runs: dict[str, Run] = field(default_factory=dict)
    things: set[str] = field(default_factory=set)
    batch: int = 1
    asked: float = 0.0


def _live_nodes() -> dict[str, dict[str, Any]]:
    if nodes := {node["NodeID"]: node for node in ray.nodes() if node["Alive"]}:
        return nodes
    raise InputError(_HEADLESS)


def _head_answers() -> bool:
    """Ray's own calls wait a minute for a head that is gone, deaf to Ctrl-C, and then end the process."""
    host, _, port = ray.get_runtime_context().gcs_address.rpartition(":")
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout=1).close()
    except ConnectionRefusedError:
        raise InputError(_HEADLESS) from None
    except OSError:  # the network may come back
        return False
    return True


def _has_come(call: Any) -> bool:
    return bool(ray.wait([call], timeout=0)[0])


class Pool:
    def __init__(self, most: int | None, threads: int, limits: Limits, warn: Callable[[str], None]) -> None:
        self.queue: deque[Run] = deque()
        self._most, self._threads, self._limits, self._warn = most, threads, limits, warn
        self._actor = ray.remote(Worker)
        self._slots: list[Slot] = []
        self._suspects: set[str | None] = set()
        self._refused: dict[str, str] = {}
        self._failed_starts: Counter[str] = Counter()
        self._surveyed, self._starved = -SURVEY_SECONDS, False

    @property
    def running(self) -> int:
        return sum(len(slot.runs) for slot in self._slots)

    def step(self) -> Iterator[Attempt]:
        """Hand out work, wait a moment, and yield what has ended."""
        if time.monotonic() > self._surveyed + SURVEY_SECONDS:
            yield from self._survey()
        for slot in self._slots:
            if slot.call is None:
                self._dispatch(slot)
        yield from self._collect(0.1, go_on=True)

    def drain(self) -> Iterator[Attempt]:
        """Yield the runs that have finished but are not yet reported."""
        end = time.monotonic() + ANSWER_SECONDS + 0.1
        while any(slot.runs and slot.call for slot in self._slots) and time.monotonic() < end:
            yield from (done for done in self._collect(0.05, go_on=False) if done.outcome["status"] == "done")

    def close(self) -> None:
        for slot in self._slots:
            ray.kill(slot.actor)

    def _survey(self) -> Iterator[Attempt]:
        """Follow the nodes as they come and go, and find workers too stuck to say so themselves."""
        self._surveyed = time.monotonic()
        if not _head_answers():
            return
        nodes = _live_nodes()
        for slot in list(self._slots):
            patience = max(map(self._patience, slot.runs.values()), default=0)
            if slot.node["NodeID"] not in nodes:
                self._desert(slot)
            elif slot.runs and self._surveyed > slot.asked + patience + SILENT_SECONDS and not _has_come(slot.call):
                yield from self._lose(slot, f"hung: no answer for {patience:g} s")
        room = {key: int(node["Resources"].get("CPU", 0)) // self._threads for key, node in nodes.items()}
        usable = {key: count for key, count in room.items() if count and key not in self._refused}
        if not usable and (reasons := [self._refused[key] for key in room if key in self._refused]):
            raise InputError(f"no node can work: {reasons[0]}")
        if not usable and not self._starved:
            self._warn(f"No node has {self._threads} CPU for a worker. Waiting for one to join.")
        self._starved = not usable
        wanted = min(self._most or 2**31, len(self.queue) + self.running)
        hired = Counter(slot.node["NodeID"] for slot in self._slots)
        vacancies = sorted((place, key) for key, count in usable.items() for place in range(hired[key], count))
        for _, key in vacancies[: max(0, wanted - len(self._slots))]:
            placed = NodeAffinitySchedulingStrategy(key, soft=False)
            actor = self._actor.options(num_cpus=self._threads, scheduling_strategy=placed).remote(
                self._limits.memory_mb
            )
            self._slots.append(Slot(actor, nodes[key], actor.hello.remote()))

    def _patience(self, run: Run) -> float:
        if self._limits.hang_seconds:
            return self._limits.hang_seconds
        seconds = run.series.budget and run.series.budget.seconds
        # On a busy machine a CPU second takes several, and some solvers answer only at their end.
        return (4 if run.series.recipe.solver.own_clock else 1) * seconds + 20 if seconds else 600

    def _dispatch(self, slot: Slot) -> None:
        size = min(slot.batch, max(1, len(self.queue) // len(self._slots)))
        while self.queue and len(slot.runs) < size:
            alone = self.queue[0].id in self._suspects
            if alone and slot.runs:
                break
            slot.runs[str(self.queue[0].id)] = self.queue[0]
            self.queue.popleft()
            if alone:
                break
        if not slot.runs:
            return
        if forget := len(slot.things) > MAX_THINGS:
            slot.things.clear()
        jobs = []
        things: dict[str, object] = {}
        for run_id, run in slot.runs.items():
            series, case, recipe = run.series, run.series.case, run.series.recipe
            assert series.budget
            needed = {case.id: case.problem, recipe.id: recipe}
            things |= {key: thing for key, thing in needed.items() if key not in slot.things}
            effort = series.budget, series.threads, series.target, self._patience(run)
            jobs.append(Job(run_id, case.id, recipe.id, run.seed, *effort))
        slot.things.update(things)
        slot.call, slot.asked = slot.actor.work.remote(jobs, things, forget), time.monotonic()

    def _collect(self, timeout: float, *, go_on: bool) -> Iterator[Attempt]:
        calls = {slot.call: slot for slot in self._slots if slot.call is not None}
        if not calls:
            time.sleep(timeout)
            return
        ready = ray.wait(list(calls), timeout=timeout)[0]
        if ready and len(calls) > 8:
            ready = ray.wait(list(calls), num_returns=len(calls), timeout=0)[0]
        for call in ready:
            slot = calls[call]
            slot.call = None
            try:
                answer = ray.get(call)
            except ray.exceptions.RayError as error:
                if go_on:
                    yield from self._broken(slot, error)
                continue
            if slot.provenance is None:
                self._greet(slot, *answer)
            else:
                yield from self._receive(slot, answer, go_on)

    def _receive(self, slot: Slot, answer: Answer, go_on: bool) -> Iterator[Attempt]:
        assert slot.provenance
        ended = [Attempt(slot.runs.pop(key), outcome | slot.provenance) for key, outcome in answer.outcomes.items()]
        self.queue.extendleft(reversed([slot.runs.pop(key) for key in list(slot.runs) if key != answer.running]))
        rate = len(ended) / max(time.monotonic() - slot.asked, 1e-4)
        slot.batch = 1 if answer.running else max(1, min(MAX_BATCH, 4 * slot.batch, int(rate * ANSWER_SECONDS / 2)))
        if go_on and answer.fault:
            yield from self._lose(slot, answer.fault)
        elif go_on and answer.running:
            slot.call, slot.asked = slot.actor.work.remote([], {}, False), time.monotonic()
        elif go_on:
            self._dispatch(slot)
        yield from ended

    def _broken(self, slot: Slot, error: Exception) -> Iterator[Attempt]:
        """A node that is lost costs its runs no attempt, so nothing is blamed until Ray knows what has died."""
        if slot.provenance is None:
            self._failed_start(slot, error)
        elif isinstance(error, ray.exceptions.ActorUnavailableError):
            slot.call = slot.actor.work.remote([], {}, False)
        elif slot.node["NodeID"] in _live_nodes():
            yield from self._lose(slot, "the worker died: the solver crashed, or its process was killed")
        else:
            self._desert(slot)

    def _desert(self, slot: Slot) -> None:
        self._refuse(slot, "is lost. Its unfinished runs go to the others.")
        self.queue.extendleft(slot.runs.values())

    def _lose(self, slot: Slot, reason: str) -> Iterator[Attempt]:
        """Only a run that was alone on a lost worker is to blame. Those of a batch are tried again one by one."""
        self._drop(slot)
        if len(slot.runs) == 1:
            (run,) = slot.runs.values()
            yield Attempt(run, {"status": "failed", "error": reason, **(slot.provenance or {})})
        else:
            self.queue.extendleft(slot.runs.values())
        self._suspects.update(slot.runs)

    def _drop(self, slot: Slot) -> None:
        ray.kill(slot.actor)
        self._slots.remove(slot)
        self._surveyed = -SURVEY_SECONDS

    def _greet(self, slot: Slot, version: str, provenance: dict[str, str]) -> None:
        if version == code_version():
            slot.provenance = provenance
            del self._failed_starts[slot.node["NodeID"]]
        else:
            versions = f"it has tsalbp {version}, and the driver {code_version()}"
            self._refuse(slot, f"is refused: {versions}. Install the same on both.")

    def _failed_start(self, slot: Slot, error: Exception) -> None:
        self._failed_starts[slot.node["NodeID"]] += 1
        if self._failed_starts[slot.node["NodeID"]] < MAX_FAILED_STARTS * max(1, slot.node["Resources"]["CPU"]):
            self._drop(slot)
        else:
            cause = str(error).strip().splitlines()[-1]
            self._refuse(slot, f"is refused: no worker starts there ({cause}). Is the same tsalbp installed?")

    def _refuse(self, slot: Slot, reason: str) -> None:
        node = slot.node
        if node["NodeID"] not in self._refused:
            name = f"{node['NodeName']} ({node['NodeManagerHostname']})"
            self._refused[node["NodeID"]] = f"node {name} {reason}"
            self._warn(f"Node {name} {reason}")
        self._drop(slot)
