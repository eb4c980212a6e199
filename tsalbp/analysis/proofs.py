"""Stored proofs that do not stand: those of a withdrawn revision, and those that another run's line refutes."""

import json
from collections.abc import Callable, Iterator
from functools import cache
from operator import le
from typing import Any

import polars as pl

from tsalbp.model.problem import Problem
from tsalbp.store.withdrawn import UNSOUND

REFUTED = "another run found a better line"
WITHDRAWN = "this revision of the solver could prove what is false"


def doubts(cells: pl.DataFrame, records: dict[str, Any], problem_of: Callable[[str], Problem]) -> pl.Expr:
    """Per cell, why its proofs and bounds do not count; null if they do."""
    done = cells.filter(status="done", checked=True)
    reasons = dict.fromkeys(_withdrawn(done, records, cache(problem_of)), WITHDRAWN)
    reasons |= dict.fromkeys(_refuted(done, records), REFUTED)
    if not reasons:
        return pl.lit(None, pl.String)
    return pl.col("cell").replace_strict(reasons, default=None, return_dtype=pl.String)


def _withdrawn(done: pl.DataFrame, records: dict[str, Any], problem_of: Callable[[str], Problem]) -> Iterator[int]:
    for text in done["solver"].drop_nulls().unique():
        solver = json.loads(text)
        if "code" not in solver and (misled := UNSOUND.get((solver["base"], solver["revision"]))):
            runs = done.select("cell", "problem_id", "solver").filter(solver=text)
            for cell, problem_id, _ in runs.rows():
                # An archive notes the answer, since it may lack the instance.
                noted = records[problem_id].get("misled", {}).get(f"{solver['base']} {solver['revision']}")
                if misled(problem_of(problem_id)) if noted is None else noted:
                    yield cell


def _refuted(done: pl.DataFrame, records: dict[str, Any]) -> Iterator[int]:
    proves = pl.col("front").list.eval(pl.element().struct.field("proven")).list.any()
    claiming = done.select("cell", "problem_id", claims=proves | (pl.col("outcome") == "infeasible")).filter("claims")
    contested = done.select("cell", "problem_id", "outcome", "front").join(claiming, on="problem_id", how="semi")
    claimants = set(claiming["cell"])
    for (problem_id,), runs in contested.partition_by("problem_id", as_dict=True).items():
        objectives = records[problem_id]["objectives"]
        names = [*objectives, *records[problem_id]["tie_breaks"]]
        slim = pl.col("front").list.eval(pl.struct(pl.element().struct.field(name) for name in (*names, "proven")))
        fronts = {
            cell: (outcome, {tuple(line[name] for name in names): line["proven"] for line in front})
            for cell, outcome, front in runs.select("cell", "outcome", slim).rows()
        }
        found = {vector for _, front in fronts.values() for vector in front}
        for cell in claimants & fronts.keys():
            if _contradicts(*fronts[cell], found, len(objectives)):
                yield cell


def _contradicts(outcome: str, front: dict[Any, bool], found: set[Any], objectives: int) -> bool:
    """Vectors hold the objectives and then the tie-breaks. `front` says which of its own are proven."""

    def as_good(one: Any, other: Any) -> bool:
        return all(map(le, one[:objectives], other)) and one <= other

    if outcome in ("optimal", "infeasible"):
        return not all(any(as_good(own, other) for own in front) for other in found)
    return any(as_good(other, own) and other != own for own, proven in front.items() if proven for other in found)
