"""A worker in a child process. Orders and answers are pickled through its standard input and output."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO, Any

from tsalbp.campaign.cluster import ONE_THREAD
from tsalbp.campaign.dispatch import Order
from tsalbp.campaign.worker import Answer, Worker
from tsalbp.model.errors import InputError


class ChildWorker:
    def __init__(self, memory_mb: float | None) -> None:
        environment = os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        command = [sys.executable, "-P", "-m", __name__]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
        assert self._process.stdin and self._process.stdout
        self._orders, self._answers = self._process.stdin, _received(self._process.stdout)
        _send(self._orders, memory_mb)
        if not (provenance := self._answers.get()):
            raise InputError(f"no worker starts: {sys.executable} ended with code {self._process.wait()}.")
        self.provenance: dict[str, str] = provenance

    def ask(self, order: Order) -> None:
        _send(self._orders, order)

    def answer(self, timeout: float) -> Answer | None:
        """None if there is none yet. Raises EOFError if the worker has died."""
        try:
            answer: Answer | None = self._answers.get(timeout=timeout)
        except queue.Empty:
            return None
        if answer is None:
            raise EOFError
        return answer

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._orders.close()


def _send(stream: IO[bytes], message: object) -> None:
    with suppress(OSError):  # the other side is gone, as its own stream will tell
        pickle.dump(message, stream)
        stream.flush()


def _received(stream: IO[bytes]) -> "queue.SimpleQueue[Any]":
    """The messages as they come, and None after the last."""
    messages: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def read() -> None:
        try:
            with stream, suppress(EOFError, pickle.UnpicklingError):
                while True:
                    messages.put(pickle.load(stream))
        finally:
            messages.put(None)

    threading.Thread(target=read, daemon=True).start()
    return messages


def _serve() -> None:
    # A signal to the whole job is the driver's to handle: it collects what has finished, and then ends us.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: None)
    # Whatever a solver prints or reads must stay out of the messages.
    orders, answers = _received(os.fdopen(os.dup(0), "rb")), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    worker = Worker(orders.get())
    _send(answers, worker.hello()[1])
    while order := orders.get():
        _send(answers, worker.work(*order))
    os._exit(0)  # the driver is gone, and a solver may be in mid-run


if __name__ == "__main__":
    _serve()
