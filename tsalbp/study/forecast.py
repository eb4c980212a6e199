"""What a study will cost, without running it."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

from tsalbp.store.folder import Folder
from tsalbp.store.parts import read_parts
from tsalbp.study.planner import Plan, Run, Series
from tsalbp.study.shards import allowed_seconds


@dataclass
class StageCost:
    runs: int = 0
    done: int = 0
    seconds: float = 0.0
    """CPU seconds that the remaining runs may take."""
    unknown: int = 0
    """Remaining runs with no time limit and nothing to estimate one from."""


class Forecast:
    """A plan beside what its folder holds. Series whose iterations are known by now get them."""

    def __init__(self, plan: Plan) -> None:
        folder = Folder(plan.study.folder)
        folder.refuse_foreign()
        self.plan = plan
        self.done: dict[str, tuple[str, int | None]] = {}
        """Status and iterations of the finished runs, by id."""
        spent: dict[str | None, float] = {}
        frozen: dict[str, int] = {}
        for each in (*folder.shards(), folder):
            frozen |= each.read("matched.json")
            for _, table in read_parts(each, lambda path: None):
                columns = (table[name].to_pylist() for name in ("run_id", "status", "iterations", "seconds"))
                for run_id, status, iterations, seconds in zip(*columns):
                    if status == "done":
                        self.done[run_id], spent[run_id] = ("done", iterations), seconds
        plan.match_iterations(self.done, frozen)
        self.left: list[Run] = []
        self.measured: dict[Series, float] = {}
        """The mean seconds of a series' finished runs."""
        self.stages: dict[str, StageCost] = defaultdict(StageCost)
        for series in plan.series:
            runs = series.runs()
            if times := [spent[run.id] for run in runs if run.id in spent]:
                self.measured[series] = fmean(times)
            own = plan.own(runs)
            left = [run for run in own if run.id not in spent]
            self.left += left
            cost, each_run = self.stages[series.stage], self.measured.get(series, allowed_seconds(series))
            cost.runs, cost.done = cost.runs + len(own), cost.done + len(own) - len(left)
            cost.seconds += len(left) * (each_run or 0)
            cost.unknown += len(left) * (each_run is None)
