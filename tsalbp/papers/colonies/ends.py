"""Who reaches the end of each front that has the most stations and the least area."""

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.analysis.scoring import Contest
from tsalbp.render.parts import Table


def end_tables(data: Data, contests: list[Contest]) -> list[Table]:
    if data.published("moaco_ranks") is None:
        return []
    rows = []
    for contest in (contest for contest in contests if contest.objectives == ["stations", "area"]):
        end = max(contest.pseudo_optimal.tolist())
        reaching = contest.runs["contender"].filter([end in front.tolist() for front in contest.fronts])
        rows.append((contest.case, int(end[0]), end[1], ", ".join(sorted(set(reaching)))))
    frame = pl.DataFrame(rows, ["instance", "stations", "area", "reached_by"], orient="row")
    note = (
        "The point of the pseudo-optimal front with the most stations, and the algorithms that found it in any stage."
    )
    return [Table("front_ends", "The many-station end of each front", frame, note)]
