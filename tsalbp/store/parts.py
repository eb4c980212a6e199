"""The Parquet parts under runs/.

At every moment each run is in exactly one whole part. New rows are compacted into the open part by replacing that
one file, until it is full and the next is begun, so there is never a step that must change two files at once.
"""

import ctypes
import os
import shutil
import sys
import uuid
from collections.abc import Callable, Collection, Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from tsalbp.store.folder import Folder, parquet_bytes, read_parquet, write_atomically
from tsalbp.store.schema import RUNS, conformed, extended, swept_columns

# A full part: rewriting more would be slow, and losing more to a bad disk would hurt.
MAX_ROWS = 2000
MAX_BYTES = 4 * 2**20
MAX_SECONDS = 4 * 3600


def read_parts(folder: Folder, on_damage: Callable[[Path], None]) -> Iterator[tuple[Path, pa.Table]]:
    runs = folder.path / "runs"
    for path in sorted((runs if runs.exists() else folder.path / "runs.new").glob("*.parquet")):
        try:
            table = read_parquet(path)
        except FileNotFoundError:  # a campaign has just set it aside
            continue
        except ValueError:
            table = None
        if table is not None and all(field in list(table.schema) for field in RUNS):
            yield path, table
        else:
            on_damage(path)


def _exchange(one: Path, other: Path) -> bool:
    """Swap two folders in one step, where the system can: Linux does, though not over NFS."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    here, exchange = -100, 2  # AT_FDCWD, RENAME_EXCHANGE
    return rename is not None and rename(here, os.fsencode(one), here, os.fsencode(other), exchange) == 0


class RunWriter:
    """Adds and removes rows. Use it within `Folder.writing`."""

    def __init__(self, folder: Folder, plan: pa.Table, warn: Callable[[str], None]) -> None:
        self._folder, self._runs, self._warn = folder, folder.path / "runs", warn
        self._finish_swap()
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
        self._open: tuple[Path, pa.Table] | None = None
        if any(schema != self.schema for schema in schemas):
            self._change_schema(plan)
        if not self._ids:
            self.append(self.schema.empty_table())

    def _index(self, path: Path, table: pa.Table) -> None:
        ids, statuses, iterations = (table[name].to_pylist() for name in ("run_id", "status", "iterations"))
        self._ids.setdefault(path, []).extend(ids)
        self.index.update(zip(ids, zip(statuses, iterations)))

    def _set_aside(self, path: Path) -> None:
        target = self._folder.path / "damaged" / f"{path.stem}-{uuid.uuid4().hex[:6]}.parquet"
        target.parent.mkdir(exist_ok=True)
        path.replace(target)
        self._warn(f"{path} is damaged. It was moved to {target}, and its runs will be redone.")

    def append(self, rows: pa.Table) -> None:
        path, held = self._open or (self._runs / f"part-{uuid.uuid4().hex[:12]}.parquet", rows.slice(0, 0))
        table = pa.concat_tables([held, rows]).combine_chunks()
        write_atomically(path, parquet_bytes(table))
        self._index(path, rows)
        seconds = pc.sum(table["seconds"]).as_py() or 0
        full = len(table) >= MAX_ROWS or table.nbytes >= MAX_BYTES or seconds >= MAX_SECONDS
        self._open = None if full else (path, table)

    def remove(self, run_ids: Collection[str]) -> None:
        """Make way for runs that are about to be redone."""
        unwanted = self.index.keys() & run_ids
        for path, ids in self._ids.items():
            if unwanted and not unwanted.isdisjoint(ids):
                table = read_parquet(path).filter(pa.array([run_id not in unwanted for run_id in ids]))
                write_atomically(path, parquet_bytes(table))
                self._ids[path] = table["run_id"].to_pylist()
                self._open = None if self._open and self._open[0] == path else self._open
        for run_id in unwanted:
            del self.index[run_id]

    def _change_schema(self, plan: pa.Table) -> None:
        """A sweep has added a column. All parts must gain it together, so a second folder takes the first's place."""
        fresh = self._folder.path / "runs.new"
        for path in self._ids:
            table = conformed(read_parquet(path), self.schema)
            cells = pc.index_in(table["run_id"], plan["run_id"].combine_chunks())
            for name in swept_columns(plan.schema):
                planned = plan[name].take(cells).cast(table[name].type)
                table = table.set_column(self.schema.get_field_index(name), name, pc.coalesce(planned, table[name]))
            write_atomically(fresh / path.name, parquet_bytes(table))
        if not _exchange(fresh, self._runs):
            self._runs.rename(self._folder.path / "runs.old")
        self._finish_swap()

    def _finish_swap(self) -> None:
        fresh = self._folder.path / "runs.new"
        if fresh.exists() and not self._runs.exists():
            fresh.rename(self._runs)
        for leftover in (fresh, self._folder.path / "runs.old"):
            shutil.rmtree(leftover, ignore_errors=True)
        for partial in self._runs.glob("*.partial"):
            partial.unlink()
