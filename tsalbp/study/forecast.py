"""What a study will cost, without running it."""

from collections import defaultdict
from dataclasses import dataclass

from tsalbp.store.folder import Folder
from tsalbp.store.parts import read_parts
from tsalbp.study.planner import Series
from tsalbp.study.resuming import plan_of
from tsalbp.study.study import Study


@dataclass
class StageCost:
    runs: int = 0
    done: int = 0
    seconds: float = 0.0
    """CPU seconds that the remaining runs may take."""
    unknown: int = 0
    """Remaining runs with no time limit and nothing to estimate one from."""


def forecast(study: Study) -> dict[str, StageCost]:
    """The cost of each stage."""
    folder = Folder(study.folder)
    folder.refuse_foreign()
    plan, spent, stored = plan_of(study), {}, {}
    for _, table in read_parts(folder, lambda path: None):
        for row in table.select(["run_id", "status", "iterations", "seconds"]).to_pylist():
            stored[row["run_id"]] = row["status"], row["iterations"]
            if row["status"] == "done":
                spent[row["run_id"]] = row["seconds"]
    plan.match_iterations(stored, folder.read("matched.json"))
    costs: dict[str, StageCost] = defaultdict(StageCost)
    for series in plan.series:
        cost, done = costs[series.stage], [spent[run.id] for run in series.runs() if run.id in spent]
        left, each = len(series.seeds) - len(done), sum(done) / len(done) if done else _allowed(series)
        cost.runs, cost.done = cost.runs + len(series.seeds), cost.done + len(done)
        cost.seconds, cost.unknown = cost.seconds + left * (each or 0), cost.unknown + left * (each is None)
    return costs


def _allowed(series: Series) -> float | None:
    budget = (series.pacer or series).budget
    return budget.seconds if budget else None
