"""A stored run as the Result that `solve` would have given."""

from dataclasses import replace
from typing import Any

import polars as pl

from tsalbp.analysis import proofs
from tsalbp.analysis.stored_runs import entries
from tsalbp.model.errors import InputError
from tsalbp.model.line import Line
from tsalbp.model.problem import Problem
from tsalbp.model.result import Result
from tsalbp.store.folder import Folder
from tsalbp.store.schema import MEASURES
from tsalbp.store.stored_run import checked_lines, problem_of, runs_starting

_REASONS = {
    "infeasible": "the run proved that there is none within the limits.",
    "unknown": "the run found none, and none is ruled out.",
}


def stored_result(folder: Folder, row: dict[str, Any]) -> tuple[Result, str | None]:
    """With the reason, if any, why the run's proofs and bounds are left out. Raises InvalidLine for a wrong line."""
    if not row["checked"]:
        raise InputError(
            "that run was imported without assignments, so only its values are stored and it has no line to show. "
            'Import it again with the column "assignment".'
        )
    problem = problem_of(folder, row)
    lines, doubt, status = checked_lines(problem, row["front"]), _doubt(folder, row, problem), row["outcome"]
    if doubt:
        status = proofs.UNPROVEN.get(status, status)
    else:
        lines = [_with_proof(problem, line, stored) for line, stored in zip(lines, row["front"])]
    effort: dict[str, Any] = {name: row[name] or 0 for name in ("iterations", "evaluations", "seconds")}
    return Result(problem=problem, status=status, lines=tuple(lines), reason=_REASONS.get(status), **effort), doubt


def _with_proof(problem: Problem, line: Line, stored: dict[str, Any]) -> Line:
    least = {name: (stored["bounds"] or {}).get(name) for name in (*problem.minimize, *problem.tie_breaks)}
    bounds = {name: int(value) if value % 1 == 0 else value for name, value in least.items() if value is not None}
    return replace(line, proven=bool(stored["proven"]), bounds=bounds)


def _doubt(folder: Folder, row: dict[str, Any], problem: Problem) -> str | None:
    """Any stored run of the problem may refute it, also one that the study no longer asks for."""
    cells = pl.DataFrame(runs_starting(folder, "problem_id", row["problem_id"])).with_row_index("cell")
    points = entries(cells, "front", [*MEASURES, "proven"])
    doubts = proofs.doubts(cells, points, folder.read("problems.json"), lambda _: problem)
    doubt: str | None = cells.with_columns(doubt=doubts).filter(run_id=row["run_id"])["doubt"][0]
    return doubt
