"""What was run, as the plan and the runs have it. A merged folder is seldom the grid that any one study states."""

from collections.abc import Iterable, Iterator
from copy import deepcopy
from itertools import groupby
from typing import Any

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.analysis.grid import by_stage
from tsalbp.model.errors import count
from tsalbp.store.joined_study import add_planned, disputed


def spans(seeds: Iterable[int]) -> str:
    """Such as "1 to 5, 8, 9"."""
    words = []
    for _, pairs in groupby(enumerate(sorted(set(seeds))), key=lambda pair: pair[1] - pair[0]):
        run = [str(seed) for _, seed in pairs]
        words += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return ", ".join(words)


def _budget_text(budget: dict[str, Any]) -> str:
    limits = [f"{budget['seconds']:g} s ({budget['clock']})"] if budget["seconds"] else []
    limits += [count(budget[f"{unit}s"], unit) for unit in ("iteration", "evaluation") if budget[f"{unit}s"]]
    return " or ".join(limits)


def overview(data: Data) -> pl.DataFrame:
    rows = []
    for stage in data.stages:
        cells = data.cells.select("stage", "contender", "problem_id", "case", "seed", "deterministic", "budget").filter(
            stage=stage
        )
        seeded = cells.filter(~pl.col("deterministic"))
        budgets = "; ".join(map(_budget_text, cells["budget"].drop_nulls().unique(maintain_order=True)))
        rows.append(
            {
                "stage": stage,
                "algorithms": cells["contender"].n_unique(),
                "problems": cells.n_unique(["problem_id", "case"]),
                "seeds": spans((seeded if len(seeded) else cells)["seed"].unique()),
                "runs": len(cells),
                "budget": "matched iterations" + ", multiplied" * data.is_scaled(stage)
                if data.is_matched(stage)
                else budgets,
            }
        )
    return pl.DataFrame(rows)


def stated_study(data: Data) -> dict[str, Any]:
    """The study as the report states it: true of the whole folder, also where that was merged."""
    study = deepcopy(data.study)
    for key, values in disputed(data.parts).items():
        group, _, name = key.partition(".")
        holder, leaf = study, key
        if name:
            stage, _, setting = name.rpartition(".")
            holder, leaf = (study[group][stage], setting) if group == "stages" else (study[group], name)
        holder[leaf] = {"differs between the merged parts": values}
    return _with_planned(study, data)


def _with_planned(study: dict[str, Any], data: Data) -> dict[str, Any]:
    planned = data.cells.select("stage", "algorithm", "seed", "deterministic", "imported", "version")
    planned = planned.filter(~pl.col("imported").fill_null(False)).with_columns(
        pl.when(pl.col("version") > 1).then(pl.col("algorithm").str.replace(r" #\d+$", "")).otherwise("algorithm")
    )
    add_planned(study, planned)
    return study


def unevenness(data: Data) -> Iterator[str]:
    """A sentence for each way in which the algorithms of a stage did not meet on equal terms."""
    for stage, runs in data.holes.group_by("stage", maintain_order=True).len().rows():
        yield (
            f"Stage {stage} has holes: no part planned {count(runs, 'combination')} of algorithm, problem and seed. "
            'The table "missing" lists them. Means are over different runs, so trust the tests rather than the ranks.'
        )
    further = data.cells.select("stage", "contender", "version").filter(pl.col("version") > 1)
    for stage, name, _ in further.unique(maintain_order=True).rows():
        yield (
            f'In stage {stage}, "{name}" ran under the name of another algorithm, but with other code, parameters or '
            'revision. The two are kept apart; the table "algorithms" shows both.'
        )
    done = data.cells.select("stage", "status", "problem_id", "case", "contender", "budget").filter(status="done")
    for stage, runs in by_stage(done):
        yield from _uneven_stage(stage, runs, matched=data.is_matched(stage))


def _uneven_stage(stage: str, runs: pl.DataFrame, *, matched: bool) -> Iterator[str]:
    alike = ["problem_id", "contender"] if matched else ["problem_id"]
    budgets = runs.select(*alike, "budget").drop_nulls("budget").unique(maintain_order=True)
    if len(mixed := budgets.filter(pl.len().over(alike) > 1)):
        examples = "; ".join(map(_budget_text, mixed["budget"].unique(maintain_order=True).head(3)))
        yield f"Stage {stage} mixes budgets on one problem ({examples}), so its runs are not comparable."
    if len(twice := runs.select("case", "problem_id").unique().filter(pl.len().over("case") > 1)):
        yield f'In stage {stage}, "{min(twice["case"])}" names problems with different data or limits. Each counts.'
