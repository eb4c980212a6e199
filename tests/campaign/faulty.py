"""A user's solvers: one that is sound, and one that fails on request."""

import ctypes
import os
import random
import resource
import signal
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

from tsalbp import Placement, Solver, Step


@dataclass(frozen=True, kw_only=True)
class Sound(Solver):
    """Cuts the task order at random, so that its front depends on its seed and on its iterations."""

    def start(self, problem, context):
        draws, scaled = random.Random(context.seed), problem.scaled

        def line():
            assignment, station, load = [0] * len(scaled.times), 1, 0
            for task in problem.instance.precedence.order:
                if load + scaled.times[task] > scaled.limits.cycle_time or (load and draws.random() < 0.3):
                    station, load = station + 1, 0
                assignment[task], load = station, load + scaled.times[task]
            return Placement(assignment)

        return SimpleNamespace(advance=lambda count: Step(count, count, [line() for _ in range(count)]))


@dataclass(frozen=True, kw_only=True)
class Faulty(Sound):
    """Does what the file `orders/NAME-SEED` says, if there is one. So the study stays the same, and its runs too."""

    name: str
    orders: str

    def start(self, problem, context):
        order = Path(self.orders) / f"{self.name}-{context.seed}"
        with (order.parent / "started").open("a") as log:
            log.write(f"{order.name} {os.getpid()} {os.environ.get('NODE', '-')}\n")
        fault = order.read_text() if order.exists() else None
        if fault == "invalid":
            return SimpleNamespace(advance=lambda _: Step(1, 1, [Placement([1] * len(problem.instance.tasks))]))
        if fault == "miscount":
            return SimpleNamespace(advance=lambda _: Step(1, 2**70, finished=True))
        if fault == "raise":
            raise ValueError("no luck\n\x1b[2J\udc80")
        if fault == "debug":
            breakpoint()
        if fault == "exit":
            sys.exit(3)
        if fault == "segfault":
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            ctypes.string_at(0)
        if fault == "killed-once":
            order.unlink()
            os.kill(os.getpid(), signal.SIGKILL)
        if fault == "frozen-once":
            order.unlink()
            ctypes.PyDLL(None).sleep(600)  # holds the GIL, so that not even the worker's watch runs
        held = b"x" * (600 * 2**20 if fault == "swell" else 0)
        while (held or fault == "wait") and order.exists():
            time.sleep(0.02)
        return super().start(problem, context)
