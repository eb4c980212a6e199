"""Instances with tools against the same instances without, and without any sharing of space."""

from collections.abc import Iterator

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.papers.sharing.improvements import SERIES, UNPROVEN, best_lines, compared, fit_frame, savings, tallies
from tsalbp.papers.sharing.regression import Fit, linear, logistic
from tsalbp.render.parts import Table

TOOL_SPACE_LIMITS = (1, 2, 3, 4, 5)
_HEADLINE = ("stage", "algorithm", "ratio", "compared", "unproven", "improvements", "improved_percent")
TOOL_ODDS, PERCENT_MODEL = "odds of improving with tools alone", "percent improved"
GENERATOR_KEYS = {"tasks_per_kind": pl.Int64, "no_tool": pl.Float64}


def tool_cases(data: Data, lines: pl.DataFrame) -> pl.DataFrame:
    """The lines with tools for which the same algorithm also solved the plain instance, in any stage."""
    keys = ["algorithm", "graph", "time_limit", "area_limit"]
    plain = (
        lines.filter(kinds=0, ratio=0)
        .sort("stations", ~pl.col("stations_proven"))
        .unique([*keys, "instance"], keep="first")
        .select(*keys, "instance", reference_stations="stations", reference_proven="stations_proven")
    )
    drawn = pl.DataFrame(
        [(key, *((record.get("tools") or {}).get(k) for k in GENERATOR_KEYS)) for key, record in data.problems.items()],
        {"problem_id": pl.String, **GENERATOR_KEYS},
        orient="row",
    )
    pairs = lines.filter(pl.col("kinds") > 0).join(plain, on=[*keys, "instance"]).join(drawn, on="problem_id")
    return compared(pairs).sort(pl.min("cell").over("stage", "algorithm"), "ratio", "cell")


def tool_tables(data: Data) -> list[Table]:
    if not any(record.get("tool_kinds") for record in data.problems.values()):
        return []
    cases = tool_cases(data, best_lines(data))
    if cases.is_empty():
        return []
    cells, totals = _cells(cases), _totals(data, cases)
    shown = cells.drop("stations_closed", "closed_per_improvement")
    if (paper := data.published("tool_sharing")) is not None:
        paper = paper.rename({"improved_percent": "published_percent"}).with_columns(set=pl.lit("small"))
        shown = shown.join(paper, on=paper.drop("published_percent").columns, how="left", maintain_order="left")
    alone = cases.filter(pl.col("ratio") == pl.min("ratio").over("stage"))
    by_draw = (
        alone.drop_nulls(list(GENERATOR_KEYS))
        .group_by("stage", "algorithm", "ratio", *GENERATOR_KEYS, maintain_order=True)
        .agg(mean_kinds=pl.mean("kinds"), mean_tool_space=pl.mean("tool_space"), **tallies())
    )
    each = cases.select(
        *("stage", "algorithm", "instance", *GENERATOR_KEYS, "kinds", "tool_space", "ratio", "reference_stations"),
        *("stations", "bound", "stations_proven", "reference_proven", "improved", "tool_area"),
    )
    totals_note = (
        "An improvement has fewer stations than the instance has without tools and without sharing space. Ratio 0 is "
        f"tools alone, and an empty ratio pools them all. {UNPROVEN}"
    )
    cells_note = (
        "Tool space is the sum over tasks of their tools' areas, over a station's area; its classes are cumulative. "
        "The thesis's random tools are lost, so its percentages are of other draws than ours."
    )
    fits_note = (
        "The odds are a logistic model, in log odds, over the cases at ratio 0. Percent improved is a linear fit over "
        "the cells of the table above, on each cell's mean kinds, its limit of tool space and its ratio."
    )
    return [
        Table(
            "tool_totals",
            "Improvements with tools",
            totals,
            totals_note,
            headline=_HEADLINE,
            findings=savings(totals, "with nothing shared"),
        ),
        Table("tool_cells", "Share improved by kinds and tool space", shown.drop("solver", "set"), cells_note),
        Table("tool_fits", "Models of improvement with tools", fit_frame(data, _fits(cases, cells)), fits_note),
        Table("tool_draws", "Share improved by the generator's settings", by_draw, "At the least ratio."),
        Table("tool_cases", "Each case against its reference", each, shown=False),
    ]


def _totals(data: Data, cases: pl.DataFrame) -> pl.DataFrame:
    pooled = cases.filter(pl.col("ratio").n_unique().over(SERIES) > 1).with_columns(ratio=pl.lit(None, pl.Float64))
    totals = (
        pl.concat([cases, pooled])
        .group_by(*SERIES, "ratio", maintain_order=True)
        .agg(
            **tallies(),
            both_proven=(pl.col("stations_proven") & pl.col("reference_proven")).sum(),
            mean_tool_area=pl.mean("tool_area"),
        )
    )
    totals = pl.concat(totals.partition_by(SERIES))
    if (paper := data.published("sharing_fits")) is not None:
        theirs = dict(paper.filter(term="closed per improvement")["solver", "published"].rows())
        value = pl.col("solver").replace_strict(theirs, default=None).cast(pl.Float64)
        whole = pl.col("ratio").is_null() & (pl.col("set") == "small")
        totals = totals.with_columns(published_closed_per_improvement=pl.when(whole).then(value))
    return totals.drop("solver", "set")


def _cells(cases: pl.DataFrame) -> pl.DataFrame:
    classes = {1: "1-2", 2: "1-2", 3: "3-4", 4: "3-4", 5: "5-6", 6: "5-6"}
    return (
        cases.with_columns(tool_types=pl.col("kinds").replace_strict(classes, default="7+"))
        .join(pl.DataFrame({"tool_space_below": TOOL_SPACE_LIMITS}), how="cross")
        .filter(pl.col("tool_space") < pl.col("tool_space_below"))
        .sort(pl.min("cell").over(SERIES), "ratio", "tool_types", "tool_space_below", "cell")
        .group_by(*SERIES, "ratio", "tool_types", "tool_space_below", maintain_order=True)
        .agg(mean_kinds=pl.mean("kinds"), **tallies())
    )


def _fits(cases: pl.DataFrame, cells: pl.DataFrame) -> Iterator[tuple[pl.DataFrame, str, Fit]]:
    kinds, ratio = pl.col("mean_kinds"), pl.col("ratio")
    terms = {"kinds": kinds, "tool space": pl.col("tool_space_below"), "ratio": ratio, "ratio * kinds": ratio * kinds}
    for (stage, algorithm), rows in cases.partition_by("stage", "algorithm", as_dict=True).items():
        alone = {"kinds": pl.col("kinds"), "tool space": pl.col("tool_space")}
        yield rows, TOOL_ODDS, logistic(rows.filter(ratio=0), "improved", alone)
        yield (
            rows,
            PERCENT_MODEL,
            linear(cells.filter(stage=stage, algorithm=algorithm), "improved_percent", terms),
        )
