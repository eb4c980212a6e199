"""How a study was run and judged: what is missing, what failed, and where its runs were made."""

import json
from collections.abc import Hashable, Iterator

import polars as pl

from tsalbp.analysis import design
from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.data import Data
from tsalbp.analysis.proofs import WITHDRAWN
from tsalbp.analysis.reference import method_of
from tsalbp.model.errors import count
from tsalbp.model.failure import cause, traceback_of
from tsalbp.model.settings import build
from tsalbp.render.parts import Exhibit, Listing, Paragraph, Place, Section, Table
from tsalbp.store.parts import unmerged
from tsalbp.store.settings import AnalysisSettings


def section(analysis: Analysis) -> Section:
    data = analysis.data
    return Section("Method", Place.CLOSING, _tables(data), lambda _: _statement(data), warnings=_warnings(data))


def _statement(data: Data) -> Iterator[Exhibit]:
    settings, unchecked = data.settings, (~data.done["checked"]).sum()
    but = f", except those of {count(int(unchecked), 'run')} imported without assignments" if unchecked else ""
    yield Paragraph(
        f"Every line was re-measured by an independent checker before it was stored{but}. The hypervolume ratio is "
        f"that of a run's front to the reference front. {method_of(settings)} The points are listed under Fronts. "
        "Epsilon is multiplicative. A run covers a rival on the same instance and seed if it dominates"
        f"{' or equals' * settings.weak_coverage} more than {settings.theta} of its points."
    )
    for title, traceback in tracebacks(data):
        yield Listing(title, traceback)
    yield Listing("The resolved study", json.dumps(design.stated_study(data), indent=2, ensure_ascii=False))


def _text(*columns: str) -> pl.Expr:
    """Tables hold plain text where the cells hold categories."""
    return pl.col(*columns).cast(pl.String)


def progress(data: Data) -> pl.DataFrame:
    counts = [(pl.col("status") == status).sum().alias(status) for status in ("done", "failed", "missing")]
    return data.cells.group_by("stage", maintain_order=True).agg(pl.len().alias("runs"), *counts)


def failures(data: Data) -> pl.DataFrame:
    failed = data.cells.filter(status="failed")
    return failed.select(
        "stage", algorithm="contender", instance="case", seed="seed", error=_text("error"), run_id="run_id"
    )


def tracebacks(data: Data, most: int = 20) -> list[tuple[str, str]]:
    """A title and a traceback for each distinct error in a user's code."""
    alike: dict[Hashable, list[tuple[str, str]]] = {}
    for algorithm, error in failures(data).select("algorithm", "error").drop_nulls().iter_rows():
        if traceback_of(error):
            alike.setdefault(cause(error), []).append((algorithm, traceback_of(error)))
    return [
        (f"Why {count(len(runs), 'run')} of {', '.join(sorted({name for name, _ in runs}))} failed", runs[0][1])
        for runs in list(alike.values())[:most]
    ]


def doubted_proofs(data: Data) -> pl.DataFrame:
    doubted = data.done.drop_nulls("doubt")
    return doubted.select("stage", algorithm="contender", instance="case", reason=_text("doubt"), run_id="run_id")


def missing(data: Data) -> pl.DataFrame:
    holes = data.holes.with_columns(status=pl.lit("not planned"))
    undone = data.cells.select(holes.columns).filter(pl.col("status") != "done")
    lacking = pl.concat([undone.with_columns(_text("status")), holes])
    groups = lacking.group_by("stage", "status", algorithm="contender", instance="case", maintain_order=True)
    frame = groups.agg(runs=pl.len(), seeds="seed")
    return frame.with_columns(seeds=pl.Series(map(design.spans, frame["seeds"].to_list()), dtype=pl.String))


