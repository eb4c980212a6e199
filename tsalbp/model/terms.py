"""Terms: what is asked of an instance, as plain data. A Problem adds what follows from it."""

from dataclasses import dataclass
from fractions import Fraction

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

    @property
    def lacks_areas(self) -> str:
        return f"{self.instance.name} has no areas to limit, share or minimise. Add them, or use --areas reversed."
