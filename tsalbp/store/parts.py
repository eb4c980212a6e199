"""The Parquet parts under runs/.

At every moment each run is in exactly one whole file, and no step must change two files at once. New rows gather in
pending.parquet, which is replaced as it grows and then moved into runs/. It cannot grow there: polars opens a file
more than once as it reads it, and fails if it has changed in between.
"""

import ctypes
import os
import shutil
import sys
import time
import uuid
from collections.abc import Callable, Collection, Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from tsalbp.files import replace, write_atomically
from tsalbp.model.errors import count
from tsalbp.store.folder import Folder, parquet_bytes, read_parquet
from tsalbp.store.schema import RUNS, conformed, extended, holds_runs, swept_columns

# A full part: rewriting more would be slow, and losing more to a bad disk would hurt.
MAX_ROWS = 2000
MAX_BYTES = 4 * 2**20
# Rows wait for this share of the time that the campaign has run, so that days of work make hundreds of parts.
WAIT_SHARE = 1 / 40
MAX_WAIT_SECONDS = 1800
PENDING = "pending.parquet"


def read_parts(folder: Folder, on_damage: Callable[[Path], None]) -> Iterator[tuple[Path, pa.Table]]:
    runs = folder.path / "runs"
    parts = sorted((runs if runs.exists() else folder.path / "runs.new").glob("*.parquet"))
    for path in (*parts, folder.path / PENDING):
        try:
            table = read_parquet(path)
        except FileNotFoundError:  # nothing is pending, or a campaign has just moved it
            continue
        except ValueError:
            table = None
        if table is not None and holds_runs(table.schema):
            yield path, table
        else:
            on_damage(path)


def unmerged(folder: Folder) -> str | None:
    """A sentence, if Slurm's jobs have finished runs that the folder itself does not hold yet."""

    def finished(each: Folder) -> set[str]:
        tables = (table for _, table in read_parts(each, lambda path: None))
        return {key for table in tables for key in table.filter(pc.field("status") == "done")["run_id"].to_pylist()}

    waiting = set[str]().union(*map(finished, folder.shards()))
    if not (runs := len(waiting and waiting - finished(folder))):
        return None
    return (
        f"Slurm's jobs have finished {count(runs, 'run')} that {folder.path} does not hold yet. "
        "Wait for the last job, or give the command that submitted them again."
    )


def _exchange(one: Path, other: Path) -> bool:
    """Swap two folders in one step, where the system can: Linux does, though not over NFS."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    here, exchange = -100, 2  # AT_FDCWD, RENAME_EXCHANGE
    return rename is not None and rename(here, os.fsencode(one), here, os.fsencode(other), exchange) == 0


class RunWriter:
    """Adds and removes rows. Use it within `Folder.writing`."""

    def __init__(self, folder: Folder, plan: pa.Table, warn: Callable[[str], None]) -> None:
        self._folder, self._runs, self._warn = folder, folder.path / "runs", warn
        self._pending = folder.path / PENDING
        self._began = self._published = time.monotonic()
        folder.mark_upgraded()
        self._finish_swap()
        if self._pending.exists():
            self._move_pending()
        self.index: dict[str, tuple[str, int | None]] = {}
        """Status and iterations of each stored run."""
        self._ids: dict[Path, list[str]] = {}
        schemas = []
        for path, table in read_parts(folder, self._set_aside):
            fresh = [run_id not in self.index for run_id in table["run_id"].to_pylist()]
            if not all(fresh):  # someone has copied a part in
                table = table.filter(pa.array(fresh))
                write_atomically(path, parquet_bytes(table))
            self._index(path, table)
            schemas.append(table.schema)
        self.schema = extended(RUNS, swept_columns(*schemas, plan.schema))
        self._held = self.schema.empty_table()
        if any(schema != self.schema for schema in schemas):
            self._change_schema(plan)
        if not self._ids:
            # With no rows, so that a reader's glob finds a file from the start.
            write_atomically(self._runs / "schema.parquet", parquet_bytes(self._held))
            self._ids[self._runs / "schema.parquet"] = []

    def _index(self, path: Path, table: pa.Table) -> None:
        ids, statuses, iterations = (table[name].to_pylist() for name in ("run_id", "status", "iterations"))
        self._ids.setdefault(path, []).extend(ids)
        self.index.update(zip(ids, zip(map(sys.intern, statuses), iterations)))

    def _set_aside(self, path: Path) -> None:
        target = self._folder.path / "damaged" / f"{path.stem}-{uuid.uuid4().hex[:6]}.parquet"
        target.parent.mkdir(exist_ok=True)
        replace(path, target)
        self._warn(f"{path} is damaged. It was moved to {target}, and its runs will be redone.")

    def append(self, rows: pa.Table) -> None:
        self.hold(rows)
        self.publish()

    def hold(self, rows: pa.Table) -> None:
        """Save rows for good, but let them wait for others to share a part with. Call it often, even with none."""
        self._folder.refuse_if_lost()
        now = time.monotonic()
        if len(rows):
            table = pa.concat_tables([self._held, rows]).combine_chunks()
            write_atomically(self._pending, parquet_bytes(table))
            self._index(self._pending, rows)
            self._held = table
        due = now > self._published + min(MAX_WAIT_SECONDS, WAIT_SHARE * (now - self._began))
        if due or len(self._held) >= MAX_ROWS or self._held.nbytes >= MAX_BYTES:
            self.publish()

    def publish(self) -> None:
        if len(self._held):
            self._ids[self._move_pending()] = self._ids.pop(self._pending)
            self._held, self._published = self.schema.empty_table(), time.monotonic()

    def _move_pending(self) -> Path:
        self._runs.mkdir(exist_ok=True)
        return replace(self._pending, self._runs / f"part-{uuid.uuid4().hex[:12]}.parquet")

    def remove(self, run_ids: Collection[str]) -> None:
        """Make way for runs that are about to be redone."""
        unwanted = self.index.keys() & run_ids
        if not unwanted:
            return
        self.publish()
        for path, ids in self._ids.items():
            if not unwanted.isdisjoint(ids):
                table = read_parquet(path).filter(pa.array([run_id not in unwanted for run_id in ids]))
                write_atomically(path, parquet_bytes(table))
                self._ids[path] = table["run_id"].to_pylist()
        for run_id in unwanted:
            del self.index[run_id]

    def _change_schema(self, plan: pa.Table) -> None:
        """For a new swept column or measure. All parts gain it together, as a second folder takes the first's place."""
        fresh = self._folder.path / "runs.new"
        for path in self._ids:
            table = conformed(read_parquet(path), self.schema)
            cells = pc.index_in(table["run_id"], plan["run_id"].combine_chunks())
            for name in swept_columns(plan.schema):
                planned = plan[name].take(cells).cast(table[name].type)
                table = table.set_column(self.schema.get_field_index(name), name, pc.coalesce(planned, table[name]))
            write_atomically(fresh / path.name, parquet_bytes(table))
        if not _exchange(fresh, self._runs):
            replace(self._runs, self._folder.path / "runs.old")
        self._finish_swap()

    def _finish_swap(self) -> None:
        fresh = self._folder.path / "runs.new"
        if fresh.exists() and not self._runs.exists():
            replace(fresh, self._runs)
        for leftover in (fresh, self._folder.path / "runs.old"):
            shutil.rmtree(leftover, ignore_errors=True)
        for partial in (*self._runs.glob("*.partial"), *self._folder.path.glob(f"{PENDING}.partial")):
            partial.unlink()
