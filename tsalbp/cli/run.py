"""Run a study and report on it; again to resume"""

import shlex
from argparse import ArgumentParser, Namespace

from tsalbp.cli.common import INTERRUPTED, RUNS_FAILED, complain, sigterm_as_ctrl_c
from tsalbp.cli.common_study import add_study_options, show_config, study_of, words_of
from tsalbp.cli.report import show_report
from tsalbp.model.errors import count


def options(parser: ArgumentParser) -> None:
    add_study_options(parser)


@sigterm_as_ctrl_c()
def main(arguments: Namespace) -> int:
    from tsalbp.api import run_study

    if arguments.cfg:
        return show_config(arguments)
    again = shlex.join(["tsalbp", "run", *words_of(arguments), *["--trust"] * arguments.trust])
    try:
        summary = run_study(study := study_of(arguments))
        if study.report and not summary.is_queued:
            show_report(summary.folder)
        elif summary.ran:
            complain(f"Did {count(summary.ran, 'run')}, into {summary.folder}.")
    except KeyboardInterrupt:
        complain(f"Interrupted. Finished runs are saved. To resume: {again}")
        return INTERRUPTED
    if not summary.failed:
        return 0
    waiting = f", and {summary.waiting:,} more wait for them" * bool(summary.waiting)
    complain(f"{count(summary.failed, 'run')} failed{waiting}. To try again: {again}")
    return RUNS_FAILED
