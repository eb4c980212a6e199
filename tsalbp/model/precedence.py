"""The precedence graph. Sets of tasks are Python integers used as bit sets."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from heapq import heappop, heappush


def members(tasks: int) -> Iterator[int]:
    while tasks:
        lowest = tasks & -tasks
        yield lowest.bit_length() - 1
        tasks ^= lowest


class Precedence:
    def __init__(self, size: int, arcs: Sequence[tuple[int, int]]) -> None:
        self.size = size
        self.arcs = arcs
        self.successors: list[list[int]] = [[] for _ in range(size)]
        self.predecessors: list[list[int]] = [[] for _ in range(size)]
        for before, after in arcs:
            self.successors[before].append(after)
            self.predecessors[after].append(before)

    @cached_property
    def order(self) -> list[int]:
        """Tasks in precedence order, otherwise as listed. Those in or behind a loop are missing."""
        return self.ordered_by(range(self.size))

    def ordered_by(self, keys: Sequence[float]) -> list[int]:
        """Again and again the ready task with the least key."""
        waiting = [len(tasks) for tasks in self.predecessors]
        ready = sorted((keys[task], task) for task in range(self.size) if not waiting[task])
        order = []
        while ready:
            order.append(heappop(ready)[1])
            for after in self.successors[order[-1]]:
                waiting[after] -= 1
                if not waiting[after]:
                    heappush(ready, (keys[after], after))
        return order

    def loop(self) -> list[int]:
        """One loop, in the direction of its arcs; empty if there is none."""
        stuck = set(range(self.size)) - set(self.order)
        if not stuck:
            return []
        task = min(stuck)
        visited: dict[int, int] = {}
        while task not in visited:
            visited[task] = len(visited)
            task = next(before for before in self.predecessors[task] if before in stuck)
        return [task, *reversed(list(visited)[visited[task] + 1 :])]

    @cached_property
    def reversed(self) -> "Precedence":
        return Precedence(self.size, [(after, before) for before, after in self.arcs])

    @cached_property
    def followers(self) -> list[int]:
        """Per task, the set of its successors, direct or not."""
        followers = [0] * self.size
        for task in reversed(self.order):
            for after in self.successors[task]:
                followers[task] |= followers[after] | 1 << after
        return followers

    @property
    def order_strength(self) -> float:
        pairs = self.size * (self.size - 1) // 2
        return sum(tasks.bit_count() for tasks in self.followers) / pairs if pairs else 0.0
