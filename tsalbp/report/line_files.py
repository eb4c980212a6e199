"""Writing what `solve` found to a file."""

import csv
import io
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tsalbp.model.numbers import plain
from tsalbp.model.result import Result
from tsalbp.model.settings import require
from tsalbp.report.stations import stations_of
from tsalbp.report.text import inert

FORMAT_VERSION = 1


def task_rows(result: Result) -> list[dict[str, Any]]:
    """A row per line and task, station by station. A station that only lends its space has a row without a task."""
    instance, rows = result.problem.instance, list[dict[str, Any]]()
    for number, line in enumerate(result.lines, 1):
        for k, station in enumerate(stations_of(result.problem, line), 1):
            rows += [{"line": number, "station": k}] * (not station.tasks)
            for task in station.tasks:
                row = {"line": number, "station": k, "task": instance.tasks[task], "time": plain(instance.times[task])}
                row |= {"area": plain(instance.areas[task])} if instance.areas else {}
                row |= {"worker": line.worker[task], "start": line.start[task]} if line.worker and line.start else {}
                rows.append(row)
    return rows


def _csv(result: Result) -> bytes:
    rows = task_rows(result)
    writer = csv.DictWriter(text := io.StringIO(), list(dict.fromkeys(key for row in rows for key in row)))
    writer.writeheader()
    writer.writerows(row | {"task": inert(row.get("task", ""))} for row in rows)
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _json(result: Result) -> bytes:
    about = {"format_version": FORMAT_VERSION, "instance": result.problem.instance.name}
    return json.dumps(about | {"problem": result.problem.arguments()} | result.to_dict(), indent=1).encode()


_WRITERS: dict[str, Callable[[Result], bytes]] = {".json": _json, ".csv": _csv}


def refuse_unwritable(path: Path, source: str) -> None:
    """Before the search, so that none is wasted."""
    require(path.suffix.lower() in _WRITERS, f"--out must end in {' or '.join(_WRITERS)}, not {path.name}.")
    require(path.parent.is_dir(), f"--out: there is no folder {path.parent}.")
    inputs = [Path(name) for name in (source, source.rpartition("@")[0]) if Path(name).is_file()]
    require(not (path.exists() and any(map(path.samefile, inputs))), f"--out would overwrite the instance {path}.")


def write(result: Result, path: Path) -> None:
    path.write_bytes(_WRITERS[path.suffix.lower()](result))
