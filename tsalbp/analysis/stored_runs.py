"""The runs that a folder held when it was opened. In a large one, what is bulky stays on disk until asked for."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import polars as pl
import pyarrow as pa

from tsalbp.model.errors import InputError
from tsalbp.store.folder import Folder, read_parquet
from tsalbp.store.parts import PENDING, read_parts
from tsalbp.store.schema import PLAN, RUNS, conformed

LABELS = [name for name in PLAN.names if name in RUNS.names]
"""What both the plan and the stored row say of a run."""
HELD_BYTES = 128 * 2**20  # so much stays in memory, so that the results of an ordinary folder outlive it
_REPEATED = ["status", "outcome", "error", "solver", "host", "cpu", "versions"]
_SMALL = ["seconds", "iterations", "imported", "checked", "budget"]


class StoredRuns:
    """Reads further columns of the runs that `open_runs` found, whatever a campaign has added since."""

    def __init__(self, folder: Folder, parts: list[Path | pa.Table], places: pl.DataFrame) -> None:
        self._folder, self._parts, self._places = folder, parts, places

    def read(self, runs: pl.DataFrame, columns: list[str]) -> Iterator[pl.DataFrame]:
        """The stored ones of `runs` with these columns added, a part at a time. There is one frame at least.

        A failed run is left out if a campaign has since removed it to try it again.
        """
        yield runs.clear().hstack(_frame(RUNS.empty_table(), columns))
        for part, rows, done in self._by_part(runs).iter_rows():
            stored = self._part(part, ["run_id", *columns]).filter(pl.col("run_id").is_first_distinct())
            if not runs["run_id"][done].is_in(stored["run_id"].implode()).all():
                raise self._changed()
            yield runs[rows].join(stored, on="run_id", maintain_order="left")

    def _by_part(self, runs: pl.DataFrame) -> pl.DataFrame:
        places = runs.select("run_id").with_row_index().join(self._places, on="run_id", maintain_order="left")
        return places.group_by("part").agg("index", done=pl.col("index").filter("done")).sort("part")

    def _part(self, number: int, columns: list[str]) -> pl.DataFrame:
        part = self._parts[number]
        try:
            return _frame(read_parquet(part, columns) if isinstance(part, Path) else part, columns)
        except (ValueError, FileNotFoundError):
            raise self._changed() from None

    def _changed(self) -> InputError:
        return InputError(f"{self._folder.path} has lost or replaced runs since it was opened. Open it again.")


def open_runs(folder: Folder, on_damage: Callable[[Path], None]) -> tuple[pl.DataFrame, pl.DataFrame, StoredRuns]:
    """Each run's small columns, the labels of the imported runs, and the way to the rest.

    Texts that repeat are categories. Of a run that is stored twice, the first copy counts.
    """
    parts: list[Path | pa.Table] = []
    held = 0
    summaries, labels = [_summary(RUNS.empty_table(), 0)], [_imported(RUNS.empty_table(), 0)]
    for number, (path, table) in enumerate(read_parts(folder, on_damage)):
        held += table.nbytes
        # A campaign may move the pending rows at any moment, so those are always kept.
        parts.append(table if held <= HELD_BYTES or path.name == PENDING else path.absolute())
        summaries.append(_summary(table, number))
        labels.append(_imported(table, number))
    summary = pl.concat(summaries).filter(pl.col("run_id").is_first_distinct())
    places = summary.select("run_id", "part", done=pl.col("status") == "done")
    imported = pl.concat(labels).join(places, on=["run_id", "part"], how="semi", maintain_order="left")
    return summary.drop("part"), imported.drop("part"), StoredRuns(folder, parts, places)


def entries(runs: pl.DataFrame, column: str, fields: Sequence[str]) -> pl.DataFrame:
    """A row per entry of each run's front or trace, with the run's `cell`."""
    slim = pl.col(column).list.eval(pl.struct(pl.element().struct.field(name) for name in fields))
    return runs.select("cell", slim).filter(pl.col(column).list.len() > 0).explode(column).unnest(column)


def _frame(table: pa.Table, columns: list[str]) -> pl.DataFrame:
    return pl.DataFrame(conformed(table, pa.schema(map(RUNS.field, columns))))


def _summary(table: pa.Table, part: int) -> pl.DataFrame:
    frame = _frame(table, ["run_id", *_REPEATED, *_SMALL])
    return frame.with_columns(pl.col(_REPEATED).cast(pl.Categorical), part=pl.lit(part, pl.UInt32))


def _imported(table: pa.Table, part: int) -> pl.DataFrame:
    frame = _frame(table, [*LABELS, "imported"]).filter(pl.col("run_id").is_first_distinct() & pl.col("imported"))
    # An empty selection would still hold on to the texts of the whole part.
    return (frame if len(frame) else frame.clear()).select(*LABELS, part=pl.lit(part, pl.UInt32))
