"""Instance by instance, as journals print it: means with the best in bold, tests against one algorithm, box plots."""

from collections.abc import Iterator
from functools import partial
from math import ceil, floor, log10
from typing import Any

import numpy as np
import polars as pl

from tsalbp.analysis import measured
from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.measured import INSTANCE, RISING, in_words
from tsalbp.analysis.rank_sum import Sample, duel
from tsalbp.analysis.sections.significance import SIGNS
from tsalbp.model.errors import count
from tsalbp.render.drawing import COLUMN, PAGE_HEIGHT, wrapped
from tsalbp.render.parts import Canvas, Cell, Exhibit, Figure, Layout, Paragraph, Place, Section, Table

MAX_PANELS = 12
MAX_BOXES = 20
_DUEL = {"versus": pl.String, "test": pl.String, "p": pl.Float64, "verdict": pl.String, "too_few": pl.Boolean}
_TALLY = {"wins": "better", "ties": "no difference", "losses": "worse"}


def section(analysis: Analysis) -> Section:
    measured.refuse_unknown_names(analysis.data)
    lineups = measured.lineups(analysis)
    frame = _by_instance(measured.measured_runs(analysis), lineups, analysis.data.settings.significance)
    tally = frame.drop_nulls("verdict").group_by("stage", "indicator", "algorithm", "versus", maintain_order=True)
    totals = tally.agg(**{name: (pl.col("verdict") == verdict).sum() for name, verdict in _TALLY.items()})
    layouts = partial(_layouts, analysis, frame, totals, lineups)
    note = (
        "The instances on which the algorithm is better than, no different from, and worse than the one under versus."
    )
    tables = [
        Table("by_instance", "Results by instance", frame, always=True, layouts=layouts),
        Table("wins", "Wins, ties and losses", totals, note),
    ]
    return Section("Instances", Place.TESTS, tables, lambda _: _figures(analysis, lineups))


def _by_instance(runs: pl.DataFrame, lineups: dict[str, list[str]], level: float) -> pl.DataFrame:
    finite = pl.col("value").filter(pl.col("value").is_finite())
    frame = runs.group_by(*INSTANCE, "indicator", "algorithm", maintain_order=True).agg(
        pl.len().alias("runs"),
        pl.sum("without_line"),
        mean=finite.mean(),
        std=finite.std().round(12),
        min=finite.min(),
        median=finite.median(),
        max=finite.max(),
        unvalued=pl.col("value").is_infinite().mean(),
        deterministic=pl.all("deterministic"),
        merits=pl.when(pl.col("indicator").is_in(RISING)).then("value").otherwise(-pl.col("value")),
    )
    samples = {
        tuple(key): Sample(np.array(merits), fixed)
        for *key, merits, fixed in frame.select(*INSTANCE, "algorithm", "merits", "deterministic").iter_rows()
    }
    duels: list[tuple[Any, ...]] = []
    for (*place, name), own in samples.items():
        versus = lineups[place[0]][0]
        other = samples.get((*place, versus)) if name != versus else None
        duels.append((versus, *duel(own, other, level)) if other else (versus, None, None, None, None))
    best = measured.is_best(pl.col("unvalued"), INSTANCE) & (pl.col("without_line") < pl.col("runs"))
    frame = frame.with_columns(best=best).hstack(pl.DataFrame(duels, _DUEL, orient="row"))
    frame = frame.with_row_index().sort(pl.min("index").over(INSTANCE), "index")
    return frame.select(pl.exclude("index", "problem_id", "unvalued", "deterministic", "merits"), "problem_id")


def _layouts(
    analysis: Analysis, frame: pl.DataFrame, totals: pl.DataFrame, lineups: dict[str, list[str]]
) -> Iterator[Layout]:
    label = analysis.naming.label
    for (stage, indicator), part in frame.partition_by("stage", "indicator", as_dict=True).items():
        names, decimals = lineups[stage], _decimals(part, analysis.data.settings.indicator)
        cells: dict[tuple[str, str], dict[str, Cell]] = {}
        for row in part.iter_rows(named=True):
            cells.setdefault((row["instance"], row["problem_id"]), {})[row["algorithm"]] = _cell(row, decimals)
        rows = [[Cell(key[0]), *(own.get(name, Cell("no run")) for name in names)] for key, own in cells.items()]
        counts = totals.filter(stage=stage, indicator=indicator).select("algorithm", *_TALLY)
        tallies = {name: "/".join(map(str, numbers)) for name, *numbers in counts.rows()}
        footer = [f"wins/ties/losses against {label(names[0])}", *(tallies.get(name, "") for name in names)]
        yield Layout(
            f"{stage}-{indicator}",
            f"Stage {stage}: {in_words(indicator)} by instance",
            ["instance", *map(label, names)],
            rows,
            footer if tallies else [],
            _note(part, label(names[0]), analysis.data.settings.significance),
        )


def _decimals(part: pl.DataFrame, of_fronts: str) -> int:
    """Four for an indicator. An objective gets two, or enough for three digits."""
    if part["indicator"][0] == of_fronts:
        return 4
    return max(2, 2 - floor(log10(min(filter(None, part["mean"]), default=1))))


def _cell(row: dict[str, Any], decimals: int) -> Cell:
    with_line, mark = row["runs"] - row["without_line"], SIGNS.get(row["verdict"], "")
    if not with_line:
        return Cell("no line", mark=mark)
    text = f"{row['mean']:.{decimals}f}"
    if row["std"] is not None:
        text += f" ({row['std']:.{decimals}f})"
    if row["without_line"]:
        text += f" [{with_line}/{row['runs']}]"
    return Cell(text, row["best"], mark)


