"""A results folder, opened: the runs that its study asks for, and their points."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import polars as pl
import pyarrow as pa

from tsalbp.analysis import proofs
from tsalbp.analysis.grid import unplanned
from tsalbp.analysis.stored_runs import LABELS, entries, open_runs
from tsalbp.analysis.versions import versions_apart
from tsalbp.instances.text import parse_value
from tsalbp.model.errors import InputError
from tsalbp.model.settings import build
from tsalbp.store.folder import Folder
from tsalbp.store.schema import MEASURES, RUNS, TRAINING
from tsalbp.store.settings import AnalysisSettings

PAIRING = ["stage", "problem_id", "case", "seed"]
"""Runs that agree in these met the same conditions."""


class Data:
    def __init__(self, path: Path, overrides: Sequence[str] = ()) -> None:
        self.folder = Folder.existing(path)
        manifest = self.folder.manifest()
        self.study: dict[str, Any] = manifest.get("study", {})
        if not isinstance(self.study, dict) or not {"name", "description"} <= self.study.keys():
            raise InputError(f"{path}/study.json holds no study. Restore it from a copy, or run the study again.")
        self.parts: list[dict[str, Any]] = manifest.get("parts", [])
        """The studies that were merged."""
        self.swept: dict[str, str] = manifest.get("swept", {})
        self.settings = _settings(self.study.get("analysis", {}), overrides)
        self.problems: dict[str, dict[str, Any]] = self.folder.read("problems.json")
        self.damaged: list[Path] = []
        summary, imported, self.stored = open_runs(self.folder, self.damaged.append)
        plan = pl.DataFrame(self.folder.plan())
        pa.default_memory_pool().release_unused()  # polars has an allocator of its own, and cannot reuse that room
        cases = plan.select("stage", "problem_id", *self.swept_of("problem")).unique(
            ["stage", "problem_id"], keep="first"
        )
        imported = imported.with_columns(deterministic=False)
        plan = pl.concat(
            [plan, imported.join(cases, on=["stage", "problem_id"], maintain_order="left")], how="diagonal"
        )
        if not set(plan["problem_id"].unique()) <= set(self.problems):
            raise InputError(f"{path}/problems.json is missing or incomplete. Run the study again.")
        self.unused = summary.select("run_id").join(plan, on="run_id", how="anti").height
        """Runs kept from an earlier version of the study."""
        self.tuning: dict[str, Any] = manifest.get("tuning", {})
        is_trial = (pl.col("stage") == TRAINING) & bool(self.tuning)
        self._trials = plan.filter(is_trial)
        """The runs of a tuning's trials. They chose its winner, so they are no evidence, and not among the cells."""
        plan = plan.filter(~is_trial).rechunk()
        self.cells = versions_apart(
            plan.join(summary, on="run_id", how="left", maintain_order="left")
            .with_columns(
                pl.col("status").fill_null("missing"),
                contender=self._label("algorithm", "algorithm"),
                case=self._label("instance", "problem"),
            )
            .with_row_index("cell")
        ).rechunk()
        """One row per run that the study asks for, whether done or not, without its front and trace."""

    def _label(self, column: str, kind: str) -> pl.Expr:
        values = [
            pl.format(
                f"{name.replace('{', '').replace('}', '')}={{}}", pl.col(name).cast(pl.String).str.replace(r"\.0$", "")
            )
            for name in self.swept_of(kind)
        ]
        return pl.concat_str(column, *values, separator=" ", ignore_nulls=True)

    def swept_of(self, kind: str) -> list[str]:
        return [name for name, its_kind in self.swept.items() if its_kind == kind]

    @cached_property
    def stages(self) -> list[str]:
        return self.cells["stage"].unique(maintain_order=True).to_list()

    @cached_property
    def holes(self) -> pl.DataFrame:
        return unplanned(self.cells, self.study.get("max_seeds", {}))

    def stage_setting(self, stage: str, key: str) -> Any:
        return (self.study.get("stages", {}).get(stage) or {}).get(key)

    def is_matched(self, stage: str) -> bool:
        return bool(self.stage_setting(stage, "iterations_from"))

    def is_scaled(self, stage: str) -> bool:
        return bool(self.stage_setting(stage, "iteration_factors"))

    @cached_property
    def done(self) -> pl.DataFrame:
        """The finished runs. A `doubt` voids a run's proofs and bounds."""
        done = self.cells.filter(status="done")
        doubts = proofs.doubts(
            done, self._final_points, self.problems, lambda key: self.folder.problem(self.problems[key])
        )
        unproven = pl.col("outcome").cast(pl.String).replace(proofs.UNPROVEN).cast(pl.Categorical)
        outcome = pl.when(pl.col("doubt").is_null()).then("outcome").otherwise(unproven)
        return done.with_columns(doubt=doubts).with_columns(outcome=outcome)

    def whole_runs(self) -> pl.DataFrame:
        """The stored runs that the study asks for, and then a tuning's trials, with every column."""
        planned = self._trials.drop("deterministic")
        runs = pl.concat([self.cells.select(planned.columns), planned]).with_row_index("cell")
        parts = self.stored.read(runs, [name for name in RUNS.names if name not in LABELS])
        return pl.concat(parts).sort("cell").drop("cell")

    @cached_property
    def instance_of(self) -> dict[str, int]:
        """A number per problem. Those that a sweep makes of one instance share it: they are no new evidence."""
        numbers: dict[tuple[str, str], int] = {}
        labels = self.cells.select("problem_id", "instance").unique("problem_id", keep="first", maintain_order=True)
        return {
            key: numbers.setdefault((label, self.problems[key]["name"]), len(numbers)) for key, label in labels.rows()
        }

    def traces(self, runs: pl.DataFrame, measures: Sequence[str]) -> pl.DataFrame:
        """The entries of these runs' traces, by cell. They are read anew, since they outnumber the runs by far."""
        return self._gathered(runs, "trace", lambda part: entries(part, "trace", ["seconds", *measures]))

    @cached_property
    def _final_points(self) -> pl.DataFrame:
        return self._gathered(self.cells, "front", lambda part: entries(part, "front", [*MEASURES, "proven"]))

    def _gathered(self, runs: pl.DataFrame, column: str, rows: Callable[[pl.DataFrame], pl.DataFrame]) -> pl.DataFrame:
        parts = self.stored.read(runs.select("cell", "run_id", "problem_id"), [column])
        return pl.concat(map(rows, parts)).sort("cell", maintain_order=True)

    @cached_property
    def points(self) -> pl.DataFrame:
        """The points of each run's front: at its end, or after `settings.seconds`."""
        if self.settings.seconds is None:
            doubted = pl.col("cell").is_in(self.done.drop_nulls("doubt")["cell"].implode())
            return self._final_points.with_columns(proven=pl.col("proven") & ~doubted)
        return self._gathered(self.cells, "trace", partial(self._points_at, self.settings.seconds))

    def _points_at(self, seconds: float, runs: pl.DataFrame) -> pl.DataFrame:
        early = entries(runs, "trace", ["seconds", *MEASURES]).filter(pl.col("seconds") <= seconds)
        early = early.drop("seconds").with_row_index("order")
        early = early.join(runs.select("cell", "problem_id"), on="cell", maintain_order="left")
        kept = [early.clear()]
        for objectives in {tuple(record["objectives"]) for record in self.problems.values()}:
            ids = [key for key, record in self.problems.items() if tuple(record["objectives"]) == objectives]
            points = early.filter(pl.col("problem_id").is_in(ids))
            # Each entry of a trace was an improvement, so only a later one can displace it.
            beaten = points.lazy().join(points.lazy().select("cell", "order", *objectives), on="cell", suffix="_later")
            beaten = beaten.filter(
                pl.col("order_later") > pl.col("order"), *(pl.col(f"{o}_later") <= pl.col(o) for o in objectives)
            )
            kept.append(points.join(beaten.select("order").collect(engine="streaming"), on="order", how="anti"))
        return pl.concat(kept).sort("order").drop("order", "problem_id").with_columns(proven=False)

    def bounds(self, problem_ids: list[str], names: Sequence[str]) -> pl.DataFrame:
        """Per run of these problems, its first line's `NAME_bound`. Doubted runs have none, nor do those read early."""
        stands = pl.col("doubt").is_null() & pl.lit(self.settings.seconds is None)
        runs = self.done.select("cell", "run_id", wanted=stands & pl.col("problem_id").is_in(problem_ids))
        first = pl.col("front").list.first().struct.field("bounds")
        bounds = {f"{name}_bound": first.struct.field(name) for name in names}
        return pl.concat(part.select("cell", **bounds) for part in self.stored.read(runs.filter("wanted"), ["front"]))

    def fact(self, name: str, kind: Any = pl.Float64) -> pl.Expr:
        """A column from each run's entry in problems.json, or from the arguments of its problem."""
        values = {key: record.get(name, record["arguments"].get(name)) for key, record in self.problems.items()}
        values = {key: None if kind != pl.String and isinstance(v, str) else v for key, v in values.items()}
        column = pl.Series(list(values.values()), dtype=kind, strict=False)
        return pl.col("problem_id").replace_strict(pl.Series(list(values)), column).alias(name)

    def published(self, name: str) -> pl.DataFrame | None:
        path = self.folder.path / "published" / f"{name}.csv"
        if name not in self.settings.published or not path.is_file():
            return None
        return pl.read_csv(path.read_bytes(), infer_schema_length=None)


def _settings(stored: dict[str, Any], overrides: Sequence[str]) -> AnalysisSettings:
    values = dict(stored)
    for override in overrides:
        key, equals, text = override.partition("=")
        if not equals:
            raise InputError(f'"{override}" is not an override. Write key=value, such as analysis.theta=0.5.')
        key, _, inner = key.lstrip("+").removeprefix("analysis.").removeprefix("budget.").partition(".")
        value = parse_value(text)
        values[key] = {**(values.get(key) or {}), inner: value} if inner and key == "reference_point" else value
    return build(AnalysisSettings, values, "analysis")
