"""Starting a private Ray, or joining a cluster."""

import logging
import os
import secrets
import socket
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from tsalbp.campaign import ray_internals
from tsalbp.campaign.quota import cpu_quota
from tsalbp.model.errors import InputError

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS", "POLARS_MAX_THREADS"), "1"
)
_ALWAYS = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    "RAY_task_events_report_interval_ms": "0",  # else a driver whose head is gone waits to report them
}
# A head node asks cloud metadata addresses who hosts it, whatever is switched off, and listens on every interface.
# A proxy at a closed port stops the first; Ray's mode for laptops, the second.
PRIVATE = {
    **_ALWAYS,
    **ONE_THREAD,
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    "RAY_worker_niceness": "0",
    **dict.fromkeys(("http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY"), "http://127.0.0.1:9"),
    **dict.fromkeys(("no_proxy", "NO_PROXY"), "127.0.0.1,localhost,::1"),
}
# A socket's path holds 103 bytes on macOS and 107 on Linux, and Ray adds this much to its temporary folder.
_MAX_TMPDIR = 103 - len("/ray/session_2000-01-01_00-00-00_000000_4194304/sockets/plasma_store")
_SHORT_TMPDIRS = ("/tmp", "/var/tmp", "/dev/shm")
_private = False


def cores() -> int:
    """Those that this process may use. Ray's own count ignores affinity. Part of a core would slow timed runs."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, int(min(allowed, cpu_quota() or allowed)))


def is_private() -> bool:
    """Whether `connected` has started the Ray in use, which then neither grows nor has other users."""
    return _private


@contextmanager
def _environment(values: dict[str, str]) -> Iterator[None]:
    before = dict(os.environ)
    os.environ.update(values)
    try:
        yield
    finally:
        for name in values:
            del os.environ[name]
        os.environ.update({name: before[name] for name in values if name in before})


def _refuse_unreachable(address: str) -> None:
    """Ray would keep trying for minutes."""
    host, _, port = address.rpartition(":")
    if address == "auto":
        return
    if "://" in address or not port.isdigit() or int(port) > 65535:
        raise InputError(f'cluster.address must be "auto" or the head node\'s HOST:PORT, not "{address}".')
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout=10).close()
    except OSError as error:
        raise InputError(f"no Ray cluster answers at {address} ({error}). Is `ray start --head` running?") from None


def _make_token() -> None:
    """Ray would make the same file, and say so in the midst of our progress."""
    path = Path.home() / ".ray" / "auth_token"
    if not (path.exists() or os.environ.keys() & {"RAY_AUTH_TOKEN", "RAY_AUTH_TOKEN_PATH"}):
        with suppress(OSError):
            path.parent.mkdir(mode=0o700, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=path.parent, buffering=0) as file:
                file.write(secrets.token_hex(32).encode())
                os.link(file.name, path)


@contextmanager
def _room_for_sockets() -> Iterator[dict[str, str]]:
    """The environment that gives Ray a shorter temporary folder, if it needs one."""
    theirs = os.environ.get("RAY_TMPDIR", os.environ.get("TMPDIR", "") if sys.platform == "linux" else "")
    if sys.platform == "win32" or len(os.fsencode(theirs)) <= _MAX_TMPDIR:
        yield {}
        return
    for place in _SHORT_TMPDIRS:
        try:
            folder = tempfile.TemporaryDirectory(prefix="tsalbp-", dir=place, ignore_cleanup_errors=True)
        except OSError:
            continue
        with folder:
            yield {"RAY_TMPDIR": folder.name}
        return
    raise InputError(
        f"{theirs} is too long a path for Ray's sockets, and {_SHORT_TMPDIRS[0]} cannot be written. "
        f"Set RAY_TMPDIR to a folder whose path has at most {_MAX_TMPDIR} characters."
    )


def _start(address: str | None, cpus: int, environment: dict[str, str]) -> None:
    # Ray takes a driver's parent for its raylet unless told another. An orphan, as under nohup, would then be ended
    # on the spot at shutdown, before its report.
    values = (_ALWAYS if address else PRIVATE) | environment | {"RAY_RAYLET_PID": str(os.getpid())}
    with _environment(values), warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        import ray

        options: dict[str, Any] = {"address": address}
        if not address:
            options = {"address": "local", "num_cpus": cpus, "include_dashboard": False, "object_store_memory": 2**28}
            _make_token()
        try:
            with ray_internals.starting(ray, loopback_only=not address):
                ray.init(**options, logging_level=logging.ERROR, log_to_driver=False)
        except Exception as error:
            what = f"join the cluster at {address}" if address else "start"
            raise InputError(f"Ray could not {what}: {' '.join(str(error).split())[:400]}") from None


def _kill(processes: list[psutil.Process]) -> None:
    """With all that they have started. Each is stopped first, so that it can start no more."""
    for process in processes:
        with suppress(psutil.Error):
            process.suspend()
            _kill(process.children())
        with suppress(psutil.Error):
            process.kill()


@contextmanager
def connected(address: str | None, cpus: int) -> Iterator[None]:
    """A Ray that the calling program has started already is used as it is."""
    global _private
    if "ray" in sys.modules and sys.modules["ray"].is_initialized():
        yield
        return
    if address:
        _refuse_unreachable(address)
    theirs, ours = set(psutil.Process().children()), []
    folders = ExitStack()
    try:
        try:
            _private = not address
            _start(address, cpus, {} if address else folders.enter_context(_room_for_sockets()))
        finally:
            ours = [] if address else [child for child in psutil.Process().children() if child not in theirs]
        yield
    finally:
        # A private Ray holds nothing of value. Left to itself it takes seconds to end, and its agents may outlive it.
        _kill(ours)
        _private = False
        if hasattr(sys.modules.get("ray"), "shutdown"):
            sys.modules["ray"].shutdown()
        folders.close()
