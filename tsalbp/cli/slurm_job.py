"""The program of the jobs that `cluster=slurm` submits. It is not among the commands, as nobody types it."""

import os
import sys
import time
from argparse import Namespace
from pathlib import Path

from tsalbp.cli.common import RUNS_FAILED, complain
from tsalbp.cli.main import run_command
from tsalbp.model.errors import count


def main(arguments: Namespace) -> int:
    began = time.monotonic()
    from tsalbp.campaign.slurm import job
    from tsalbp.cli.report import show_report

    work = job.load(arguments.path, arguments.version, arguments.checksum)
    if arguments.shard:
        summary = job.do_shard(arguments.path, work, arguments.shard, arguments.seconds - (time.monotonic() - began))
        complain(f"Did {count(summary.ran, 'run')}, of which {summary.failed:,} failed.")
        return RUNS_FAILED if summary.failed else 0
    summary, report = job.merge(arguments.path, work), work.plan.study.report
    del work  # the report needs the memory
    if report:
        show_report(summary.folder)
    complain(f"Merged: {summary.ran:,} done, {summary.failed:,} failed, {summary.waiting:,} missing.")
    if summary.failed or summary.waiting:
        complain("The shards' logs, beside this one, say why. The command that submitted this job tries those again.")
        return RUNS_FAILED
    return 0


if __name__ == "__main__":
    path, version, checksum, seconds, role = sys.argv[1:]
    shard = int(os.environ["SLURM_ARRAY_TASK_ID"]) if role == "shard" else None
    given = {"path": Path(path), "version": version, "checksum": checksum, "seconds": float(seconds), "shard": shard}
    sys.exit(run_command(Namespace(handler=main, **given)))
