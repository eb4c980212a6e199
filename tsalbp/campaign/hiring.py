"""Asking Ray for workers, which is also how an autoscaler learns of our demand.

A request is an actor that waits for CPUs on any node. It takes its turn among other users' work, and ends with the
driver, however that ends. Ray's `request_resources` is one figure for the whole cluster: it would overwrite another
user's, count CPUs that others hold as ours, and keep paid nodes up after a driver is killed.
"""

from collections.abc import Collection, Iterator
from typing import Any

import ray


def _actor_class() -> Any:
    # A local class travels by value. So it starts even on a node that lacks tsalbp, and can say which node that is.
    class TsalbpWorker:
        def node(self) -> str:
            return ray.get_runtime_context().get_node_id()

        def hello(self, memory_mb: float | None) -> Any:
            from tsalbp.campaign.worker import Worker

            self.worker = Worker(memory_mb)
            return self.worker.hello()

        def work(self, *order: Any) -> Any:
            return self.worker.work(*order)

    return ray.remote(TsalbpWorker)


def cause_of(error: Exception) -> str:
    """Ray's messages run to pages."""
    if is_out_of_memory(error):
        return "Ray's memory monitor kills them, as the node is low on memory"
    return str(error).strip().splitlines()[-1][:300]


def is_out_of_memory(error: Exception) -> bool:
    """Depending on which news reaches the driver first, the cause is in the error's class or only in its text."""
    return isinstance(error, ray.exceptions.OutOfMemoryError) or "running low on memory" in str(error)


class Requests:
    def __init__(self, threads: int) -> None:
        self._class, self._threads = _actor_class(), threads
        self._waiting: dict[Any, Any] = {}
        """Each actor, under the call that names its node."""
        self._shunned: set[str] = set()
        self.deaths, self.cause = 0, ""
        """How many in a row have died before they named their node, and why the last did."""

    def __len__(self) -> int:
        return len(self._waiting)

    def keep(self, number: int, shunned: Collection[str] = ()) -> None:
        """Have this many open, for any nodes but those shunned. The oldest are nearest to their turn, and stay."""
        if not self._shunned.issuperset(shunned):
            self.keep(0)
            self._shunned.update(shunned)
        while len(self._waiting) > max(0, number):
            ray.kill(self._waiting.popitem()[1])
        options: dict[str, Any] = {"num_cpus": self._threads, "scheduling_strategy": "SPREAD"}
        if self._shunned:
            options["label_selector"] = {"ray.io/node-id": f"!in({','.join(self._shunned)})"}
        while len(self._waiting) < number:
            actor = self._class.options(**options).remote()
            self._waiting[actor.node.remote()] = actor

    def granted(self) -> Iterator[tuple[Any, str]]:
        """The actors that have got their CPUs, each with the id of its node."""
        calls = list(self._waiting)
        for call in ray.wait(calls, num_returns=len(calls), timeout=0)[0] if calls else ():
            actor = self._waiting.pop(call)
            try:
                node = ray.get(call)
            except ray.exceptions.ActorUnschedulableError:  # no node is large enough yet
                continue
            except ray.exceptions.RayError as error:
                ray.kill(actor)
                self.deaths, self.cause = self.deaths + 1, cause_of(error)
            else:
                self.deaths = 0
                yield actor, node
