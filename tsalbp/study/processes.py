"""Starting a program so that nothing of it is left behind.

Run as a script, this is the guard of `_Tree`. So it imports nothing of tsalbp, which would slow the guard's start.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO, Any

import psutil

_SHELL = "/bin/sh"
# Out of reach of the terminal's Ctrl-C. POSIX ignores the second option, and Windows the first.
_APART: dict[str, Any] = {
    "start_new_session": True,
    "creationflags": getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
}


class Program:
    """A running program, with all that it starts."""

    guard: tuple[str, ...]
    """A command that reads rows until its input ends, and then kills the program whose id is in the last."""

    def __init__(self, process: psutil.Popen) -> None:
        self.process = process

    def exit_code(self) -> int | None:
        """None while it runs."""
        return self.process.poll()

    def cpu_seconds(self) -> float:
        try:
            return sum(sum(each.cpu_times()[:4]) for each in (self.process, *self.process.children(recursive=True)))
        except psutil.Error:
            return 0.0

    def kill(self) -> None:
        raise NotImplementedError


class _Group(Program):
    """On POSIX one signal ends a process group, orphans included."""

    # It waits in a subshell, since Ray kills a worker's own children along with it.
    guard = (
        _SHELL,
        "-c",
        '(while read -r told; do group=$told; done; [ -n "$group" ] && kill -s KILL -- "-$group"); :',
    )

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)


class _Tree(Program):
    """Elsewhere descendants are noted at each look, as they cannot be found once their parent has ended."""

    guard = (sys.executable, "-P", __file__)

    def __init__(self, process: psutil.Popen) -> None:
        super().__init__(process)
        self._descendants: set[psutil.Process] = set()

    def exit_code(self) -> int | None:
        self._descendants = {*filter(psutil.Process.is_running, self._descendants), *_descendants_of(self.process)}
        return super().exit_code()

    def kill(self) -> None:
        _kill_trees(self.process, *self._descendants)


def _descendants_of(process: psutil.Process) -> list[psutil.Process]:
    try:
        return process.children(recursive=True)
    except psutil.Error:
        return []


def _kill_trees(*roots: psutil.Process) -> None:
    for process in [each for root in roots for each in (root, *_descendants_of(root))]:
        with suppress(psutil.Error):
            process.kill()


@cache
def _guard(command: tuple[str, ...]) -> subprocess.Popen[bytes]:
    """When this process ends, however it does, so does the guard's input."""
    nowhere = subprocess.DEVNULL
    return subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=nowhere, stderr=nowhere, **_APART)


@contextmanager
def started(arguments: list[str], folder: Path) -> Iterator[Program]:
    """A program that outlives neither this block nor this process. It prints to `stdout` and `stderr` in `folder`."""
    kind = _Group if hasattr(os, "killpg") and os.access(_SHELL, os.X_OK) else _Tree
    guard = _guard(kind.guard).stdin
    assert guard
    with (folder / "stdout").open("wb") as out, (folder / "stderr").open("wb") as err:
        program = kind(psutil.Popen(arguments, cwd=folder, stdin=subprocess.DEVNULL, stdout=out, stderr=err, **_APART))
    try:
        guard.write(b"%d\n" % program.process.pid)
        yield program
    finally:
        program.kill()
        program.process.wait()
        guard.write(b"\n")


def _stand_guard(rows: IO[str]) -> None:
    watched: list[psutil.Process] = []
    for row in rows:
        watched = []
        with suppress(psutil.Error):
            watched = [psutil.Process(int(row))] if row.strip() else []  # found now, since ids are soon reused
    _kill_trees(*watched)


if __name__ == "__main__":
    _stand_guard(sys.stdin)
