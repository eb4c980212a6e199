"""What the jobs of a submission do: each of the array a shard, and the last one the merge."""

import pickle
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from tsalbp.campaign.driver import Campaign, Summary, holding
from tsalbp.campaign.local import LocalPool
from tsalbp.campaign.progress import Progress
from tsalbp.campaign.slurm.sizing import SAVING_SECONDS
from tsalbp.campaign.slurm.submitted import WORK, Submitted
from tsalbp.campaign.worker import code_version
from tsalbp.model.errors import count, require
from tsalbp.store.folder import Folder
from tsalbp.study.planner import Plan, Series, Stored


class Work(NamedTuple):
    plan: Plan
    shards: list[dict[Series, set[int]]]
    """The seeds that each does."""
    earlier: Stored
    """The finished runs among those that set iterations."""


def load(path: Path, version: str, checksum: str) -> Work:
    """The checksum travels in the job's script, so nobody who can write to the folder can have the job run code."""
    again = "Give the command that submitted it again."
    require(version == code_version(), f"this job is of tsalbp {version}, and here is {code_version()}. {again}")
    data = (path / WORK).read_bytes()
    require(sha256(data).hexdigest() == checksum, f"{path / WORK} has changed since the job was submitted. {again}")
    work: Work = pickle.loads(data)
    return work


def do_shard(path: Path, work: Work, number: int, seconds: float) -> Summary:
    """`seconds` is what is left of the job's time."""
    own = [replace(series, seeds=sorted(seeds)) for series, seeds in work.shards[number - 1].items()]
    plan = replace(work.plan, series=own, documents={}, published={}, share=None)
    folder = Folder(path / f"shard-{number}")
    # In a child, so that a solver which crashes or hangs costs one run and not the shard.
    pool = LocalPool(plan.study.limits, in_child=True, seconds=seconds - SAVING_SECONDS)
    with holding(folder), Progress() as progress:
        try:
            summary = Campaign(plan, folder, progress, earlier=work.earlier).run(pool)
        except KeyboardInterrupt:
            for run in pool.cut_short:
                progress.say(f"The job was ended during {run}. A run that outlasts a whole job needs longer jobs.")
            raise
        if pool.postponed:
            progress.say(f"The job's time is up. It leaves {count(pool.postponed, 'run')} to a later one.")
        return summary


def merge(path: Path, work: Work) -> Summary:
    """Its `waiting` counts every run that is still missing."""
    folder = Folder(path.parents[1])
    with holding(folder, patiently=True), Progress() as progress:
        submitted, campaign = Submitted(folder, must_know=False), Campaign(work.plan, folder, progress)
        submitted.jobs = submitted.shard_jobs
        # A compute node may have no squeue, but this job only starts once all before it have ended.
        submitted.is_known = True
        submitted.hand_over(campaign)
        statuses = [campaign.status_of(run) for run in work.plan.own(work.plan.runs())]
    return Summary(folder.path, statuses.count("done"), statuses.count("failed"), statuses.count(None))
