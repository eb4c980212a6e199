"""`run` and `plan`."""

import shlex
import signal
from argparse import Namespace

from tsalbp.api import run_study
from tsalbp.campaign.config import load_study
from tsalbp.campaign.forecast import forecast
from tsalbp.campaign.progress import duration
from tsalbp.cli.main import INTERRUPTED, RUNS_FAILED, complain
from tsalbp.model.errors import count


def run(arguments: Namespace) -> int:
    again = shlex.join(["tsalbp", "run", arguments.study, *arguments.overrides])
    theirs = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        summary = run_study(load_study(arguments.study, arguments.overrides))
        from tsalbp.cli.results import show_report

        show_report(summary.folder)
    except KeyboardInterrupt:
        complain(f"Interrupted. Finished runs are saved. To resume: {again}")
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, theirs)
    if not summary.failed:
        return 0
    waiting = f", and {summary.waiting:,} more wait for them" * bool(summary.waiting)
    complain(f"{count(summary.failed, 'run')} failed{waiting}. To try again: {again}")
    return RUNS_FAILED


def plan(arguments: Namespace) -> None:
    from tsalbp.render.terminal import say, show_rows

    study = load_study(arguments.study, arguments.overrides)
    costs, cores = forecast(study)
    rows = [[name, f"{cost.runs:,}", f"{cost.done:,}", f"{cost.seconds / 3600:,.2f}"] for name, cost in costs.items()]
    show_rows(["stage", "runs", "done", "CPU-hours left"], rows, [False, True, True, True])
    left, seconds = sum(cost.runs - cost.done for cost in costs.values()), sum(cost.seconds for cost in costs.values())
    wait = duration(seconds / max(1, min(cores, left)))
    if not left:
        say(f"\nEvery run is in {study.folder} already.")
    elif seconds:
        say(f"\n{count(left, 'run')} to do, into {study.folder}: {seconds / 3600:,.2f} CPU-hours,")
        say(f"about {wait} on {count(cores, 'core')}, or less if solvers finish early.")
    else:
        say(f"\n{count(left, 'run')} to do, into {study.folder}.")
    if unknown := sum(cost.unknown for cost in costs.values()):
        say(f"No estimate yet for {count(unknown, 'run')} with no time limit. Run one seed, and plan again.")
