"""What `solve` shows in a terminal while it searches: the best line, its bound and the time left."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import ceil
from time import perf_counter

from tsalbp.model.errors import count
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.numbers import shown

REFRESHES = 5  # a second


def standing(knowledge: Knowledge) -> str:
    problem, lines = knowledge.problem, [knowledge.judged(line) for line in knowledge.front]
    if not lines:
        return "No line yet"
    if len(lines) > 1:
        ranges = (f"{_label(name)} {_range([getattr(line, name) for line in lines])}" for name in problem.minimize)
        return f"{count(len(lines), 'line')}, {sum(line.proven for line in lines)} proven: {', '.join(ranges)}"
    (line,) = lines
    parts = (
        f"{_label(name)} {shown(getattr(line, name))} (bound {shown(least)})" for name, least in line.bounds.items()
    )
    return f"Best line: {', '.join(parts) or count(line.stations, 'station')}"


def _label(name: str) -> str:
    return name.replace("_", " ")


def _range(values: list[float]) -> str:
    return f"{shown(min(values))} to {shown(max(values))}"


@contextmanager
def showing_progress(seconds: float | None) -> Iterator[Callable[[Knowledge], None]]:
    """Gives the call for the run loop's pulse. A thread keeps the clock going through a solver's long steps."""
    if not sys.stderr.isatty():
        yield lambda knowledge: None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    began, told, words = perf_counter(), -1.0, "No line yet"

    def pulse(knowledge: Knowledge) -> None:
        nonlocal told, words
        if perf_counter() - told > 1 / REFRESHES or len(knowledge.front) < 2:  # judging a whole front takes a while
            told, words = perf_counter(), standing(knowledge)

    def text() -> Text:
        spent = perf_counter() - began
        clock = f"{max(0, ceil(seconds - spent))} s left" if seconds else f"{spent:.0f} s so far"
        return Text(f"{words}. {clock}; Ctrl-C stops here.")

    console = Console(stderr=True)
    with Live(
        console=console, get_renderable=text, refresh_per_second=REFRESHES, transient=True, redirect_stdout=False
    ):
        yield pulse
