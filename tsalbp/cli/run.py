"""Run a study and report on it; again to resume"""

import shlex
import signal
from argparse import ArgumentParser, Namespace

from tsalbp.cli.common import INTERRUPTED, RUNS_FAILED, add_study, complain
from tsalbp.cli.report import show_report
from tsalbp.model.errors import count


def options(parser: ArgumentParser) -> None:
    add_study(parser)


def main(arguments: Namespace) -> int:
    from tsalbp.api import run_study
    from tsalbp.study.config import load_study

    again = shlex.join(["tsalbp", "run", arguments.study, *arguments.overrides])
    theirs = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        summary = run_study(load_study(arguments.study, arguments.overrides))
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
