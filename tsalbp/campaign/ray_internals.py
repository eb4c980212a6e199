"""The private names of Ray that we use. Where a release lacks one, Ray's own behaviour stands."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

# Ray reads both from the environment when it is first imported, which the calling program may have done before.
NO_CRASH_HANDLER = "RAY_DISABLE_FAILURE_SIGNAL_HANDLER"  # it takes SIGTERM for a crash
ALL_INTERFACES = "ENABLE_RAY_CLUSTER"
SIGTERM_SETTER = "set_sigterm_handler"  # its handlers would exit on the spot, before finished runs are saved
# It prints what any node reports, such as pages of a dying node's state, whatever `log_to_driver` says.
ERROR_PRINTER = "listen_error_messages"


def modules_of(ray: Any) -> tuple[Any, Any, Any]:
    """Where the constants, the setter and the printer are."""
    private = getattr(ray, "_private", None)
    return getattr(private, "ray_constants", ray), getattr(private, "utils", ray), getattr(private, "worker", ray)


@contextmanager
def starting(ray: Any, *, loopback_only: bool) -> Iterator[None]:
    constants, utils, worker = modules_of(ray)
    setattr(constants, NO_CRASH_HANDLER, True)
    if loopback_only:
        setattr(constants, ALL_INTERFACES, False)
    with patch.object(utils, SIGTERM_SETTER, create=True), patch.object(worker, ERROR_PRINTER, create=True):
        yield
