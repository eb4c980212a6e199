"""Campaigns in this process, for tests that are not about Ray. The fixture `without_ray` puts it in place."""

from collections import deque

from tests.folders import solved
from tsalbp.campaign import pool


class InlinePool:
    """Stands in for Ray's workers."""

    running = 0

    def __init__(self, *_):
        self.queue = deque()

    def step(self):
        while self.queue:
            yield pool.Attempt(run := self.queue.popleft(), solved(run))

    def drain(self):
        return ()

    def close(self):
        pass
