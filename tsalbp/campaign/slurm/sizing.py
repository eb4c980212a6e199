"""How many jobs a campaign needs, and how long each may take, within a site's limits."""

import math
from typing import NamedTuple

from tsalbp.campaign.progress import duration
from tsalbp.campaign.slurm.site import Site
from tsalbp.model.errors import count, require
from tsalbp.study.planner import Run, Series
from tsalbp.study.shards import RUN_OVERHEAD, allowed_seconds, bundles, deal, nominal_seconds

FEWEST_JOBS, MOST_JOBS = 4, 200  # unless the time limit asks for more. Many sites cap a user's jobs at a few hundred
SHORTEST_JOB = 120  # seconds of work, below which a job is mostly start-up
UNTIMED_JOBS = 50  # for runs of unknown length, which may well be long
START_SECONDS = 300  # to import, and to compile or wait for the job that does
MARGIN = 1.3  # a CPU second takes longer on the wall, and matched iterations longer than the runs that set them
SAVING_SECONDS = 10


class Shard(NamedTuple):
    runs: list[Run]
    turns: int
    """How many jobs work on it, one after the other."""


class Sizing(NamedTuple):
    shards: list[Shard]
    minutes: float
    """Asked for each job."""
    untimed: int
    """Runs of unknown length."""

    @property
    def turns(self) -> int:
        return max((shard.turns for shard in self.shards), default=0)

    def __str__(self) -> str:
        time = f"of at most {duration(60 * self.minutes)} each" if self.minutes < math.inf else "with no time limit"
        text = f"an array of {count(len(self.shards), 'job')} {time}"
        if more := sum(shard.turns - 1 for shard in self.shards):
            text += f", continued by {more:,} more in {count(self.turns - 1, 'further array')} to fit the site's limits"
        return text


def size(runs: list[Run], measured: dict[Series, float], site: Site) -> Sizing:
    """`measured` has the seconds that finished runs took, which stand in where there is no time budget."""
    series = dict.fromkeys(run.series for run in runs)
    known = {each: _known_seconds(each, measured) for each in series}
    seconds = {each: nominal_seconds(each) if known[each] is None else known[each] or 0 for each in series}
    untimed = sum(known[run.series] is None for run in runs)
    limit = 60 * site.minutes
    for each in series:
        require(
            not (each.budget and each.budget.seconds and each.budget.seconds + SAVING_SECONDS > limit),
            f"a run of {allowed_seconds(each) or 0:g} s does not fit into a job of {site.minutes:g} min. "
            "Lower budget.seconds, or choose another cluster.slurm.partition or max_minutes.",
        )
    usable = (limit - min(START_SECONDS, limit / 4)) / MARGIN
    total, longest = sum(seconds[run.series] for run in runs), max(seconds.values(), default=0)
    per_turn = max(longest, usable - longest)  # a job does not begin a run that it could not end
    wanted = min(MOST_JOBS, max(UNTIMED_JOBS if untimed else FEWEST_JOBS, math.ceil(total / SHORTEST_JOB)))
    wanted = site.settings.jobs or max(wanted, math.ceil(total / per_turn))
    parts = bundles(runs, (each for each in series if each.budget is None))
    dealt = deal(parts, min(wanted, site.array_size, len(parts)), seconds.__getitem__)
    loads = [sum(seconds[run.series] for run in own) for own in dealt]
    shards = [
        Shard(own, 1 if load <= usable else min(len(own), math.ceil(load / per_turn)))
        for own, load in zip(dealt, loads)
    ]
    jobs = sum(shard.turns for shard in shards)
    require(
        jobs < site.queue_size,
        f"the study needs {jobs:,} jobs, and Slurm's queue holds {site.queue_size:,}. "
        "Submit it in parts, as with shard=1/4, or choose a cluster.slurm.partition with longer jobs.",
    )
    minutes = math.inf if untimed else math.ceil((MARGIN * max(loads, default=0) + START_SECONDS) / 60)
    return Sizing(shards, min(minutes, site.minutes), untimed)


def _known_seconds(series: Series, measured: dict[Series, float]) -> float | None:
    if series.budget and series.budget.seconds:
        return series.budget.seconds + RUN_OVERHEAD
    each = measured.get(series, allowed_seconds(series))
    return None if each is None else each + RUN_OVERHEAD
