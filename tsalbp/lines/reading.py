"""Reading lines back: from our JSON, or from a table that someone may have edited."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tsalbp.instances.source import Source
from tsalbp.instances.tables.grid import FromLeft, Row, Sheet
from tsalbp.instances.tables.sheets import unused_sheets_note, views_of, visible_first
from tsalbp.instances.tables.values import key_of, quantity, require_sound
from tsalbp.instances.text import parse_json
from tsalbp.model.checker import InvalidLine, check, per_task_of, placement_of
from tsalbp.model.errors import InputError, require, suggestion
from tsalbp.model.line import Line
from tsalbp.model.numbers import exact, plain
from tsalbp.model.problem import Problem
from tsalbp.model.rules import RULES

FORMAT_VERSION = 1
_PER_TASK = [column.name for rule in RULES for column in rule.per_task]
_COLUMNS = ("line", "task", "station", *_PER_TASK)
_HEADER_SEARCH = 30


@dataclass
class Claimed:
    """One line as its file has it: a row of text per task."""

    rows: list[dict[str, str]] = field(default_factory=list)

    def checked(self, problem: Problem) -> Line:
        """Raises InvalidLine with every rule that is broken."""
        tasks = problem.instance.tasks
        known = {key_of(task): task for task in tasks} | {task: task for task in tasks}
        broken, rows = [], dict[str, dict[str, str]]()
        for row in (row for row in self.rows if row.get("task")):
            if (task := known.get(row["task"], known.get(key_of(row["task"])))) is None:
                broken.append(f'"{row["task"]}" is not a task. {suggestion(row["task"], tasks)}'.rstrip("."))
            elif rows.setdefault(task, row) is not row:
                broken.append(f'task "{task}" is placed twice')
        keys = ("station", *(column.name for column in per_task_of(problem)))
        broken += [f'task "{t}" has no {key}' for t in tasks for key in keys if not rows.get(t, {}).get(key)]
        if broken:
            raise InvalidLine(broken)

        times = {column.name for column in per_task_of(problem) if column.is_time}

        def number(row: dict[str, str], key: str) -> float:
            value = quantity(row[key], f"the {key} of {row.get('task') or 'a row'}", ".")[0]
            require(key in times or value.denominator == 1, f"{key} {row[key]} is not a whole number.")
            return plain(value)

        columns = {key: [number(rows[task], key) for task in tasks] for key in keys}
        stations = max(number(row, "station") for row in self.rows if row.get("station"))
        return check(problem, placement_of(problem, columns | {"assignment": columns["station"], "stations": stations}))


def read_lines(path: Path, encoding: str | None = None) -> tuple[dict[str, Claimed], dict[str, Any]]:
    """The lines by their numbers, and the problem's limits if the file states them."""
    try:
        source = Source.companion(path, encoding)
        if not source.is_workbook and source.text.lstrip().startswith("{"):
            return _from_json(parse_json(source.text))
        return _from_tables(source), {}
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _from_json(document: dict[str, Any]) -> tuple[dict[str, Claimed], dict[str, Any]]:
    require(exact(document.get("format_version", 1), "format_version") <= FORMAT_VERSION, "it needs a newer tsalbp.")
    lines, limits = document.get("lines", [document]), document.get("problem", {})
    claimed = {}
    require(isinstance(lines, list) and bool(lines) and isinstance(limits, dict), 'it holds no "lines".')
    for number, line in enumerate(lines, 1):
        require(
            isinstance(line, dict) and isinstance(line.get("assignment"), dict), f"line {number} has no assignment."
        )
        timed = {key: line[key] for key in _PER_TASK if isinstance(line.get(key), dict)}
        rows = [
            {"task": task, "station": str(station)} | {key: str(values.get(task, "")) for key, values in timed.items()}
            for task, station in line["assignment"].items()
        ]
        claimed[str(number)] = Claimed(
            [*rows, {"station": str(line.get("stations", "") if "borrowed" in line else "")}]
        )
    return claimed, limits | {"allowance": document.get("allowance")}


def _from_tables(source: Source) -> dict[str, Claimed]:
    for sheets in views_of(source):
        tables = [(sheet, place) for sheet in visible_first(sheets) if (place := _header_place(sheet)) is not None]
        if tables:
            sheet, place = tables[0]
            if others := [other for other, _ in tables[1:]]:
                source.note(f'read the line on the sheet "{sheet.title}", and {unused_sheets_note(others)}')
            if sheet.hidden or any(row.number in sheet.hidden_rows for row in sheet.rows[place:]):
                source.note("read its hidden rows too.")
            return _from_rows(sheet.rows[place], sheet.rows[place + 1 :])
    raise InputError('it needs the columns "task" and "station".')


def _header_place(sheet: Sheet) -> int | None:
    headers = ({cell.lower() for cell in row.cells} for row in sheet.rows[:_HEADER_SEARCH])
    return next((place for place, names in enumerate(headers) if {"task", "station"} <= names), None)


def _from_rows(header: Row, rows: list[Row]) -> dict[str, Claimed]:
    require(bool(rows), "it has no rows below its header.")
    columns: dict[str, int] = {}
    for column, cell in enumerate(header.cells):
        if (name := cell.lower()) in _COLUMNS and not isinstance(cell, FromLeft):
            require(columns.setdefault(name, column) == column, f'it has two columns "{name}". Rename one.')
    lines: dict[str, Claimed] = defaultdict(Claimed)
    for row in rows:
        cells = {name: row.cell(column) for name, column in columns.items()}
        for name, cell in cells.items():
            require_sound(cell, f"row {row.number}: the {name}")
        lines[cells.get("line") or "1"].rows.append(cells)
    return lines
