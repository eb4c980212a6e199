"""Showing a campaign's progress on stderr: a bar in a terminal, plain lines elsewhere."""

import time
from datetime import timedelta
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, TextColumn
from rich.progress import Progress as Bar

# Outside a terminal the lines thin out, so that days of work make a short log.
LINE_SECONDS = 10
MAX_LINE_SECONDS = 1800


def duration(seconds: float) -> str:
    return str(timedelta(seconds=round(min(seconds, 1e12))))


class Progress:
    def __init__(self) -> None:
        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
        columns = (BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}"))
        self._bar = Bar(*columns, console=self._console, transient=True, refresh_per_second=4)
        self._task = self._bar.add_task("starting Ray")
        self._total = self._ended = self._failed = 0
        self._first: float | None = None
        self._shown = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar.live.is_started:
            self._bar.stop()

    def say(self, message: str) -> None:
        self._console.print(message)

    def begin(self, total: int, *, plainly: bool = False) -> None:
        self._total = total
        self._bar.update(self._task, total=total)
        if self._console.is_terminal and not plainly:
            self._bar.start()

    def connected(self) -> None:
        self._bar.update(self._task, description="")

    def advance(self, *, failed: bool) -> None:
        now = time.monotonic()
        self._first = self._first or now
        self._ended, self._failed = self._ended + 1, self._failed + failed
        self._total = max(self._total, self._ended)  # a tuning can only estimate its runs
        between_lines = min(max(LINE_SECONDS, (now - self._first) / 5), MAX_LINE_SECONDS)
        if now - self._shown < (0.2 if self._bar.live.is_started else between_lines):
            return
        self._shown = now
        notes = [f"{self._failed} failed"] * bool(self._failed)
        if self._ended > 3:
            notes.append(f"{duration((now - self._first) / (self._ended - 1) * (self._total - self._ended))} left")
        self._bar.update(self._task, total=self._total, completed=self._ended, description=", ".join(notes))
        if not self._bar.live.is_started:
            self.say(", ".join([f"{self._ended}/{self._total} runs", *notes]))