def _warnings(data: Data) -> list[str]:
    said = [f"{path} is damaged and was left out. `tsalbp run` will redo its runs." for path in data.damaged]
    said += filter(None, [unmerged(data.folder)])
    for stage, runs, done, failed, not_run in progress(data).rows():
        if done < runs:
            said.append(
                f"Stage {stage} lacks {runs - done:,} of {count(runs, 'run')} "
                f"({failed:,} failed, {not_run:,} not run). "
                "Means are over the runs that exist, and tests pair only those."
            )
    said += design.unevenness(data)
    doubted = doubted_proofs(data).group_by("algorithm", "reason", maintain_order=True).len()
    for name, reason, runs in doubted.rows():
        said.append(
            f"The proofs and bounds of {count(runs, 'run')} of {name} do not count: {reason}. Their lines are valid."
            + " `tsalbp run` redoes them with the present revision." * (reason == WITHDRAWN)
        )
    if empty := len(data.done) - data.points["cell"].n_unique():
        said.append(
            f"{count(empty, 'run')} found no line. Where another run did, that scores a hypervolume of 0 and an "
            "infinite epsilon."
        )
    for name, limit in data.settings.reference_point.items():
        if beyond := (data.points[name] >= limit).sum():
            said.append(
                f"The reference point ({name} {limit:g}) leaves {count(int(beyond), 'point')} out of the hypervolumes."
            )
    timed = data.done.select("stage", "cpu", "budget").filter(pl.col("budget").struct.field("seconds").is_not_null())
    for stage, cpus in (
        timed.group_by("stage", maintain_order=True)
        .agg(pl.col("cpu").drop_nulls().unique().cast(pl.String).sort())
        .rows()
    ):
        if len(cpus) > 1:
            said.append(f"Stage {stage} is time-limited but mixes CPU models ({'; '.join(cpus)}), which can bias it.")
    if unchecked := data.done.filter(~pl.col("checked"))["algorithm"].unique().sort().to_list():
        said.append(f"Unchecked: the results of {', '.join(unchecked)} were imported without assignments.")
    labelled = data.done.with_columns(problems=pl.n_unique("problem_id").over("stage")).filter("imported")
    imported = labelled.group_by("stage", "contender", "problems", maintain_order=True).agg(pl.n_unique("problem_id"))
    for stage, name, problems, own in imported.filter(pl.col("problem_id") < pl.col("problems")).rows():
        said.append(f"In stage {stage}, {name} has results for {own} of {problems} problems. Its means are of those.")
    if len({repr(build(AnalysisSettings, part.get("analysis", {}))) for part in data.parts}) > 1:
        said.append("The merged parts differ in their analysis settings. Those of the first hold, unless overridden.")
    if data.unused:
        said.append(
            f"The folder also keeps {count(data.unused, 'run')} that this study does not ask for; none is used."
        )
    if data.settings.seconds is not None:
        said.append(f"Fronts are judged as they stood after {data.settings.seconds:g} s; effort is that of whole runs.")
    return said


def _tables(data: Data) -> list[Table]:
    machines = data.done.group_by("host", "cpu", "versions").agg(runs=pl.len(), seconds=pl.sum("seconds"))
    machines = machines.with_columns(_text("host", "cpu", "versions")).sort("host", "runs")
    solvers = data.done.select(algorithm="contender", solver="solver").unique(maintain_order=True)
    problems = (
        data.cells["problem_id", "case"]
        .unique("problem_id", maintain_order=True)
        .select(
            pl.col("case").alias("instance"),
            data.fact("statement", pl.String).alias("problem"),
            data.fact("tasks", pl.Int64),
            data.fact("order_strength"),
            data.fact("time_variability"),
        )
    )
    return [
        Table("design", "What was run", design.overview(data)),
        Table("doubted_proofs", "Proofs that do not count", doubted_proofs(data)),
        Table("failures", "Failed runs", failures(data), "The next `tsalbp run` tries these again."),
        Table("missing", "Runs that the tables lack", missing(data)),
        Table("problems", "Problems", problems),
        Table("algorithms", "Algorithms and their parameters", solvers.with_columns(_text("solver"))),
        Table("machines", "Where the runs were made", machines),
    ]
