"""Joining results folders."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa

from tsalbp.model.errors import count, require
from tsalbp.store.folder import REFERENCES, Folder, parquet_bytes
from tsalbp.store.joined_study import joined
from tsalbp.store.parts import RunWriter, read_parts
from tsalbp.store.schema import PLAN, conformed, extended, swept_columns

_COPIED = ("instances/*.json", "solvers/*.py.txt", "solvers/*.json", "programs/*.json", "published/*.csv")


def merge(target: Path, sources: Sequence[Path], warn: Callable[[str], None]) -> int:
    """Add the sources to the target, which may be new, and count the runs added. The sources are only read."""
    others = [Folder.existing(path) for path in sources]
    require(target.resolve() not in map(Path.resolve, sources), f"{target} cannot be merged into itself.")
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
        return sum(_add_runs(writer, folder, warn) for folder in others)


def _joined_plan(folders: list[Folder], warn: Callable[[str], None]) -> pa.Table:
    """Where two folders ran one cell differently, say with other budgets, the earlier folder's run counts."""
    plans = [folder.plan() for folder in folders]
    schema = extended(PLAN, swept_columns(*(plan.schema for plan in plans)))
    cells: dict[tuple[Any, ...], dict[str, Any]] = {}
    for folder, plan in zip(folders, plans):
        clashes = 0
        for row in conformed(plan, schema).to_pylist():
            first = cells.setdefault(tuple(value for name, value in row.items() if name != "run_id"), row)
            first["run_id"] = first["run_id"] or row["run_id"]
            clashes += row["run_id"] not in (None, first["run_id"])
        if clashes:
            warn(
                f"{folder.path} made {count(clashes, 'run')} with other budgets, parameters or code than an earlier "
                "folder did under the same names. They are kept, but the tables use the earlier ones."
            )
    return pa.Table.from_pylist(list(cells.values()), schema)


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
    return manifests[0] | {"swept": swept, "study": joined(parts), "parts": parts}


def _join_references(merged: Folder, folders: list[Folder]) -> None:
    if copies := [copy for folder in folders if (copy := folder.read(REFERENCES))]:
        alike = [copy["problems"] for copy in copies[::-1] if copy["from"] == copies[0]["from"]]
        merged.write(REFERENCES, copies[0] | {"problems": {key: each[key] for each in alike for key in each}})


def _add_runs(writer: RunWriter, folder: Folder, warn: Callable[[str], None]) -> int:
    added = 0
    for _, table in read_parts(folder, lambda path: warn(f"{path} is damaged and was left out.")):
        ids, statuses = table["run_id"].to_pylist(), table["status"].to_pylist()
        held = [writer.index.get(run_id, (None,))[0] for run_id in ids]
        wanted = [old is None or (old, new) == ("failed", "done") for old, new in zip(held, statuses)]
        if any(wanted):
            writer.remove({run_id for run_id, is_wanted in zip(ids, wanted) if is_wanted})
            writer.append(conformed(table.filter(pa.array(wanted)), writer.schema))
            added += sum(wanted)
    return added
