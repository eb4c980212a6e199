"""Putting into Slurm's queue whichever of a plan's runs are neither stored nor in a job already."""

import math
import os
import pickle
import secrets
import shlex
import shutil
import sys
from hashlib import sha256
from pathlib import Path

import pyarrow as pa

from tsalbp.campaign.driver import Campaign, Summary
from tsalbp.campaign.progress import Progress
from tsalbp.campaign.slurm import site as commands
from tsalbp.campaign.slurm.job import Work
from tsalbp.campaign.slurm.site import Site
from tsalbp.campaign.slurm.sizing import Sizing, size
from tsalbp.campaign.slurm.submitted import CLAIMS, STUDY, WORK, Submitted, keys_of
from tsalbp.campaign.worker import code_version
from tsalbp.files import write_atomically
from tsalbp.model.errors import InputError, count
from tsalbp.model.identity import digest
from tsalbp.store.folder import SUBMISSIONS, parquet_bytes
from tsalbp.study.forecast import Forecast
from tsalbp.study.planner import Plan
from tsalbp.study.shards import seeds_by_series

MERGING_MINUTES = 60


def submit(plan: Plan, site: Site, submitted: Submitted, progress: Progress) -> Summary:
    """Call it with the folder held."""
    folder, say = submitted.folder, progress.say
    forecast = Forecast(plan)
    runs, waiting = submitted.unclaimed(forecast.left)
    sizing = size(runs, forecast.measured, site)
    campaign = Campaign(plan, folder, progress)
    submitted.hand_over(campaign)
    if not runs and not submitted.shard_jobs:
        commands.cancel([job.id for job in submitted.last_jobs])
        return campaign.run()  # which finds nothing to do
    # The last job writes the plan, so it must have the newest.
    study = digest(repr(plan.resolved_study()), plan.study.report, [(s.pacer or s).id for s in plan.series])
    is_awaited = any((submitted.path_of(job) / STUDY).read_text() == study for job in submitted.last_jobs)
    if in_jobs := len(forecast.left) - len(runs) - waiting:
        say(f"{plan.study.name}: Slurm has {count(in_jobs, 'run')} already, in jobs that keep their settings.")
    for sentence in submitted.obsolete(plan.runs()) if submitted.shard_jobs else ():
        say(sentence)
    names = [job.name for job in submitted.jobs if job.task is not None or (is_awaited and not runs)]
    if runs or not is_awaited:
        path = folder.path / SUBMISSIONS / f"tsalbp-{secrets.token_hex(4)}"
        checksum = _write(path, forecast, sizing, study)
        arrays, last = _queue(path, checksum, sizing, site, submitted, plan)
        names.append(path.name)
        if runs:
            say(f"{plan.study.name}: submitted {count(len(runs), 'run')} as {sizing} (job {', '.join(arrays)}).")
        say(f"Job {last} then merges the shards into {folder.path}{' and writes the report' * plan.study.report}.")
    else:
        say("There is nothing more to submit.")
    if sizing.untimed and sizing.minutes < math.inf:
        say(f"The length of {count(sizing.untimed, 'run')} is unknown. If time runs out, give the same command again.")
    if waiting:
        say(f"{count(waiting, 'run')} must wait for those jobs to set their iterations. Then give this command again.")
    names = list(dict.fromkeys(names))
    say(f"To follow:  {shlex.join(['tsalbp', 'status', str(folder.path)])}    or    squeue --name={','.join(names)}")
    say(f"To cancel:  {'; '.join(f'scancel --name={name}' for name in names)}")
    say(f"Logs:       {folder.path / SUBMISSIONS}")
    return Summary(folder.path, 0, 0, waiting, is_queued=True)


def _write(path: Path, forecast: Forecast, sizing: Sizing, study: str) -> str:
    """Gives the checksum of the work, by which a job knows that it loads what was submitted."""
    plan = forecast.plan
    pacers = {series.pacer for series in plan.series if series.pacer and series.budget is None}
    earlier = {run.id: forecast.done[run.id] for pacer in pacers for run in pacer.runs() if run.id in forecast.done}
    work = pickle.dumps(Work(plan, [seeds_by_series(shard.runs) for shard in sizing.shards], earlier))
    runs = [run for shard in sizing.shards for run in shard.runs]
    claims = {
        "shard": pa.array([number for number, shard in enumerate(sizing.shards, 1) for _ in shard.runs], pa.int64()),
        "stage": pa.array([run.series.stage for run in runs], pa.string()),
        "key": pa.array(keys_of(runs), pa.string()),
    }
    write_atomically(path / WORK, work)
    write_atomically(path / STUDY, study.encode())
    write_atomically(path / CLAIMS, parquet_bytes(pa.table(claims)))
    return sha256(work).hexdigest()


def _queue(
    path: Path, checksum: str, sizing: Sizing, site: Site, submitted: Submitted, plan: Plan
) -> tuple[list[str], str]:
    """The ids of the arrays, and of the last job. Either all are submitted or none."""
    path, ids = path.absolute(), list[str]()
    command = [sys.executable, "-P", "-m", "tsalbp.cli.slurm_job", os.fspath(path), code_version(), checksum]

    def sbatch(role: str, options: list[str], minutes: float, after: list[str]) -> None:
        time = int(minutes) if minutes < math.inf else 0  # to Slurm, 0 is no limit
        options += [f"--job-name={path.name}", "--nodes=1", "--ntasks=1", f"--time={time}", "--open-mode=append"]
        options.append(f"--output={os.fspath(path).replace('%', '%%')}/{role}{'-%a' * (role == 'shard')}.log")
        if after:  # however they end
            options += [f"--dependency=afterany:{':'.join(after)}", "--kill-on-invalid-dep=yes"]
        ids.append(site.sbatch(options, [*command, str(60 * minutes), role]))

    at_once = f"%{plan.study.workers}" if plan.study.workers else ""
    cpus = f"--cpus-per-task={max(series.threads for series in plan.series)}"
    try:
        for turn in range(sizing.turns):
            tasks = [number for number, shard in enumerate(sizing.shards, 1) if shard.turns > turn]
            spelt = f"1-{len(tasks)}" if tasks[-1] == len(tasks) else ",".join(map(str, tasks))
            sbatch("shard", [f"--array={spelt}{at_once}", cpus], sizing.minutes, ids[-1:])
        under_way = dict.fromkeys(job.id for job in submitted.shard_jobs)
        sbatch("merge", [], min(MERGING_MINUTES, site.minutes), [*under_way, *ids])
    except (InputError, KeyboardInterrupt) as error:
        # By name, as sbatch may have failed only to answer.
        commands.cancel({job.id for job in commands.queued([path.name])})
        shutil.rmtree(path, ignore_errors=True)
        if isinstance(error, InputError):
            raise InputError(
                f"{error} Nothing was submitted. Check cluster.slurm.* against the site's rules."
            ) from None
        raise
    commands.cancel([job.id for job in submitted.last_jobs])
    return ids[:-1], ids[-1]
