"""Stored proofs that do not stand: those of a withdrawn revision, and those that another run's line refutes."""

import json
from collections.abc import Callable, Iterator
from functools import cache
from operator import le
from typing import Any

import numpy as np
import polars as pl

from tsalbp.analysis.run_fronts import PointsByCell
from tsalbp.model.problem import Problem
from tsalbp.store.withdrawn import UNSOUND

REFUTED = "another run found a better line"
WITHDRAWN = "this revision of the solver could prove what is false"
UNPROVEN = {"optimal": "feasible", "infeasible": "unknown"}
"""What is left of an outcome without its proof."""
_REASON = pl.Enum([REFUTED, WITHDRAWN])


def doubts(
    cells: pl.DataFrame, points: pl.DataFrame, records: dict[str, Any], problem_of: Callable[[str], Problem]
) -> pl.Expr:
    """Per cell, why its proofs and bounds do not count; null if they do. `points` are those of the cells' fronts."""
    done = cells.select("cell", "problem_id", "status", "checked", "outcome", "solver")
    done = done.filter(status="done", checked=True)

    def among(found: Iterator[int]) -> pl.Expr:
        return pl.col("cell").is_in(pl.Series(found, dtype=pl.UInt32).implode())

    return (
        pl.when(among(_refuted(done, points, records)))
        .then(pl.lit(REFUTED, _REASON))
        .when(among(_withdrawn(done, records, cache(problem_of))))
        .then(pl.lit(WITHDRAWN, _REASON))
    )


def _withdrawn(done: pl.DataFrame, records: dict[str, Any], problem_of: Callable[[str], Problem]) -> Iterator[int]:
    for text in done["solver"].drop_nulls().unique():
        solver = json.loads(text)
        if "code" not in solver and (misled := UNSOUND.get((solver["base"], solver["revision"]))):
            runs = done.select("cell", "problem_id", "solver").filter(solver=text)
            for cell, problem_id, _ in runs.iter_rows():
                # An archive notes the answer, since it may lack the instance.
                noted = records[problem_id].get("misled", {}).get(f"{solver['base']} {solver['revision']}")
                if misled(problem_of(problem_id)) if noted is None else noted:
                    yield cell


def _refuted(done: pl.DataFrame, points: pl.DataFrame, records: dict[str, Any]) -> Iterator[int]:
    proving = points.select("cell", "proven").filter("proven")["cell"]
    claims = pl.col("cell").is_in(proving.implode()) | (pl.col("outcome") == "infeasible")
    contested = done.select("cell", "problem_id", "outcome", claims=claims).filter(
        pl.col("claims").any().over("problem_id")
    )
    by_names: dict[tuple[str, ...], PointsByCell] = {}
    for (problem_id,), runs in contested.group_by("problem_id"):
        objectives = records[problem_id]["objectives"]
        names = (*objectives, *records[problem_id]["tie_breaks"], "proven")
        if names not in by_names:
            by_names[names] = PointsByCell(points, list(names))
        fronts = by_names[names].of(runs["cell"])
        found = {tuple(line) for *line, _ in np.unique(fronts.union(), axis=0).tolist()}
        verdicts: dict[tuple[str, bytes], bool] = {}
        for (cell, _, outcome, claimed), front in zip(runs.iter_rows(), fronts):
            if claimed and (key := (outcome, front.tobytes())) not in verdicts:
                own = {tuple(line): proven == 1 for *line, proven in front.tolist()}
                verdicts[key] = _contradicts(outcome, own, found, len(objectives))
            if claimed and verdicts[key]:
                yield cell


def _contradicts(outcome: str, front: dict[Any, bool], found: set[Any], objectives: int) -> bool:
    """Vectors hold the objectives and then the tie-breaks. `front` says which of its own are proven."""

    def as_good(one: Any, other: Any) -> bool:
        return all(map(le, one[:objectives], other)) and one <= other

    if outcome in ("optimal", "infeasible"):
        return not all(any(as_good(own, other) for own in front) for other in found)
    return any(as_good(other, own) and other != own for own, proven in front.items() if proven for other in found)
