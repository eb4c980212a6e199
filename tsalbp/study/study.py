"""What a study's YAML may say. docs/studies.md explains each key."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from tsalbp.instances.options import Reading
from tsalbp.model.errors import require
from tsalbp.solvers.budget import Budget
from tsalbp.store.settings import AnalysisSettings
from tsalbp.study.clusters import Cluster

MAX_RUNS = 2_000_000
MAX_SHARDS = 100_000


@dataclass(frozen=True, kw_only=True)
class ProblemOptions(Reading):
    cycle_time: float | None = None
    area: float | Literal["cycle-time"] | None = None
    stations: int | None = None
    minimize: tuple[str, ...] | str | None = None
    areas: Literal["reversed", "times", "none"] | None = None
    space_limit: float | None = None
    space_ratio: float | None = None
    squared_sharing: bool = False
    max_workers: int | None = None
    robust: bool = False
    from_line: str | dict[str, int] | None = None
    max_moves: int | None = None
    smooth: bool = False

    def __post_init__(self) -> None:
        require(self.space_limit is None or self.space_ratio is None, "give space_limit or space_ratio, not both.")


@dataclass(frozen=True, kw_only=True)
class Limits:
    retries: int = 2
    memory_mb: float | None = None
    hang_seconds: float | None = None
    """How long a solver may go without answering. By default, well past its time budget, or ten minutes."""

    def __post_init__(self) -> None:
        require(0 <= self.retries <= 100, "retries must be from 0 to 100.")
        require(all(v is None or v > 0 for v in (self.memory_mb, self.hang_seconds)), "a limit must be more than 0.")


@dataclass(frozen=True, kw_only=True)
class Grid:
    """What the study sets for all stages, and a stage may set for itself."""

    algorithms: tuple[str, ...] | str | None = None
    instances: tuple[Any, ...] | str | None = None
    seeds: int | tuple[int, ...] | None = None
    budget: Budget | None = None
    problem: dict[str, Any] = field(default_factory=dict)
    generator: dict[str, Any] = field(default_factory=dict)
    tools: dict[str, Any] = field(default_factory=dict)
    sweep: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        count = len(self.seeds) if isinstance(self.seeds, tuple) else self.seeds
        require(count is None or 1 <= count <= MAX_RUNS, f"seeds must be a list, or a count from 1 to {MAX_RUNS:,}.")

    @property
    def seed_list(self) -> list[int]:
        return list(dict.fromkeys(self.seeds) if isinstance(self.seeds, tuple) else range(1, (self.seeds or 1) + 1))


@dataclass(frozen=True, kw_only=True)
class Stage(Grid):
    without: tuple[str, ...] = ()
    """Algorithms of the study that sit this stage out."""
    iterations_from: str | None = None
    """Each run gets the mean iterations done in that earlier stage, instead of a budget."""
    iteration_factors: str | None = None
    """A published table with a `factor` on those iterations, by `algorithm` and `instance`."""


@dataclass(frozen=True, kw_only=True)
class Study(Grid):
    name: str = "study"
    description: str = ""
    out: str | None = None
    algorithm: dict[str, dict[str, Any]] = field(default_factory=dict)
    max_seeds: dict[str, int] = field(default_factory=dict)
    """Per algorithm, how many of the seeds it runs at most."""
    stages: dict[str, Stage | None] = field(default_factory=dict)
    stop_at_optimum: bool = False
    threads: int = 1
    workers: int | None = None
    cluster: Cluster = field(default_factory=Cluster)
    shard: str | None = None
    """As `3/8`: do only the third of eight parts of the runs."""
    report: bool = True
    limits: Limits = Limits()
    analysis: AnalysisSettings = field(default_factory=AnalysisSettings)
    tune: Any = None
    """For `tsalbp tune` alone, which checks it."""
    paths_from: str | None = None
    """Stands in for the folder of the study's file."""
    home: Path = field(default=Path(), init=False)
    """The folder of the study's file; its relative paths start there."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(1 <= self.threads <= 1024, "threads must be from 1 to 1024.")
        require(self.workers is None or self.workers >= 1, "workers must be at least 1.")
        if self.shard is not None:
            parts = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", self.shard)
            require(
                bool(parts and 1 <= int(parts[1]) <= int(parts[2]) <= MAX_SHARDS),
                f'shard must be I/N with I from 1 to N, as in 3/8, and N at most {MAX_SHARDS:,}, not "{self.shard}".',
            )
        for name, most in self.max_seeds.items():
            require(most >= 1, f"max_seeds.{name} must be at least 1.")
        earlier: list[str] = []
        for name, stage in self.full_stages().items():
            require(name != "all", 'a stage cannot be called "all", which stands for the mean of the stages.')
            source = stage.iterations_from
            require(source is None or source in earlier, f'stages.{name}: "{source}" is not an earlier timed stage.')
            require(
                bool(source or not stage.iteration_factors), f"stages.{name}: iteration_factors needs iterations_from."
            )
            earlier += [name] * (source is None)

    @property
    def folder(self) -> Path:
        return Path(self.out or f"results/{self.name}").expanduser()

    def full_stages(self) -> dict[str, Stage]:
        """The stages that are switched on, each completed with what the study sets."""
        inherited = ("algorithms", "instances", "seeds", "budget")
        merged = ("problem", "generator", "tools", "sweep")
        return {
            name: replace(
                stage,
                **{key: getattr(self, key) for key in inherited if getattr(stage, key) is None},
                **{key: getattr(self, key) | getattr(stage, key) for key in merged},
            )
            for name, stage in (self.stages or {"A": Stage()}).items()
            if stage is not None
        }