def _note(part: pl.DataFrame, versus: str, level: float) -> str:
    rising, sizes, tests = part["indicator"][0] in RISING, part["runs"].to_numpy(), set(part["test"].drop_nulls())
    runs = count(sizes.max(), "run") if sizes.min() == sizes.max() else f"{sizes.min()} to {sizes.max()} runs"
    said = [
        f"Mean (standard deviation) of {runs}; {'higher' if rising else 'lower'} is better.",
        "The best mean is bold, judged before rounding.",
    ]
    if tests:
        said.append(
            f"The column's algorithm is better (+, a win) or worse (-, a loss) than {versus}, or no different (=, a "
            f"tie), by a two-sided rank-sum test at {level:g}, uncorrected."
        )
    if "signed-rank" in tests:
        said.append("Against the one value of a deterministic algorithm, it is a signed-rank test.")
    if "direct" in tests:
        said.append("Two deterministic algorithms are compared directly.")
    if too_few := part["too_few"].sum():
        said.append(f"Too few runs for anything but a tie in {count(int(too_few), 'comparison')}: add seeds.")
    if part["without_line"].sum():
        others = "count as 0" if rising else "are left out of the mean, rank last, and go before the mean for bold"
        said.append(f"[k/n]: only k of n runs found a line. The others {others}.")
    return " ".join(said)


def _figures(analysis: Analysis, lineups: dict[str, list[str]]) -> Iterator[Exhibit]:
    runs, stages = measured.measured_runs(analysis), measured.drawn_stages(analysis.data, lineups)
    if 0 < len(stages) < sum(len(names) > 1 for names in lineups.values()):
        yield Paragraph(
            f"Box plots, attainment, profiles and features are drawn for stage {' and '.join(stages)} only; "
            "analysis.draw_stages chooses others."
        )
    for stage in stages:
        names, more = measured.leading(lineups[stage], MAX_BOXES)
        own = runs.filter(pl.col("algorithm").is_in(names), stage=stage)
        instances = own.select(INSTANCE).unique(maintain_order=True)
        varies = own.n_unique([*INSTANCE, "algorithm", "value"]) > own.n_unique([*INSTANCE, "algorithm"])
        if not varies and not analysis.data.settings.draw:
            continue  # single or equal runs make no boxes
        labels = {name: wrapped(analysis.naming.label(name), 22) for name in names}
        height = 0.5 + 0.125 * len(names) * max(text.count("\n") + 1 for text in labels.values())
        columns = 2 if max(map(len, labels.values())) <= 16 else 1
        most = min(MAX_PANELS, columns * max(1, floor(PAGE_HEIGHT / height)))
        places = measured.drawn_places(analysis.data, instances["instance"].to_list(), most)
        for start in range(0, len(places), most):
            chosen = instances[places[start : start + most]]
            panels = own.join(chosen, on=INSTANCE, how="semi", maintain_order="left").partition_by(INSTANCE)
            caption = (
                f"Stage {stage}: the runs on each instance. A box holds the middle half and the median; whiskers "
                f"reach the last run within 1.5 times its length.{more}"
            )
            if any(panel["value"].is_infinite().any() for panel in panels):
                caption += " Runs without a line are left out, and counted at the right."
            if len(places) < len(instances):
                caption += f" Drawn for {len(places)} of {len(instances):,} instances; analysis.draw chooses others."
            size = (COLUMN, 0.1 + height * ceil(len(panels) / columns))
            yield Figure(
                f"boxes-{start // most + 1}-{stage}",
                caption,
                partial(_boxes, panels, labels, min(columns, len(panels))),
                size,
            )


def _boxes(panels: list[pl.DataFrame], labels: dict[str, str], columns: int, canvas: Canvas) -> None:
    for place, runs in enumerate(panels):
        axes = canvas.add_subplot(ceil(len(panels) / columns), columns, place + 1)
        samples = [runs.filter(algorithm=name)["value"].to_numpy() for name in labels]
        axes.boxplot(
            [values[np.isfinite(values)] for values in samples],
            orientation="horizontal",
            widths=0.6,
            showcaps=False,
            manage_ticks=False,
            patch_artist=True,
            boxprops={"facecolor": "#D5E5F0", "linewidth": 0.6},
            whiskerprops={"linewidth": 0.6},
            medianprops={"color": "black", "linewidth": 1.4},
            flierprops={"markersize": 2.5, "markeredgewidth": 0.5},
        )
        for row, values in enumerate(samples, 1):
            if lacking := int(np.isinf(values).sum()):
                axes.text(1.02, row, str(lacking), transform=axes.get_yaxis_transform(), va="center", size=7)
        named = list(labels.values()) if place % columns == 0 else []
        axes.set_yticks(range(1, len(named) + 1), named)
        axes.set(title=wrapped(runs["instance"][0], 32 if columns == 1 else 20), ylim=(len(labels) + 0.6, 0.4))
        if place >= len(panels) - columns or len({panel["indicator"][0] for panel in panels}) > 1:
            axes.set_xlabel(in_words(runs["indicator"][0]))
        whole = bool((runs["value"].round() == runs["value"]).all())
        axes.locator_params(axis="x", nbins=2 if axes.get_xlim()[1] >= 10_000 else 3, integer=whole)
        axes.use_sticky_edges = False
