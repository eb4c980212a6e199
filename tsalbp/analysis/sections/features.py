"""Results by the features of the instances: their size, order strength and tasks per station."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import polars as pl

from tsalbp.analysis import measured
from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.measured import FOUND, INSTANCE, RISING, in_words
from tsalbp.render.drawing import COLUMN, MAX_SERIES, legend, line_style
from tsalbp.render.parts import Canvas, Cell, Figure, Layout, Place, Section, Table

# Fixed, so that studies can be compared. They fall between the classes of Otto's sets.
EDGES = {"tasks": (30, 75, 150, 500), "order_strength": (0.4, 0.7), "tasks_per_station": (3, 6, 12)}
MAX_SIZES = 6  # up to so many, each number of tasks is a group
_GROUP = ["stage", "indicator", "feature", "group"]


def section(analysis: Analysis) -> Section:
    frame, lineups = _by_feature(_instances(analysis)), measured.lineups(analysis)
    layouts = partial(_layouts, analysis, frame, lineups)
    table = Table("by_feature", "Results by feature", frame, always=True, layouts=layouts)
    return Section("Features", Place.EFFORT, [table], lambda _: _figures(analysis, frame, lineups))


def _instances(analysis: Analysis) -> pl.DataFrame:
    """Each algorithm's mean on each instance for which a line was found, on a scale that all instances share."""
    data = analysis.data
    runs = measured.measured_runs(analysis).with_columns(pl.min("stations").over("problem_id")).drop_nulls("stations")
    is_objective = ~pl.col("indicator").is_in([data.settings.indicator, FOUND])
    runs = runs.with_columns(
        value=pl.when(is_objective).then(100 * (pl.col("epsilon") - 1)).otherwise("value"),
        indicator=pl.when(is_objective).then(pl.lit("excess_percent")).otherwise("indicator"),
    )
    means = runs.group_by(*INSTANCE, "indicator", "algorithm", "stations", maintain_order=True).agg(
        pl.len().alias("runs"),
        pl.sum("without_line"),
        mean=pl.col("value").filter(pl.col("value").is_finite()).mean(),
        whole=pl.col("value").is_finite().all(),
    )
    means = means.with_columns(data.fact("tasks"), data.fact("order_strength"))
    return means.with_columns(tasks_per_station=pl.col("tasks") / pl.col("stations"))


def _group_of(feature: str, values: pl.Series) -> pl.Expr:
    if feature == "tasks" and values.n_unique() <= MAX_SIZES:
        return pl.col(feature).cast(pl.Int64).cast(pl.String)
    edges = EDGES[feature]
    names = [f"under {edges[0]}", *(f"{low} to {high}" for low, high in pairwise(edges)), f"{edges[-1]} or more"]
    passed = pl.sum_horizontal(pl.col(feature).round(10) >= edge for edge in edges)
    return passed.replace_strict(dict(enumerate(names)), return_dtype=pl.String)


def _by_feature(instances: pl.DataFrame) -> pl.DataFrame:
    grouped = pl.concat(
        instances.sort(feature, maintain_order=True).with_columns(
            feature=pl.lit(feature), group=_group_of(feature, instances[feature])
        )
        for feature in EDGES
    )
    frame = grouped.group_by(*_GROUP, "algorithm", maintain_order=True).agg(
        pl.len().alias("instances"), pl.sum("runs", "without_line"), complete=pl.sum("whole"), mean=pl.mean("mean")
    )
    frame = frame.with_columns(best=measured.is_best(-pl.col("complete").cast(pl.Int64), _GROUP))
    return pl.concat([frame.clear(), *frame.partition_by("stage", "indicator")])


def _layouts(analysis: Analysis, frame: pl.DataFrame, lineups: dict[str, list[str]]) -> Iterator[Layout]:
    for (stage, indicator), part in frame.partition_by("stage", "indicator", as_dict=True).items():
        names, decimals, rows = lineups[stage], 2 if indicator == "excess_percent" else 4, []
        note = (
            f"Means over the instances, whose number is in brackets; {'higher' if indicator in RISING else 'lower'} is "
            "better. The best is bold, judged before rounding. Tasks per station are those of the fewest stations "
            "found. A range includes its lower end."
        )
        for (feature, group), own in part.partition_by("feature", "group", as_dict=True).items():
            size, cells = max(own["instances"]), {}
            for name, complete, mean, best in own["algorithm", "complete", "mean", "best"].rows():
                text = "no line" if mean is None else f"{mean:.{decimals}f}" + f" [{complete}]" * (complete < size)
                cells[name] = Cell(text, best)
            heading = Cell(f"{in_words(feature)} {group} ({size:,})")
            rows.append([heading, *(cells.get(name, Cell("no run")) for name in names)])
        if any(cell.text.endswith("]") for row in rows for cell in row):
            note += " [k]: only on k instances did it run and always find a line, so its mean is of other runs."
        title = f"Stage {stage}: {in_words(indicator)} by feature"
        yield Layout(f"{stage}-{indicator}", title, ["instances", *map(analysis.naming.label, names)], rows, [], note)


def _figures(analysis: Analysis, frame: pl.DataFrame, lineups: dict[str, list[str]]) -> Iterator[Figure]:
    varied = frame.filter(pl.col("stage").is_in(measured.drawn_stages(analysis.data, lineups)))
    varied = varied.filter(pl.n_unique("group").over("stage", "indicator", "feature") > 1)
    for (stage, indicator), part in varied.partition_by("stage", "indicator", as_dict=True).items():
        names, more = measured.leading(lineups[stage], MAX_SERIES)
        labels = {name: analysis.naming.label(name) for name in names}
        caption = f"Stage {stage}: the mean {in_words(indicator)}, by the features in which the instances differ.{more}"
        size = (COLUMN, 0.6 + 1.25 * part["feature"].n_unique())
        yield Figure(f"features-{stage}-{indicator}", caption, partial(_draw, part, labels), size)


def _draw(frame: pl.DataFrame, labels: dict[str, str], canvas: Canvas) -> None:
    features = frame.partition_by("feature")
    all_axes = canvas.subplots(len(features), squeeze=False)[:, 0]
    for axes, rows in zip(all_axes, features):
        groups = rows["group"].unique(maintain_order=True).to_list()
        for index, (name, label) in enumerate(labels.items()):
            means = dict(rows.filter(algorithm=name)["group", "mean"].rows())
            axes.plot([means.get(group) for group in groups], label=label, **line_style(index))
        axes.set_xticks(range(len(groups)), groups)
        axes.set(xlabel=in_words(rows["feature"][0]), xlim=(-0.3, len(groups) - 0.7))
    all_axes[len(features) // 2].set_ylabel(in_words(frame["indicator"][0]))
    legend(canvas, *all_axes)
