"""Locks that hold across hosts, on file systems where flock is missing, local to a host, or outlives a dead one.

A holder keeps a lease: a file that it touches every few seconds. One that stops is taken over, at once if its process
was on this host.
"""

import os
import socket
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, SoftFileLease, Timeout

LEASE_SECONDS = 30.0  # all releases must agree on this
TOUCH_SECONDS = 3.0


class Busy(Exception):
    """Another process holds the lock, and is alive."""


def lease_on(path: Path) -> SoftFileLease:
    """As a context manager, it waits for its turn."""
    return SoftFileLease(
        path, lease_duration=LEASE_SECONDS, heartbeat_interval=TOUCH_SECONDS, poll_interval=0.2, thread_local=False
    )


@contextmanager
def held_alone(path: Path, on_wait: Callable[[str], None]) -> Iterator[Callable[[], bool]]:
    """Raises Busy rather than queue. Gives a function that says whether the lock has been lost since.

    `on_wait` hears the name of a host that has gone silent, before its lease is waited out.
    """
    lease = lease_on(path.with_name(f"{path.name}.lease"))
    with ExitStack() as held:
        # flock still tells of a holder that is only suspended, and of version 0.1.0, which keeps no lease.
        is_flocked = not _flock(path, held)
        if is_flocked and _host_of(lease) in (None, socket.gethostname()):
            raise Busy
        _take(lease, on_wait)
        held.callback(lease.release)
        if is_flocked:  # by the dead host, for as long as the file server remembers it
            path.unlink(missing_ok=True)
            _flock(path, held)
        yield lambda: lease.compromise is not None


def _flock(path: Path, held: ExitStack) -> bool:
    """False only if another has it."""
    try:
        held.enter_context(FileLock(path, timeout=0, fallback_to_soft=False))
    except Timeout:
        return False
    except (OSError, NotImplementedError):
        path.touch()  # fails in turn if the cause was not flock
    return True


def _host_of(lease: SoftFileLease) -> str | None:
    return owner.hostname.partition("?")[0] if (owner := lease.owner) else None


def _take(lease: SoftFileLease, on_wait: Callable[[str], None]) -> None:
    touched = _touched(lease)
    for turn in range(int(2 * LEASE_SECONDS)):
        with suppress(Timeout):
            lease.acquire(timeout=1)
            return
        if _touched(lease) not in (None, touched):
            break
        if turn == int(TOUCH_SECONDS) + 1:
            on_wait(_host_of(lease) or "another host")
    raise Busy


def _touched(lease: SoftFileLease) -> int | None:
    # Opening the file makes NFS ask its server, where a bare stat could be a minute old.
    with suppress(OSError), Path(lease.lock_file).open("rb") as file:
        return os.fstat(file.fileno()).st_mtime_ns
    return None
