"""Tune an algorithm's parameters, and test whether that helped"""

import shlex
from argparse import ArgumentParser, Namespace

from tsalbp.cli.common import INTERRUPTED, RUNS_FAILED, add_study, complain, sigterm_as_ctrl_c
from tsalbp.cli.report import show_report


def options(parser: ArgumentParser) -> None:
    add_study(parser)


@sigterm_as_ctrl_c()
def main(arguments: Namespace) -> int:
    from tsalbp.render.terminal import say
    from tsalbp.study.config import load_study
    from tsalbp.tuning.tuner import TUNED, tune

    again = shlex.join(["tsalbp", "tune", arguments.study, *arguments.overrides])
    try:
        study = load_study(arguments.study, arguments.overrides)
        folder, trouble = tune(study)
        if study.report:
            show_report(folder)
    except KeyboardInterrupt:
        complain(f"Interrupted. Finished runs are saved. To resume: {again}")
        return INTERRUPTED
    say(f"Tuned study: {folder / TUNED}")
    if trouble:
        complain(f"{trouble}\nTo try again: {again}")
    return RUNS_FAILED if trouble else 0
