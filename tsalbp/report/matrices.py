"""The Wilcoxon tests, laid out as matrices."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import polars as pl

from tsalbp.analysis.table import Table, starred

_SIGNS = {"better": "+", "worse": "-", "no difference": "="}


class Matrix(NamedTuple):
    title: str
    names: list[str]
    tests: list[list[dict[str, Any] | None]]
    too_few: bool
    table: Table
    """The signs alone, for a paper; doubled where they survive Holm's correction."""


def matrices(tests: Table) -> Iterator[Matrix]:
    for (stage, indicator), rows in tests.frame.partition_by("stage", "indicator", as_dict=True).items():
        names = rows["algorithm"].unique(maintain_order=True).to_list()
        found = {(test["algorithm"], test["versus"]): test for test in rows.iter_rows(named=True)}
        for test in found.values():
            test["sign"] = _SIGNS[test["verdict"]] * (1 + (test["verdict_holm"] != "no difference"))
        grid = [[found.get((name, other)) for other in names] for name in names]
        signs = {f"vs {starred(other)}": [(row[i] or {}).get("sign") for row in grid] for i, other in enumerate(names)}
        title = f"Stage {stage}, {indicator}"
        table = Table(
            f"{tests.name}-{stage}-{indicator}", f"{tests.title}. {title}", pl.DataFrame({"algorithm": names, **signs})
        )
        yield Matrix(title, list(map(starred, names)), grid, bool(rows["too_few"].any()), table)
