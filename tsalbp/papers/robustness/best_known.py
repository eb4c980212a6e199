"""Each algorithm's lines without overload, against the best that are known."""

import numpy as np
import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.analysis.scoring import Contest
from tsalbp.render.parts import Table


def best_known_tables(data: Data, contests: list[Contest]) -> list[Table]:
    rows = []
    for contest in contests:
        record = data.problems[contest.id]
        if not record["arguments"].get("robust") or contest.best_known is None:
            continue
        for algorithm in contest.runs["contender"].unique(maintain_order=True):
            own = np.vstack(
                [front for name, front in zip(contest.runs["contender"], contest.fronts) if name == algorithm]
            )
            for best in record["best_known"]:
                area = min(own[own[:, 0] <= best["stations"], 1].tolist(), default=None)
                extra = None if area is None else 100 * (area - best["area"]) / best["area"]
                rows.append(
                    (contest.case, algorithm, best["stations"], float(best["area"]), best["proven"], area, extra)
                )
    schema = {"instance": pl.String, "algorithm": pl.String, "stations": pl.Int64, "best_known_area": pl.Float64}
    schema |= {"proven": pl.Boolean, "area": pl.Float64, "extra_area_percent": pl.Float64}
    note = (
        "For each best-known line without overload, the least area that the algorithm found with no more stations. "
        "A blank means that it found no such line."
    )
    return [
        Table("robust_fronts", "Against the best-known robust fronts", pl.DataFrame(rows, schema, orient="row"), note)
    ]
