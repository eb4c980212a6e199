"""Show what a study would cost"""

from argparse import ArgumentParser, Namespace
from math import inf
from typing import TYPE_CHECKING

from tsalbp.cli.common_study import add_study_options, show_config, study_of
from tsalbp.model.errors import count

if TYPE_CHECKING:
    from tsalbp.study.forecast import Forecast


def options(parser: ArgumentParser) -> None:
    add_study_options(parser)


def main(arguments: Namespace) -> int:
    from tsalbp.campaign.cluster import cores
    from tsalbp.campaign.progress import duration
    from tsalbp.render.terminal import say, show_rows
    from tsalbp.study.forecast import Forecast
    from tsalbp.study.resuming import plan_of

    if arguments.cfg:
        return show_config(arguments)
    study = study_of(arguments)
    forecast = Forecast(plan_of(study))
    costs, workers = forecast.stages, study.workers * study.threads if study.workers else cores()
    if study.cluster.kind == "inline":
        workers = 1
    rows = [[name, f"{cost.runs:,}", f"{cost.done:,}", f"{cost.seconds / 3600:,.2f}"] for name, cost in costs.items()]
    show_rows(["stage", "runs", "done", "CPU-hours left"], rows, [False, True, True, True])
    left, seconds = sum(cost.runs - cost.done for cost in costs.values()), sum(cost.seconds for cost in costs.values())
    wait = duration(seconds / max(1, min(workers, left)))
    if not left:
        say(f"\nEvery run is in {study.folder} already.")
    elif study.cluster.kind == "slurm":
        say(f"\n{count(left, 'run')} to do, into {study.folder}{f': {seconds / 3600:,.2f} CPU-hours' * bool(seconds)}.")
        _show_jobs(forecast)
    elif seconds:
        say(f"\n{count(left, 'run')} to do, into {study.folder}: {seconds / 3600:,.2f} CPU-hours,")
        say(f"about {wait} on {count(workers, 'core')}, or less if solvers finish early.")
    else:
        say(f"\n{count(left, 'run')} to do, into {study.folder}.")
    if unknown := sum(cost.unknown for cost in costs.values()):
        say(f"No estimate yet for {count(unknown, 'run')} with no time limit. Run one seed, and plan again.")
    return 0


def _show_jobs(forecast: "Forecast") -> None:
    from tsalbp.campaign.slurm import Site, Submitted
    from tsalbp.campaign.slurm.site import Unanswered
    from tsalbp.campaign.slurm.sizing import size
    from tsalbp.render.terminal import say
    from tsalbp.store.folder import Folder

    study = forecast.plan.study
    settings, submitted = study.cluster.slurm, Submitted(Folder(study.folder), must_know=False)
    try:
        site = Site.of(settings)
        say(f"Slurm allows {site}.")
    except Unanswered:
        site = Site(settings, settings.max_minutes or inf)
        say(f"Slurm does not answer here, so this assumes {site}.")
    runs, _ = submitted.unclaimed(forecast.left)
    if len(runs) < len(forecast.left):
        say(f"Jobs in its queue have, or hold up, {count(len(forecast.left) - len(runs), 'run')}.")
    if runs:
        say(f"`run` would submit {size(runs, forecast.measured, site)}, and one job to merge.")
