"""Which stored run holds a line for each point of a problem's front."""

from typing import Any

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.analysis.scoring import Contest


def holders(data: Data, contest: Contest) -> dict[tuple[float, ...], dict[str, Any]]:
    """By point, the `run_id` and `point` to give to `tsalbp show`. A run that proved its front comes first."""
    if data.settings.seconds is not None:  # those points come from the traces, which hold no lines
        return {}
    runs = data.cells.select("run_id", "checked", "outcome")[contest.runs["cell"]].with_row_index()
    runs = runs.filter("checked").sort(pl.col("outcome").ne_missing("optimal"), maintain_order=True)
    wanted, found = set(map(tuple, contest.pseudo_optimal.tolist())), dict[tuple[float, ...], dict[str, Any]]()
    for row, run_id in runs["index", "run_id"].iter_rows():
        for number, point in enumerate(map(tuple, contest.fronts[row].tolist()), 1):
            if point in wanted:
                found.setdefault(point, {"run_id": run_id, "point": number})
        if len(found) == len(wanted):
            break
    return found
