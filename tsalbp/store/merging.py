"""Joining results folders."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import polars as pl
import pyarrow as pa

from tsalbp.model.errors import count, require
from tsalbp.store.folder import REFERENCES, Folder, parquet_bytes
from tsalbp.store.joined_study import joined
from tsalbp.store.parts import MAX_BYTES, MAX_ROWS, RunWriter, read_parts, unmerged
from tsalbp.store.schema import PLAN, conformed, extended, swept_columns

_COPIED = ("instances/*.json", "solvers/*.py.txt", "solvers/*.json", "programs/*.json", "published/*.csv")


def merge(target: Path, sources: Sequence[Path], warn: Callable[[str], None]) -> int:
    """Add the sources to the target, which may be new, and count the runs added. The sources are only read."""
    others = [Folder.existing(path) for path in sources]
    require(target.resolve() not in map(Path.resolve, sources), f"{target} cannot be merged into itself.")
    for sentence in filter(None, map(unmerged, others)):
        warn(sentence)
    merged = Folder(target)
    with merged.writing():
        folders = [merged, *others] if merged.manifest() else others
        plan = _joined_plan(folders, warn)
        for folder in others:
            for path in (path for pattern in _COPIED for path in folder.path.glob(pattern) if not path.is_symlink()):
                if not (target / (name := path.relative_to(folder.path))).exists():
                    merged.write_bytes(str(name), path.read_bytes())
        merged.write("problems.json", _joined_problems(folders))
        counts = (folder.read("matched.json") for folder in folders[::-1])
        merged.write("matched.json", {key: value for each in counts for key, value in each.items()})
        _join_references(merged, folders)
        merged.write_bytes("plan.parquet", parquet_bytes(plan))
        merged.write("study.json", _joined_manifest([folder.manifest() for folder in folders]))
        writer = RunWriter(merged, plan, warn)
        return sum(add_runs(writer, folder, warn) for folder in others)


def _joined_plan(folders: list[Folder], warn: Callable[[str], None]) -> pa.Table:
    """Where two folders ran one cell differently, say with other budgets, the earlier folder's run counts."""
    schema = extended(PLAN, swept_columns(*(folder.plan().schema for folder in folders)))
    labels, cells = schema.names[1:], pl.DataFrame(schema.empty_table())
    for folder in folders:
        own = pl.DataFrame(conformed(folder.plan(), schema))
        cells = pl.concat([cells, own]).group_by(labels, maintain_order=True).agg(pl.col("run_id").drop_nulls().first())
        cells = cells.select(schema.names)
        paired = own.join(cells, on=labels, nulls_equal=True, suffix="_first")
        if clashes := int((paired["run_id"] != paired["run_id_first"]).sum()):
            warn(
                f"{folder.path} has {count(clashes, 'run')} with other budgets, parameters or code than an earlier "
                "folder planned under the same names. They are kept, but the tables use the earlier ones, "
                "or show those as missing."
            )
    return conformed(cells.to_arrow(), schema)


def _joined_problems(folders: list[Folder]) -> dict[str, Any]:
    """The earlier folder's record stands, with what only a later one knows, such as how to load a withheld instance."""
    records: dict[str, Any] = {}
    for folder in folders[::-1]:
        for key, record in folder.read("problems.json").items():
            records[key] = records.get(key, {}) | record
    return records


def _joined_manifest(manifests: list[dict[str, Any]]) -> dict[str, Any]:
    """It keeps the study of each part too, since not all that they say can be said in one."""
    studies = (study for manifest in manifests for study in manifest.get("parts", [manifest["study"]]))
    parts = list({repr(study): study for study in studies}.values())
    swept = {column: kind for manifest in manifests for column, kind in manifest.get("swept", {}).items()}
    first = {key: value for key, value in manifests[0].items() if key != "shard"}
    tuning = next(({"tuning": each["tuning"]} for each in manifests if "tuning" in each), {})  # its trials stay trials
    return first | tuning | {"swept": swept, "study": joined(parts), "parts": parts}


def _join_references(merged: Folder, folders: list[Folder]) -> None:
    if copies := [copy for folder in folders if (copy := folder.read(REFERENCES))]:
        alike = [copy["problems"] for copy in copies[::-1] if copy["from"] == copies[0]["from"]]
        merged.write(REFERENCES, copies[0] | {"problems": {key: each[key] for each in alike for key in each}})


def add_runs(writer: RunWriter, folder: Folder, warn: Callable[[str], None]) -> int:
    """Those that the writer lacks, or has only as failures. Small parts are joined on the way."""
    taken: set[str] = set()
    tables: list[pa.Table] = []
    for _, table in read_parts(folder, lambda path: warn(f"{path} is damaged and was left out.")):
        ids, statuses = table["run_id"].to_pylist(), table["status"].to_pylist()
        held = ["done" if run_id in taken else writer.index.get(run_id, (None,))[0] for run_id in ids]
        wanted = [old is None or (old, new) == ("failed", "done") for old, new in zip(held, statuses)]
        if any(wanted):
            tables.append(conformed(table.filter(pa.array(wanted)), writer.schema))
            taken.update(tables[-1]["run_id"].to_pylist())
        if sum(map(len, tables)) >= MAX_ROWS or sum(table.nbytes for table in tables) >= MAX_BYTES:
            _put(writer, tables)
    _put(writer, tables)
    return len(taken)


def _put(writer: RunWriter, tables: list[pa.Table]) -> None:
    if tables:
        rows = pa.concat_tables(tables)
        writer.remove(rows["run_id"].to_pylist())
        writer.append(rows)
        tables.clear()
