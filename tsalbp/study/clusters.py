"""What a study may say of where it runs. docs/clusters.md explains each key."""

import re
from dataclasses import dataclass
from typing import Literal

from tsalbp.model.errors import require

_SET_BY_US = ("array", "dependency", "job-name", "output", "error", "wrap", "parsable", "wait", "test-only", "clusters")
_SETTINGS = {"time": "max_minutes", "partition": "partition", "account": "account", "mem": "memory"}


@dataclass(frozen=True, kw_only=True)
class Slurm:
    partition: str | None = None
    account: str | int | None = None
    memory: str | int | None = "3G"
    """For each job, as sbatch takes it."""
    max_minutes: int | None = None
    """The longest job, where that is less than the partition allows."""
    jobs: int | None = None
    """The length of the array; by default it follows from the work."""
    options: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in ("max_minutes", "jobs"):
            require(getattr(self, name) is None or getattr(self, name) >= 1, f"{name} must be at least 1.")
        is_tiny = str(self.memory).isdecimal() and 0 < int(str(self.memory)) < 100
        require(not is_tiny, f"memory={self.memory} would be megabytes. Give the unit, as in {self.memory}G.")
        for option in self.options:
            form = re.fullmatch(r"--([a-z][a-z-]*)(=.*)?", option, re.DOTALL)
            require(bool(form), f'write each of options as --name or --name=value, not "{option}".')
            name = option[2:].partition("=")[0]
            require(name not in _SET_BY_US, f"tsalbp decides on --{name} itself. Drop it from options.")
            require(name not in _SETTINGS, f"for --{name}, set cluster.slurm.{_SETTINGS.get(name)} instead.")


@dataclass(frozen=True, kw_only=True)
class Cluster:
    kind: Literal["ray", "inline", "slurm"] = "ray"
    address: str | None = None
    """Of a Ray cluster. None starts a private Ray on this machine."""
    slurm: Slurm = Slurm()

    def __post_init__(self) -> None:
        require(self.kind == "ray" or not self.address, f"{self.kind} uses no Ray, so it takes no address. Drop one.")
