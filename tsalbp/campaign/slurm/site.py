"""Slurm's commands. Each gets its arguments as a list, so no shell reads a setting. None needs sacct."""

import math
import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tsalbp.campaign.progress import duration
from tsalbp.model.errors import InputError, require, suggestion
from tsalbp.study.clusters import Slurm

ANSWER_SECONDS = 120


class Unanswered(InputError):
    """A command of Slurm's is missing, or has failed."""


class Job(NamedTuple):
    """One that is in the queue: it waits or runs."""

    name: str
    id: str
    """That of its array, if it is in one."""
    task: int | None
    state: str
    reason: str

    @property
    def is_waiting(self) -> bool:
        return self.state == "PENDING"


def is_here() -> bool:
    return bool(shutil.which("squeue"))


def _call(*command: str, script: str = "") -> str:
    # Defaults such as SQUEUE_STATES would hide jobs from us.
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("SQUEUE_", "SCANCEL_"))}
    try:
        done = subprocess.run(
            command, input=os.fsencode(script), capture_output=True, env=environment, timeout=ANSWER_SECONDS
        )
    except FileNotFoundError:
        raise Unanswered(f"cluster=slurm needs {command[0]}, which is not here. Run it on a login node.") from None
    except subprocess.TimeoutExpired:
        raise Unanswered(f"Slurm's {command[0]} gave no answer in {ANSWER_SECONDS} s. Try again later.") from None
    if done.returncode:
        said = " ".join(done.stderr.decode(errors="replace").replace(f"{command[0]}: error: ", "").split())
        raise Unanswered(f"Slurm's {command[0]} failed: {said.rstrip('.')}.")
    return done.stdout.decode(errors="replace")


def queued(names: Collection[str]) -> list[Job]:
    """Jobs are known by name. An id is only learnt after the job exists, and Slurm uses it again."""
    listing = _call("squeue", "--all", "--array", "--noheader", f"--name={','.join(names)}", "--format=%j|%F|%K|%T|%r")
    rows = (row.strip().split("|", 4) for row in listing.splitlines() if "|" in row)
    return [Job(name, id, int(task) if task.isdecimal() else None, *rest) for name, id, task, *rest in rows]


def cancel(ids: Collection[str]) -> None:
    if ids:
        _call("scancel", "--quiet", *ids)


@dataclass(frozen=True)
class Site:
    settings: Slurm
    minutes: float = math.inf
    """The longest job."""
    array_size: int = 1000
    queue_size: int = 10_000

    @classmethod
    def of(cls, settings: Slurm) -> "Site":
        """With the limits that Slurm states."""
        config = dict(re.findall(r"^(\w+)\s*= (.*)$", _call("scontrol", "show", "config"), re.MULTILINE))
        tasks = re.search(r"max_array_tasks=(\d+)", config.get("SchedulerParameters", ""))
        # The highest index is one below MaxArraySize, and ours start at 1.
        array_size = min(int(config.get("MaxArraySize", 1001)) - 1, int(tasks[1]) if tasks else 2**31)
        require(array_size >= 1, "this Slurm allows no job arrays. Submit shard=I/N yourself: see docs/clusters.md.")
        minutes = min(_partition_minutes(settings), settings.max_minutes or math.inf)
        return cls(settings, minutes, array_size, int(config.get("MaxJobCount", 10_000)))

    def __str__(self) -> str:
        time = f"of up to {duration(60 * self.minutes)}" if self.minutes < math.inf else "of any length"
        return f"jobs {time}, in arrays of up to {self.array_size:,}"

    def sbatch(self, options: Sequence[str], command: Sequence[str]) -> str:
        """Submit the command, and give the job's id. Our options come last, and so win."""
        settings = self.settings
        has_memory = any(option.startswith("--mem-per-") for option in settings.options)
        named = {"partition": settings.partition, "account": settings.account}
        named["mem"] = None if has_memory else settings.memory
        # A job that Slurm requeues can end up held, and the last job would wait for it for ever.
        usual = ["--no-requeue", *(f"--{name}={value}" for name, value in named.items() if value is not None)]
        script = f"#!/bin/sh\nexec {shlex.join(command)}\n"
        said = _call("sbatch", *usual, *settings.options, *options, "--parsable", script=script)
        if not (found := re.search(r"^(\d+)(;.*)?$", said, re.MULTILINE)):
            raise InputError(f"Slurm's sbatch gave no job id, but: {' '.join(said.split())}")
        return found[1]


def _partition_minutes(settings: Slurm) -> float:
    listing = _call("scontrol", "--all", "--oneliner", "show", "partition").splitlines()
    rows = (dict(re.findall(r"(\w+)=(\S*)", row)) for row in listing)
    partitions = {row["PartitionName"]: row for row in rows if "PartitionName" in row}
    chosen = settings.partition or os.environ.get("SBATCH_PARTITION")
    names = chosen.split(",") if chosen else [name for name, row in partitions.items() if row.get("Default") == "YES"]
    for name in names:
        require(name in partitions, f'cluster.slurm.partition: Slurm has no "{name}". {suggestion(name, partitions)}')
    return min((_minutes(partitions[name].get("MaxTime", "")) for name in names), default=math.inf)


def _minutes(text: str) -> float:
    """From [DAYS-]HH:MM:SS, or UNLIMITED."""
    if not (parts := re.fullmatch(r"(?:(\d+)-)?(\d+):(\d+):\d+", text)):
        return math.inf
    days, hours, minutes = (int(part or 0) for part in parts.groups())
    return (24 * days + hours) * 60 + minutes
