"""A folder's counts of runs with its jobs taken into account, and the state of those jobs."""

from collections import Counter
from collections.abc import Iterator

import polars as pl

from tsalbp.campaign.slurm.submitted import Submitted
from tsalbp.model.errors import count
from tsalbp.store.parts import read_parts


def with_jobs(counts: pl.DataFrame, finished: pl.Series, submitted: Submitted) -> pl.DataFrame:
    """To the folder's own `counts` per stage, add what its shards have done, and have in hand.

    `finished` has the ids of the folder's own finished runs.
    """
    done, failed = Counter[str](), Counter[str]()
    ended: Counter[tuple[str, str]] = Counter()
    for shard in submitted.folder.shards():
        tables = [table.select(["run_id", "stage", "status"]) for _, table in read_parts(shard, lambda path: None)]
        if tables:
            rows = pl.concat(map(pl.DataFrame, tables)).unique("run_id")
            ended.update((f"{shard.path.parent.name}/{shard.path.name}", stage) for stage in rows["stage"])
            done.update(rows.filter(~pl.col("run_id").is_in(finished.implode()), status="done")["stage"])
            failed.update(rows.filter(status="failed")["stage"])
    in_hand: Counter[tuple[str, bool]] = Counter()
    for name, stage, is_running, runs in submitted.claims().group_by("folder", "stage", "running").len().rows():
        in_hand[stage, is_running] += runs - ended[name, stage]
    table = []
    for stage, runs, own_done, own_failed, _ in counts.rows():
        row = {"stage": stage, "runs": runs, "done": min(runs, own_done + done[stage])}
        left = runs - row["done"]
        running = min(left, in_hand[stage, True])
        queued = min(left - running, in_hand[stage, False])
        # A failure may be counted in the folder and in its shard, or be in hand again.
        row["failed"] = min(left - running - queued, max(own_failed, failed[stage]))
        table.append(row | {"running": running, "queued": queued, "missing": left - running - queued - row["failed"]})
    return pl.DataFrame(table)


def sentences(submitted: Submitted) -> Iterator[str]:
    if not submitted.is_known:
        yield "Slurm does not answer here, so the state of this folder's jobs is unknown. Their runs count as missing."
        return
    for name in dict.fromkeys(job.name for job in submitted.jobs):
        jobs = [job for job in submitted.shard_jobs if job.name == name]
        if jobs:
            waiting = [job for job in jobs if job.is_waiting]
            reasons = ", ".join(sorted({job.reason for job in waiting} - {"None"}))
            yield (
                f"Slurm, {name}: {count(len(jobs) - len(waiting), 'shard')} running, {len(waiting):,} queued"
                f"{f' ({reasons})' * bool(reasons)}."
            )
    for job in submitted.last_jobs:
        yield f"Job {job.id} {'will merge the shards when they have ended' if job.is_waiting else 'is merging'}."
    if not submitted.last_jobs:
        yield "No job is left to merge the shards. The same `tsalbp run` command does so, and submits what is missing."
