"""Writing what `solve` found to a file."""

import csv
import io
import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from tsalbp.lines.reading import file_header
from tsalbp.lines.stations import balance, stations_of
from tsalbp.model.checker import layout_of, per_task_of
from tsalbp.model.errors import require
from tsalbp.model.numbers import plain
from tsalbp.model.result import Result
from tsalbp.model.rules.moves import changes
from tsalbp.render.text import inert, printable


def task_rows(result: Result) -> list[dict[str, Any]]:
    """A row per line and task, station by station. A station that only lends its space has a row without a task."""
    instance, rows = result.problem.instance, list[dict[str, Any]]()
    for number, line in enumerate(result.lines, 1):
        for k, station in enumerate(stations_of(result.problem, line), 1):
            rows += [{"line": number, "station": k}] * (not station.tasks)
            for task in station.tasks:
                row = {"line": number, "station": k, "task": instance.tasks[task], "time": plain(instance.times[task])}
                row |= {"area": plain(instance.areas[task])} if instance.areas else {}
                row |= {column.name: getattr(line, column.name)[task] for column in per_task_of(result.problem)}
                row |= {"today": result.problem.today[task] or "new"} if result.problem.from_line else {}
                rows.append(row)
    return rows


def _csv(result: Result) -> bytes:
    rows = task_rows(result)
    writer = csv.DictWriter(text := io.StringIO(), list(dict.fromkeys(key for row in rows for key in row)))
    writer.writeheader()
    writer.writerows(row | {"task": inert(row.get("task", ""))} for row in rows)
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _json(result: Result) -> bytes:
    return json.dumps(file_header(result.problem) | result.to_dict(), indent=1).encode()


def _xlsx(result: Result) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    problem, book, lines = result.problem, Workbook(), list(enumerate(result.lines, 1))
    sheets = {
        "Tasks": task_rows(result),
        "Stations": [
            {"line": n, "station": k, "time": station.time, "area": station.area, "workers": station.workers}
            | {"tasks": ", ".join(problem.instance.tasks[task] for task in station.tasks)}
            for n, line in lines
            for k, station in enumerate(stations_of(problem, line), 1)
        ],
        "Front": [
            {"line": n} | {k: v for k, v in vars(line).items() if isinstance(v, int | float)} | balance(problem, line)
            for n, line in lines
        ],
    }
    if problem.from_line:
        moves = [(n, move) for n, line in lines for move in changes(layout_of(problem, line))]
        sheets["Moves"] = [
            {"line": n, "task": problem.instance.tasks[task], "from": origin or "new", "to": station}
            for n, (task, origin, station) in moves
        ] or [dict.fromkeys(["line", "task", "from", "to"])]
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet, names = book.create_sheet(title), list(dict.fromkeys(key for row in rows for key in row))
        table: list[list[Any]] = [names, *([row.get(name) for name in names] for row in rows)]
        for number, values in enumerate(table, 1):
            for column, value in enumerate(values, 1):
                cell = sheet.cell(number, column, printable(value) if isinstance(value, str) else value)
                cell.data_type = "s" if isinstance(value, str) else cell.data_type  # or =1+1 would be a formula
        for cell in sheet[1]:
            cell.font = Font(bold=True)
            sheet.column_dimensions[cell.column_letter].width = 40 if cell.value in ("task", "tasks") else 13
        sheet.freeze_panes = "A2"
    book.save(file := io.BytesIO())
    return file.getvalue()


def _html(result: Result) -> bytes:
    from tsalbp.lines.page import line_page

    return line_page(result).encode()


_WRITERS: dict[str, Callable[[Result], bytes]] = {".html": _html, ".xlsx": _xlsx, ".csv": _csv, ".json": _json}


def refuse_unwritable(path: Path, inputs: Mapping[str, str | None]) -> None:
    """Before the search, so that none is wasted."""
    require(path.suffix.lower() in _WRITERS, f"--out must end in {' or '.join(_WRITERS)}, not {path.name}.")
    require(path.parent.is_dir(), f"--out: there is no folder {path.parent}.")
    refuse_overwriting(path, inputs)


def refuse_overwriting(path: Path, inputs: Mapping[str, str | None]) -> None:
    """`inputs` holds the names of the files that are read, by what they are."""
    for what, name in inputs.items():
        is_same = name is not None and path.exists() and Path(name).is_file() and path.samefile(name)
        require(not is_same, f"--out would overwrite the {what} {path}. Give another name.")


def write(result: Result, path: Path) -> None:
    path.write_bytes(_WRITERS[path.suffix.lower()](result))
