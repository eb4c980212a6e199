"""One stored run: finding it, and measuring its lines again."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from tsalbp.model.checker import InvalidLine, check, placement_of
from tsalbp.model.errors import require
from tsalbp.model.line import Line
from tsalbp.model.problem import Problem
from tsalbp.store.folder import Folder
from tsalbp.store.parts import read_parts
from tsalbp.store.schema import MEASURES, RUNS, conformed


def runs_starting(folder: Folder, column: str, start: str) -> pa.Table:
    tables = (table.filter(pc.starts_with(table[column], start)) for _, table in read_parts(folder, lambda path: None))
    return pa.concat_tables([RUNS.empty_table(), *(conformed(table, RUNS) for table in tables)])


def find_run(folder: Folder, run_id: str) -> dict[str, Any]:
    """The row of a finished run. Any unambiguous start of its id will do."""
    runs, path = runs_starting(folder, "run_id", run_id), folder.path
    ids = f"`tsalbp show {path}` lists the runs with the best lines, and report/tables/indicators.csv has all."
    require(len(runs) > 0, f'{path} has no run "{run_id}". {ids}')
    require(len(runs["run_id"].unique()) == 1, f'several runs in {path} start with "{run_id}". Give more of the id.')
    row: dict[str, Any] = runs[:1].to_pylist()[0]
    cause = str(row["error"]).partition("\n")[0]
    require(row["status"] == "done", f"that run failed ({cause}). `tsalbp run` tries it again.")
    return row


def problem_of(folder: Folder, row: dict[str, Any]) -> Problem:
    records = folder.read("problems.json")
    require(row["problem_id"] in records, f"{folder.path}/problems.json lacks that run's problem. Run the study again.")
    return folder.problem(records[row["problem_id"]])


def checked_lines(problem: Problem, front: list[dict[str, Any]]) -> list[Line]:
    """Raises InvalidLine if one breaks a rule, or is not what the store says of it."""
    lines = [check(problem, placement_of(problem, stored)) for stored in front]
    for line, stored in zip(lines, front):
        for name in MEASURES:
            if stored.get(name) not in (None, getattr(line, name)):
                raise InvalidLine([f"its {name} is {getattr(line, name)}, not {stored[name]}"])
    return lines
