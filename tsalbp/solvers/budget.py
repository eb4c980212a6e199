"""How much a run may spend."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from tsalbp.model.errors import require
from tsalbp.model.native import as_int, native


@dataclass(frozen=True, kw_only=True)
class Budget:
    """The run ends at whichever limit comes first. It always does one iteration."""

    seconds: float | None = None
    iterations: int | None = None
    evaluations: int | None = None
    clock: Literal["cpu", "wall"] = "cpu"

    def __post_init__(self) -> None:
        vars(self).update(
            seconds=native(self.seconds), iterations=as_int(self.iterations), evaluations=as_int(self.evaluations)
        )
        limits = {"seconds": self.seconds, "iterations": self.iterations, "evaluations": self.evaluations}
        for name, limit in limits.items():
            require(limit is None or limit > 0, f"{name} must be more than 0, not {limit}.")
            require(name == "seconds" or isinstance(limit, int | None), f"{name} must be a whole number, not {limit}.")
        require(any(limits.values()), "give seconds, iterations or evaluations.")

    @property
    def timer(self) -> Callable[[], float]:
        return _cpu_seconds if self.clock == "cpu" else time.perf_counter


def _cpu_seconds() -> float:
    spent = os.times()
    return time.process_time() + spent.children_user + spent.children_system
