"""Terms: what is asked of an instance, as plain data. A Problem adds what follows from it."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from tsalbp.model.instance import Instance


@dataclass(frozen=True)
class Terms:
    instance: Instance
    cycle_time: Fraction | None
    area: Fraction | None
    stations: int | None
    minimize: tuple[str, ...]
    space_limit: Fraction | None
    """How far neighbours may move their common border."""
    squared_sharing: bool
    """Shared space is the sum of squares of the borders' moves, not their sum."""
    max_workers: int
    robust: bool
    """No demand plan may overload a station."""
    from_line: tuple[tuple[str, int], ...] | None
    """Today's line: tasks and their stations. It may lack new tasks, and hold dropped ones."""
    max_moves: int | None
    smooth: bool | None
    """Whether each line's loads are evened. None leaves that to `solve`, and means no in a study."""

    @cached_property
    def today(self) -> tuple[int, ...]:
        """Each task's station in today's line; 0 for a new one."""
        stations = dict(self.from_line or ())
        return tuple(stations.get(task, 0) for task in self.instance.tasks)

    @cached_property
    def stations_today(self) -> int:
        return max((station for _, station in self.from_line or ()), default=0)

    @property
    def lacks_areas(self) -> str:
        return f"{self.instance.name} has no areas to limit, share or minimise. Add them, or use --areas reversed."
