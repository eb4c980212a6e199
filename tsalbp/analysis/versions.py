"""Keeping apart the solvers that merged folders ran under one name."""

import json
from typing import Any

import polars as pl


def versions_apart(cells: pl.DataFrame) -> pl.DataFrame:
    """Where one name stands for several solvers in a stage, each further one becomes `NAME #2` and so on."""
    numbered, known = [], dict[tuple[str, str], list[dict[str, Any]]]()
    used = cells.select("stage", "contender", "solver").drop_nulls().unique(maintain_order=True)
    for stage, name, text in used.rows():
        solver, earlier = json.loads(text), known.setdefault((stage, name), [])
        if not any(_same_solver(solver, other) for other in earlier):
            earlier.append(solver)
        numbered.append(next(number for number, other in enumerate(earlier, 1) if _same_solver(solver, other)))
    used = used.with_columns(version=pl.Series(numbered, dtype=pl.Int32))
    keys = ["stage", "contender", "solver"]
    cells = cells.with_columns(cells.select(keys).join(used, on=keys, how="left", maintain_order="left")["version"])
    if max(numbered, default=1) == 1:
        return cells
    return cells.with_columns(
        pl.when(pl.col("version") > 1).then(pl.format("{} #{}", name, "version")).otherwise(name).alias(name)
        for name in ("algorithm", "contender")
    )


def _same_solver(one: dict[str, Any], other: dict[str, Any]) -> bool:
    # A parameter that only one of them has was added by a later release, with a default that changes nothing.
    shared = one["parameters"].keys() & other["parameters"].keys()
    alike = all(one.get(key) == other.get(key) for key in ("base", "revision", "code"))
    return alike and all(one["parameters"][key] == other["parameters"][key] for key in shared)
