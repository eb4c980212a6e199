"""What a results folder knows of its jobs.

Each submission has a folder slurm/NAME, where NAME is its jobs' name in the queue. The logs stay. The rest goes once
the jobs have ended and their runs are merged:

    work.pickle       the plan and each shard's part of it, so that later edits to a study reach no job
    claims.parquet    which shard does which run
    shard-N/          a results folder of that shard's own, so that no two jobs write to one
"""

import shutil
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import polars as pl

from tsalbp.campaign.driver import Campaign
from tsalbp.campaign.slurm import site
from tsalbp.model.errors import InputError, count
from tsalbp.model.identity import digest
from tsalbp.store.folder import SUBMISSIONS, Folder
from tsalbp.study.planner import Run, Series

WORK, CLAIMS, STUDY = "work.pickle", "claims.parquet", "study.txt"


class Submitted:
    def __init__(self, folder: Folder, *, must_know: bool = True) -> None:
        """Without `must_know`, a Slurm that does not answer counts as one that is not here."""
        self.folder = folder
        self.paths = sorted(path.parent for path in (folder.path / SUBMISSIONS).glob(f"*/{CLAIMS}"))
        self.is_known = site.is_here()
        """Away from the cluster, nobody can say whether a job has ended."""
        self.jobs: list[site.Job] = []
        try:
            if self.paths and self.is_known:
                self.jobs = site.queued([path.name for path in self.paths])
        except site.Unanswered:
            if must_know:
                raise
            self.is_known = False

    @property
    def shard_jobs(self) -> list[site.Job]:
        return [job for job in self.jobs if job.task is not None]

    @property
    def last_jobs(self) -> list[site.Job]:
        return [job for job in self.jobs if job.task is None]

    def path_of(self, job: site.Job) -> Path:
        return self.folder.path / SUBMISSIONS / job.name

    def refuse_if_queued(self) -> None:
        if self.jobs:
            ids = " ".join(dict.fromkeys(job.id for job in self.jobs))
            raise InputError(
                f"Slurm has {count(len(self.jobs), 'job')} for {self.folder.path}. Wait for them, add to them with "
                f"cluster=slurm, or end them with `scancel {ids}`."
            )

    def claims(self) -> pl.DataFrame:
        """The runs of the shards that are in the queue: `key`, `stage`, their `folder`, and whether it is `running`."""
        running: dict[Path, dict[int | None, bool]] = {}
        for job in self.shard_jobs:
            own = running.setdefault(self.path_of(job), {})
            own[job.task] = own.get(job.task, False) or not job.is_waiting
        frames = [pl.DataFrame(schema={"key": pl.String, "stage": pl.String, "folder": pl.String, "running": bool})]
        for path, shards in running.items():
            claims = pl.read_parquet((path / CLAIMS).read_bytes()).filter(pl.col("shard").is_in(list(shards)))
            folder = pl.lit(f"{path.name}/shard-") + pl.col("shard").cast(pl.String)
            state = pl.col("shard").replace_strict(shards, return_dtype=pl.Boolean)
            frames.append(claims.select("key", "stage", folder=folder, running=state))
        return pl.concat(frames)

    def unclaimed(self, runs: list[Run]) -> tuple[list[Run], int]:
        """Those that can be submitted now, and how many more must wait for a job that sets their iterations."""
        claimed = set(self.claims()["key"])
        free = [run for run, key in zip(runs, keys_of(runs)) if key not in claimed]
        is_under_way = cache(lambda pacer: any(run.id in claimed for run in pacer.runs()))
        ready = [run for run in free if run.id or not is_under_way(run.series.pacer)]
        return ready, len(free) - len(ready)

    def obsolete(self, runs: list[Run]) -> Iterator[str]:
        """A sentence for each submission in the queue that has other runs than these."""
        claims = self.claims().with_columns(pl.col("folder").str.split("/").list.first())
        unwanted = claims.filter(~pl.col("key").is_in(pl.Series(keys_of(runs), dtype=pl.String).implode()))
        for name, others in unwanted.group_by("folder", maintain_order=True).len().rows():
            yield (
                f"The jobs {name} have {count(others, 'run')} that the study no longer asks for. To save their time, "
                f"`scancel --name={name}`, and give this command again."
            )

    def hand_over(self, campaign: Campaign) -> None:
        """Merge what the shards hold, and clear away those that no job will touch again."""
        campaign.gather(self.folder.shards())
        if not self.is_known:
            return
        busy = {self.path_of(job) / f"shard-{job.task}" for job in self.shard_jobs}
        for shard in self.folder.shards():
            if shard.path not in busy:
                shutil.rmtree(shard.path, ignore_errors=True)
        for path in set(self.paths) - set(map(self.path_of, self.jobs)):
            clear(path)


def keys_of(runs: list[Run]) -> list[str | None]:
    """A name for each run that is the same before and after its iterations are known."""

    @cache
    def stem(series: Series) -> str:
        assert series.pacer
        return digest(series.pacer.id, series.stage, series.recipe.id)

    return [f"{stem(run.series)} {run.seed}" if run.series.pacer else run.id for run in runs]


def clear(path: Path) -> None:
    for name in (CLAIMS, WORK, STUDY):
        (path / name).unlink(missing_ok=True)
