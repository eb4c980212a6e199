"""A campaign whose runs are chosen round by round, from the results of those before. Its workers stay up throughout."""

import time
from collections.abc import Iterator

from tsalbp.campaign.driver import Campaign, Summary, holding
from tsalbp.campaign.progress import Progress
from tsalbp.campaign.records import plan_table, write_plan
from tsalbp.campaign.slurm import Submitted
from tsalbp.store.folder import Folder
from tsalbp.study.planner import Plan, Run, Series


def run_rounds(plan: Plan, rounds: Iterator[list[Series]], progress: Progress, expected: int) -> Summary:
    """`plan` holds the first round, and grows. The next is asked for when the folder has every run of the last.

    `rounds` may write to the folder, which is held meanwhile. `expected` is about how many runs there will be in all.
    """
    folder = Folder(plan.study.folder)
    with holding(folder):
        Submitted(folder).refuse_if_queued()
        return _Rounds(plan, folder, progress).follow(rounds, expected)


class _Rounds(Campaign):
    def follow(self, rounds: Iterator[list[Series]], expected: int) -> Summary:
        self.rounds, self.round = rounds, self.plan.runs()
        todo = self.missing(self.round) or self.missing(self.match())
        if not todo:
            self.progress.say(f"{self.study.name}: every run is in {self.folder.path} already.")
            return Summary(self.folder.path, 0, 0, 0)
        total = len(todo) + max(0, expected - len(self.plan.runs()))
        self.progress.say(f"{self.study.name}: about {total:,} runs to do, into {self.folder.path}")
        return self.work(todo, total)

    def match(self) -> list[Run]:
        """The next round that has anything left to do, once this one has ended."""
        self.matched, stored = time.monotonic(), self.writer.index
        while not self.stopping and all(run.id in stored for run in self.round):
            series = next(self.rounds, None)
            if series is None:
                break
            self.plan.series += series
            self.round = [run for each in series for run in each.runs()]
            if any(run.id not in self.seen and stored.get(str(run.id), ("",))[0] != "done" for run in self.round):
                write_plan(self.folder, self.plan, plan_table(self.plan))
                return self.round
        return []
