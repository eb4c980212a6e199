"""The workers of a campaign: one actor per core, on whichever nodes are alive."""

import socket
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from tsalbp.campaign.dispatch import DIED, GO_ON, Attempt, Desk, Dispatcher
from tsalbp.campaign.worker import ANSWER_SECONDS, Answer, Worker, code_version
from tsalbp.model.errors import InputError
from tsalbp.study.study import Limits

SURVEY_SECONDS = 2.0
MAX_FAILED_STARTS = 3
_HEADLESS = "Ray's head node is gone. Finished runs are saved, and the same command resumes."


@dataclass(eq=False)
class Slot(Desk):
    actor: Any
    node: dict[str, Any]
    call: Any
    """The answer that is awaited; None while idle."""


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


class Pool(Dispatcher):
    def __init__(self, most: int | None, threads: int, limits: Limits, warn: Callable[[str], None]) -> None:
        super().__init__(limits)
        self._most, self._threads, self._warn = most, threads, warn
        self._actor = ray.remote(Worker)
        self._slots: list[Slot] = []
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
            if slot.node["NodeID"] not in nodes:
                self._desert(slot)
            elif (silence := self._silence(slot)) and not _has_come(slot.call):
                yield from self._lose(slot, silence)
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
        elif slot.node["NodeID"] in _live_nodes():
            yield from self._lose(slot, DIED)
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
