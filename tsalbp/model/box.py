"""A Box: one integer per measure. It stands for a line's measures, or for upper limits on them."""

from operator import le
from typing import NamedTuple

from tsalbp.model.numbers import UNLIMITED


class Box(NamedTuple):
    stations: int = UNLIMITED
    cycle_time: int = UNLIMITED
    area: int = UNLIMITED
    workers: int = UNLIMITED
    r3: int = UNLIMITED
    shared_space: int = UNLIMITED
    tool_units: int = UNLIMITED
    moves: int = UNLIMITED

    def within(self, other: "Box") -> bool:
        return all(map(le, self, other))

    def of(self, measure: str) -> int:
        return int(getattr(self, measure))

    def restricts(self, measure: str) -> bool:
        return self.of(measure) < UNLIMITED // 2

    def but(self, measure: str, value: int) -> "Box":
        return self._replace(**{measure: value})
