"""What a plan and its results look like in the store."""

from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from tsalbp.model.numbers import plain
from tsalbp.model.problem import Problem
from tsalbp.store.folder import FORMAT_VERSION, Folder, parquet_bytes
from tsalbp.store.schema import PLAN, extended
from tsalbp.study.cases import Case
from tsalbp.study.clusters import Slurm
from tsalbp.study.planner import Plan, Run
from tsalbp.study.stored_code import write_code, write_program
from tsalbp.version import __version__


def _labels(run: Run) -> dict[str, Any]:
    series = run.series
    return {
        "run_id": run.id,
        "stage": series.stage,
        "algorithm": series.recipe.name,
        "instance": series.case.label,
        "seed": run.seed,
        "problem_id": series.case.id,
        **series.swept,
    }


def table_of(rows: list[dict[str, Any]], schema: pa.Schema) -> pa.Table:
    # A swept column of mixed kinds is text.
    for field in schema:
        if field.type == pa.string():
            for row in rows:
                if not isinstance(value := row.get(field.name), str | None):
                    row[field.name] = str(value)
    return pa.Table.from_pylist(rows, schema)


def plan_table(plan: Plan) -> pa.Table:
    types = {}
    for column in plan.swept:
        kinds = {type(series.swept.get(column)) for series in plan.series} - {type(None)}
        numeric = pa.int64() if kinds == {int} else pa.float64()
        types[column] = pa.bool_() if kinds == {bool} else numeric if kinds <= {int, float} else pa.string()
    # A row per series, repeated for its seeds: a dict per run would take a gigabyte for a million.
    rows = [_labels(Run(None, each, 0)) | {"deterministic": each.recipe.solver.deterministic} for each in plan.series]
    places = np.repeat(np.arange(len(rows)), [len(each.seeds) for each in plan.series])
    table = table_of(rows, extended(PLAN, types)).take(places)
    ids = pa.array((run.id for each in plan.series for run in each.runs()), pa.string(), size=len(places))
    seeds = pa.array([seed for each in plan.series for seed in each.seeds], pa.int64())
    return table.set_column(0, "run_id", ids).set_column(PLAN.get_field_index("seed"), "seed", seeds)


def run_row(run: Run, outcome: dict[str, Any], attempts: int) -> dict[str, Any]:
    series = run.series
    return {
        **_labels(run),
        "attempts": attempts,
        "imported": False,
        "checked": True,
        "solver": series.recipe.record,
        "budget": vars(series.budget),
        "threads": series.threads,
        "finished": datetime.now(UTC),
        "front": [],
        "trace": [],
        **outcome,
    }


def _source(case: Case) -> str:
    """A pattern names its files by their full paths, which would mean nothing on another machine."""
    name = Path(case.entry.name)
    is_near = name.is_absolute() and name.is_relative_to(Path.cwd())
    return name.relative_to(Path.cwd()).as_posix() if is_near else case.entry.name


def _problem_record(case: Case) -> dict[str, Any]:
    if "instance_id" in case.facts:  # it was resumed from its record
        return case.facts
    problem, instance = case.problem, case.problem.instance
    tool_area = sum(instance.tools[tool].area for tools in instance.needs for tool in tools)
    return {
        "instance": case.label,
        "instance_id": case.instance_id,
        "source": _source(case),
        "settings": case.entry.settings,
        "name": instance.name,
        "statement": str(problem),
        "arguments": problem.arguments(),
        "objectives": list(problem.minimize),
        "tie_breaks": list(problem.tie_breaks),
        "units": units_of(problem),
        "tasks": len(instance.tasks),
        "order_strength": instance.precedence.order_strength,
        "time_variability": instance.time_variability,
        "longest_time": plain(max(instance.times)),
        "plans": [plan.name for plan in instance.plans],
        "tool_kinds": len(instance.tools),
        "tool_space": float(tool_area / problem.area) if problem.area else None,
        **case.facts,
    }


def write_plan(folder: Folder, plan: Plan, table: pa.Table) -> None:
    """All that the analysis needs besides the runs. What earlier versions of the study stored is kept."""
    for instance_id, document in plan.documents.items():
        folder.write(f"instances/{instance_id}.json", document)
    for code_id, code in {each.recipe.code_id: each.recipe.code for each in plan.series}.items():
        if code_id and code:
            write_code(folder, code_id, code)
    for recipe in {each.recipe.code_id: each.recipe for each in plan.series if each.recipe.checksums}.values():
        write_program(folder, recipe)
    for name, data in plan.published.items():
        folder.write_bytes(f"published/{name}.csv", data)
    cases = {series.case.id: series.case for series in plan.series}
    folder.write(
        "problems.json", folder.read("problems.json") | {id: _problem_record(case) for id, case in cases.items()}
    )
    folder.write_bytes("plan.parquet", parquet_bytes(table))
    manifest = {"format_version": FORMAT_VERSION, "tsalbp": __version__, "swept": plan.swept}
    if plan.study.cluster.slurm != Slurm():
        manifest["slurm"] = asdict(plan.study.cluster.slurm)  # for `run DIR cluster=slurm`
    earlier = folder.manifest()
    if plan.study.shard and (not earlier or earlier.get("shard") == plan.study.shard):
        manifest["shard"] = plan.study.shard  # the folder is that shard's alone, so `run DIR` keeps to it
    folder.write("study.json", manifest | {"study": plan.resolved_study()} | plan.history)


def units_of(problem: Problem) -> dict[str, float]:
    """One step of each measure."""
    return {name: 1 / scale for name, scale in problem.scaled.scales._asdict().items()} | {"r3": 0.01}
