"""The Ant System for TSALBP-1 (Bautista and Pereira, 2007)."""

from dataclasses import replace
from functools import partial

import polars as pl

from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.optima import optima_tables
from tsalbp.papers.ant_system.claims import CLAIMS as CLAIMS
from tsalbp.papers.ant_system.directions import better_of_both
from tsalbp.render.parts import Place, Section


def sections(analysis: Analysis) -> list[Section]:
    """The paper's rows, and its way to use both directions, join the general table of optima."""
    if (paper := analysis.data.published("ant_system")) is None:
        return []
    tables = []
    for table in optima_tables(analysis.data, partial(better_of_both, analysis.data)):
        theirs = paper.join(table.frame, on="stage", how="semi", maintain_order="left")
        frame = pl.concat([table.frame, theirs], how="diagonal_relaxed")
        tables.append(replace(table, frame=pl.concat([frame.clear(), *frame.partition_by("stage", "against")])))
    return [Section("The Ant System", Place.RANKS, tables)]
