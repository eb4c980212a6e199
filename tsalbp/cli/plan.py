"""Show what a study would cost"""

from argparse import ArgumentParser, Namespace

from tsalbp.cli.common_study import add_study_options, show_config, study_of
from tsalbp.model.errors import count


def options(parser: ArgumentParser) -> None:
    add_study_options(parser)


def main(arguments: Namespace) -> int:
    from tsalbp.campaign.cluster import cores
    from tsalbp.campaign.progress import duration
    from tsalbp.render.terminal import say, show_rows
    from tsalbp.study.forecast import forecast

    if arguments.cfg:
        return show_config(arguments)
    study = study_of(arguments)
    costs, workers = forecast(study), study.workers * study.threads if study.workers else cores()
    rows = [[name, f"{cost.runs:,}", f"{cost.done:,}", f"{cost.seconds / 3600:,.2f}"] for name, cost in costs.items()]
    show_rows(["stage", "runs", "done", "CPU-hours left"], rows, [False, True, True, True])
    left, seconds = sum(cost.runs - cost.done for cost in costs.values()), sum(cost.seconds for cost in costs.values())
    wait = duration(seconds / max(1, min(workers, left)))
    if not left:
        say(f"\nEvery run is in {study.folder} already.")
    elif seconds:
        say(f"\n{count(left, 'run')} to do, into {study.folder}: {seconds / 3600:,.2f} CPU-hours,")
        say(f"about {wait} on {count(workers, 'core')}, or less if solvers finish early.")
    else:
        say(f"\n{count(left, 'run')} to do, into {study.folder}.")
    if unknown := sum(cost.unknown for cost in costs.values()):
        say(f"No estimate yet for {count(unknown, 'run')} with no time limit. Run one seed, and plan again.")
    return 0
