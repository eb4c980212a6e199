"""Timing each call of a solver apart from its compiling, and ending the process if a call never returns."""

import faulthandler
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO

from numba.core import event

COMPILE_SECONDS = 900


@dataclass
class Spent:
    """Seconds. The first two leave out compiling."""

    cpu: float = 0.0
    wall: float = 0.0
    compiling: float = 0.0


class Watch:
    def __init__(self, last_words: IO[str], patience: float) -> None:
        """Python writes to `last_words` where it was when it crashed or ran out of patience, even within a kernel."""
        self.last_words, self.patience = last_words, patience
        self._spent, self._allowed = Spent(), 0.0
        self._depth, self._compiles = 0, False
        self._entered = (0.0, 0.0)
        faulthandler.enable(last_words, all_threads=False)
        # numba holds its lock both to compile a kernel and to load one from a cache.
        event.register("numba:compiler_lock", _Listener(self._enter_numba, self._leave_numba))
        event.register("numba:compile", _Listener(self._note_compiling, lambda: None))

    @contextmanager
    def call(self, *, loads: bool = False) -> Iterator[Spent]:
        """A call that `loads` libraries gets more time."""
        spent = self._spent = Spent()
        self._allowed = self.patience * (3 if loads else 1)
        self._arm(self._allowed)
        cpu, wall = time.process_time(), time.perf_counter()
        try:
            yield spent
        finally:
            spent.cpu += time.process_time() - cpu
            spent.wall += time.perf_counter() - wall
            self._allowed = 0.0
            faulthandler.cancel_dump_traceback_later()

    def _arm(self, seconds: float) -> None:
        if self._allowed:
            faulthandler.dump_traceback_later(seconds, file=self.last_words, exit=True)

    def _enter_numba(self) -> None:
        self._depth += 1
        if self._depth == 1:
            self._entered = time.process_time(), time.perf_counter()
            self._arm(COMPILE_SECONDS)

    def _note_compiling(self) -> None:
        self._compiles = True

    def _leave_numba(self) -> None:
        self._depth -= 1
        if not self._depth:
            cpu, wall = time.process_time() - self._entered[0], time.perf_counter() - self._entered[1]
            self._spent.cpu -= cpu
            self._spent.wall -= wall
            self._spent.compiling += cpu if self._compiles else 0.0
            self._compiles = False
            self._arm(self._allowed)


class _Listener(event.Listener):
    def __init__(self, start: Callable[[], None], end: Callable[[], None]) -> None:
        self._start, self._end = start, end

    def on_start(self, _: object) -> None:
        self._start()

    def on_end(self, _: object) -> None:
        self._end()
