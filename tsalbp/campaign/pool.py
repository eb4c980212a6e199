"""The workers of a campaign: one actor per core, on whichever nodes are alive."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import ray

from tsalbp.campaign.cluster import is_private
from tsalbp.campaign.dispatch import DIED, GO_ON, Attempt, Desk, Dispatcher
from tsalbp.campaign.hiring import Requests, cause_of, is_out_of_memory
from tsalbp.campaign.nodes import Node, cpus_of, describe, free_cpus, head_answers, live_nodes
from tsalbp.campaign.worker import ANSWER_SECONDS, Answer, code_version
from tsalbp.model.errors import InputError, count
from tsalbp.study.study import Limits

SURVEY_SECONDS = 2.0
GRANT_SECONDS = 0.1  # between looks at the open requests, of which there may be hundreds
IDLE_SECONDS = 10.0  # a worker takes seconds to start, and a later stage or round may soon need it
QUIET_SECONDS = 30.0  # without any worker, before we say so
# Each open request costs the head time and memory. Asking for as many again as we have lets a cluster double.
MIN_REQUESTS, MAX_REQUESTS = 64, 1000
MAX_FAILED_STARTS = 3  # for each CPU of a node, in a row. A start that is merely slow is no failure.
OUT_OF_MEMORY = (
    "out of memory: the node ran low, and Ray's memory monitor killed the worker. "
    "Use fewer workers, or nodes with more memory"
)


@dataclass(eq=False)
class Slot(Desk):
    actor: Any
    node: Node
    call: Any
    """The answer that is awaited; None while idle."""
    answered: float = 0.0


def _has_come(call: Any) -> bool:
    return bool(ray.wait([call], timeout=0)[0])


class Pool(Dispatcher):
    def __init__(self, most: int | None, threads: int, limits: Limits, warn: Callable[[str], None]) -> None:
        super().__init__(limits)
        self._most, self._threads, self._warn = most, threads, warn
        self._requests = Requests(threads)
        self._nodes: dict[str, Node] = {}
        self._slots: list[Slot] = []
        self._refused: dict[str, str] = {}
        self._failed_starts: Counter[str] = Counter()
        self._surveyed, self._looked, self._staffed = -SURVEY_SECONDS, 0.0, time.monotonic()
        self._excuse: str | None = None
        """Which reason for having no worker has been given."""

    @property
    def running(self) -> int:
        return sum(len(slot.runs) for slot in self._slots)

    def step(self) -> Iterator[Attempt]:
        """Hand out work, wait a moment, and yield what has ended."""
        if time.monotonic() > self._surveyed + SURVEY_SECONDS:
            yield from self._survey()
        if time.monotonic() > self._looked + GRANT_SECONDS:
            self._welcome()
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
        self._requests.keep(0)
        for slot in self._slots:
            ray.kill(slot.actor)

    def _survey(self) -> Iterator[Attempt]:
        """Follow the nodes as they come and go, and find workers too stuck to say so themselves."""
        self._surveyed = time.monotonic()
        if not head_answers():
            return
        is_first, self._nodes = not self._nodes, live_nodes()
        if is_first and not is_private():
            self._warn(f"Joined {describe(self._nodes)}.")
        for slot in list(self._slots):
            if slot.node["NodeID"] not in self._nodes:
                self._desert(slot)
            elif (silence := self._silence(slot)) and not _has_come(slot.call):
                yield from self._lose(slot, silence)
            elif self._is_spare(slot):
                self._drop(slot)
        room = sum(cpus_of(node) // self._threads for key, node in self._nodes.items() if key not in self._refused)
        if not self._slots:
            self._explain(room, is_first)
        else:
            self._staffed, self._excuse = time.monotonic(), None
        self._ask(room)

    def _is_spare(self, slot: Slot) -> bool:
        """Its CPUs should go back to the cluster's other users, or its node to the autoscaler."""
        is_idle = slot.call is None and not self.queue
        return is_idle and not is_private() and time.monotonic() > slot.answered + IDLE_SECONDS

    def _ask(self, room: int) -> None:
        """For the workers that the nodes have room for, and more in case the cluster can grow."""
        growth = 0 if is_private() else min(max(MIN_REQUESTS, len(self._slots)), MAX_REQUESTS)
        wanted = min(self._most or 2**31, len(self.queue) + self.running, room + growth)
        if not self.queue:  # a busy worker may hold a batch, which no new worker can have
            wanted = min(wanted, len(self._slots))
        self._requests.keep(wanted - len(self._slots), self._refused.keys() & self._nodes.keys())

    def _explain(self, room: int, is_first: bool) -> None:
        """Say once why there is no worker, or give up if none can come."""
        if not room and (reasons := [self._refused[key] for key in self._nodes if key in self._refused]):
            raise InputError(f"no node can work: {reasons[0]}")
        if self._requests.deaths >= MAX_FAILED_STARTS * max(1, room):
            raise InputError(f"no worker starts ({self._requests.cause}).")
        cpus = count(self._threads, "CPU")
        if not room:
            excuse, message = "small", f"No node has {cpus} for a worker. Waiting for one to join."
        elif is_first and free_cpus() < self._threads:  # later on, our own workers take CPUs while they start
            excuse, message = "busy", f"The cluster's CPUs are taken by other work. Waiting for {cpus} to come free."
        elif time.monotonic() > self._staffed + QUIET_SECONDS and self._excuse != "busy":
            excuse, message = "busy", f"Still waiting for a worker from {describe(self._nodes)}."
        else:
            return
        if excuse != self._excuse:
            self._warn(message)
        self._staffed, self._excuse = time.monotonic(), excuse

    def _welcome(self) -> None:
        self._looked = time.monotonic()
        for actor, key in self._requests.granted():
            if key not in self._nodes:
                self._nodes = live_nodes()
            if key in self._nodes and key not in self._refused:
                self._slots.append(Slot(actor, self._nodes[key], actor.hello.remote(self._limits.memory_mb)))
            else:
                ray.kill(actor)

    def _dispatch(self, slot: Slot) -> None:
        if order := self._order(slot, len(self._slots)):
            slot.call, slot.asked = slot.actor.work.remote(*order), time.monotonic()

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
            slot.call, slot.answered = None, time.monotonic()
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
        ended = self._ended(slot, answer)
        if go_on and answer.fault:
            yield from self._lose(slot, answer.fault)
        elif go_on and answer.running:
            slot.call, slot.asked = slot.actor.work.remote(*GO_ON), time.monotonic()
        elif go_on:
            self._dispatch(slot)
        yield from ended

    def _broken(self, slot: Slot, error: Exception) -> Iterator[Attempt]:
        """A node that is lost costs its runs no attempt, so nothing is blamed until Ray knows what has died."""
        if slot.provenance is None:
            self._failed_start(slot, error)
        elif isinstance(error, ray.exceptions.ActorUnavailableError):
            slot.call = slot.actor.work.remote(*GO_ON)
        elif slot.node["NodeID"] in live_nodes():
            yield from self._lose(slot, OUT_OF_MEMORY if is_out_of_memory(error) else DIED)
        else:
            self._desert(slot)

    def _desert(self, slot: Slot) -> None:
        self._refuse(slot, "is lost. Its unfinished runs go to the others.")
        self.queue.extendleft(slot.runs.values())

    def _lose(self, slot: Slot, reason: str) -> list[Attempt]:
        self._drop(slot)
        return self._lost(slot, reason)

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
        if self._failed_starts[slot.node["NodeID"]] < MAX_FAILED_STARTS * max(1, cpus_of(slot.node)):
            self._drop(slot)
        else:
            hint = "" if is_out_of_memory(error) else " Is the same tsalbp installed?"
            self._refuse(slot, f"is refused: no worker starts there ({cause_of(error)}).{hint}")

    def _refuse(self, slot: Slot, reason: str) -> None:
        node = slot.node
        if node["NodeID"] not in self._refused:
            name = f"{node['NodeName']} ({node['NodeManagerHostname']})"
            self._refused[node["NodeID"]] = f"node {name} {reason}"
            self._warn(f"Node {name} {reason}")
        self._drop(slot)
