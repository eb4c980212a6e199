"""Which differences are significant: Wilcoxon matrices, and Friedman's critical difference."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from tsalbp.analysis import statistics
from tsalbp.analysis.analysis import Analysis
from tsalbp.render.cells import Label
from tsalbp.render.drawing import COLOURS, COLUMN, wrapped
from tsalbp.render.parts import Canvas, Exhibit, Figure, Mark, Matrix, Paragraph, Place, Section, Table

SIGNS = {"better": "+", "worse": "-", "no difference": "="}
_OVER_INSTANCES = Paragraph(
    "A pair is an instance, with each algorithm's mean over its seeds. Use these for a claim about an algorithm.",
    "Over instances",
)
_OVER_RUNS = Paragraph(
    "A pair is an instance and a seed, as in the 2013 colony study. That speaks of these instances only: more seeds "
    "make any difference on them significant, and say nothing about other instances.",
    "Over runs: of these instances only",
)


def section(analysis: Analysis) -> Section:
    tables = [
        Table(name, title, statistics.wilcoxon(analysis, duels), shown=False, always=True)
        for name, title, duels in (
            ("wilcoxon_instances", "Wilcoxon tests over instances", statistics.duels_of_instances),
            ("wilcoxon", "Wilcoxon tests over runs, of these instances only", statistics.duels_of_runs),
        )
    ]
    friedman = Table("friedman", "Friedman tests", statistics.friedman(analysis.data, analysis.scored), shown=False)
    return Section("Significance", Place.TESTS, [*tables, friedman], partial(_exhibits, analysis))


def _exhibits(analysis: Analysis, tables: dict[str, Table]) -> Iterator[Exhibit]:
    label = analysis.naming.label
    yield Paragraph(
        f"Two-sided Wilcoxon signed-rank tests at {analysis.data.settings.significance}. The row is better (+) or "
        "worse (-) than the column, or no different (=); a doubled sign survives Holm's correction over its matrix. "
        "Under each sign are the p-value, the corrected one and the effect size r (rank-biserial, from -1 to 1)."
    )
    yield _OVER_INSTANCES
    for number, matrix in enumerate(_matrices(tables["wilcoxon_instances"], label, "instances")):
        yield matrix._replace(unfolded=not number)
    yield _OVER_RUNS
    yield from _matrices(tables["wilcoxon"], label, "seeds or instances")
    if "friedman" in tables:
        yield from (_rank_figure(ranks, label) for ranks in tables["friedman"].frame.partition_by("stage"))


def _sign(test: dict[str, Any]) -> str:
    return SIGNS[test["verdict"]] * (1 if test["verdict_holm"] == "no difference" else 2)


def _mark(test: dict[str, Any]) -> Mark:
    small_print = [f"p {test['p']:.2g}", f"Holm {test['p_holm']:.2g}", f"r {test['effect']:.2f}"]
    tip = f"{test['pairs']} pairs, {test['unequal_pairs']} unequal"
    return Mark(_sign(test) + " †" * test["too_few"], test["verdict"], small_print, tip)


def _matrices(tests: Table, label: Label, remedy: str) -> Iterator[Matrix]:
    for (stage, indicator), rows in tests.frame.partition_by("stage", "indicator", as_dict=True).items():
        names = rows["algorithm"].unique(maintain_order=True).to_list()
        found = {(test["algorithm"], test["versus"]): test for test in rows.iter_rows(named=True)}
        marks = [[None if name == other else _mark(found[name, other]) for other in names] for name in names]
        signs = {
            f"vs {label(other)}": [None if n == other else _sign(found[n, other]) for n in names] for other in names
        }
        title = f"Stage {stage}, {indicator}"
        table = Table(
            f"{tests.name}-{stage}-{indicator}", f"{tests.title}. {title}", pl.DataFrame({"algorithm": names, **signs})
        )
        note = f"† Too few unequal pairs to ever reach significance. Add {remedy}." * bool(rows["too_few"].any())
        yield Matrix(title, list(map(label, names)), marks, note, table, unfolded=False)


def _rank_figure(ranks: pl.DataFrame, label: Label) -> Figure:
    first = ranks.row(0, named=True)
    caption = (
        f"Stage {first['stage']}: mean ranks by {first['indicator']} over {first['blocks']} instances "
        f"(Friedman, p = {first['p']:.2g}). Algorithms joined by a bar lie within the critical difference of "
        f"{first['critical_difference']:.2f} (Nemenyi)."
    )
    names = [wrapped(label(name), 28) for name in ranks["algorithm"]]
    size = (COLUMN, 0.6 + min(len(names), 200) * (0.04 + 0.12 * max(name.count("\n") + 1 for name in names)))
    draw = partial(_critical_difference, ranks, names)
    return Figure(f"critical-difference-{first['stage']}", caption, draw, size, prominence=2)


def _critical_difference(ranks: pl.DataFrame, names: list[str], canvas: Canvas) -> None:
    from matplotlib.ticker import MaxNLocator

    axes, values = canvas.subplots(), ranks["mean_rank"].to_numpy()
    rows = np.arange(len(values))
    axes.hlines(rows, 1, values, color="#DDDDDD", linewidth=0.8)
    axes.plot(values, rows, "o", color=COLOURS[0])
    ends = np.searchsorted(values, values + ranks["critical_difference"][0]) - 1
    groups = [
        (first, last) for first, last in enumerate(ends) if last > first and (not first or last > ends[first - 1])
    ]
    for place, (first, last) in enumerate(groups):
        axes.vlines(len(values) * (1.03 + 0.03 * place), first - 0.2, last + 0.2, color="black", linewidth=2)
    axes.set_yticks(rows, names)
    axes.set(xlabel="mean rank (1 is best)", ylim=(len(values) - 0.4, -0.6), xlim=(0.9, None))
    axes.set_xticks(
        [tick for tick in MaxNLocator(6, integer=True).tick_values(1, len(values)) if 1 <= tick <= len(values)]
    )
