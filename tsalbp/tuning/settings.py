"""What a study's `tune` may say. docs/tuning.md explains each key."""

from dataclasses import dataclass
from typing import Any

from tsalbp.model.errors import require


@dataclass(frozen=True, kw_only=True)
class Tuning:
    space: dict[str, Any]
    test_instances: tuple[Any, ...] | str
    algorithm: str | None = None
    """May be left out if the study has only one."""
    trials: int = 60
    """The default is the first of them."""
    batch: int = 8
    """Trials that run side by side. It does not follow the workers, so that any machine makes the same trials."""
    stop_early: bool = True
    seed: int = 1

    def __post_init__(self) -> None:
        require(bool(self.test_instances), "test_instances is empty. Name instances that are not among `instances`.")
        require(2 <= self.trials <= 10_000, "trials must be from 2 to 10,000. The default is the first of them.")
        require(self.batch >= 1, "batch must be at least 1.")
        require(0 <= self.seed < 2**32, "seed must be from 0 to 4,294,967,295.")
