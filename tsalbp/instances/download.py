"""Getting a small file over HTTP, with patience for a busy server."""

import sys
import time
from contextlib import suppress
from http.client import responses

import requests
from urllib3 import Retry
from urllib3.exceptions import InvalidHeader, ProtocolError

WAITS = (1, 2, 4, 8)
"""Seconds before each further try."""
MAX_WAIT = 60
TIMEOUT = 30


class DownloadError(Exception):
    """Its message is the cause, as a clause."""


class _Passing(DownloadError):
    def __init__(self, cause: str, retry_after: float = 0) -> None:
        super().__init__(cause)
        self.retry_after = retry_after


def download(url: str) -> bytes:
    """Tries again after 429, 5xx or a dropped connection. Having no network at all is told at once."""
    for wait in WAITS:
        try:
            return _get(url)
        except _Passing as error:
            if error.retry_after > MAX_WAIT:
                raise DownloadError(f"{error}, and asks to wait {error.retry_after:,.0f} s") from None
            seconds = max(wait, error.retry_after)
            print(f"Trying again in {seconds:.0f} s: {error}.", file=sys.stderr)
            time.sleep(seconds)
    return _get(url)


def _get(url: str) -> bytes:
    try:
        response = requests.get(url, timeout=TIMEOUT)
    except (OSError, ValueError) as error:
        if error.args and isinstance(error.args[0], ProtocolError):
            raise _Passing("the connection was dropped") from None
        raise DownloadError(type(error).__name__) from None
    if response.ok:
        return response.content
    status = response.status_code
    cause = f"the server answered HTTP {status} {responses.get(status, '')}".strip()
    if status == 429 or status >= 500:
        raise _Passing(cause, _retry_after(response))
    raise DownloadError(cause)


def _retry_after(response: requests.Response) -> float:
    with suppress(InvalidHeader, ValueError, OverflowError):
        return Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    return 0
