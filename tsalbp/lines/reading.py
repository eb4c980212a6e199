"""Reading lines back: from our JSON, or from a table that someone may have edited."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from math import isclose
from pathlib import Path
from typing import Any

from tsalbp.instances.options import Reading
from tsalbp.instances.source import Source
from tsalbp.instances.tables.line_table import line_rows
from tsalbp.instances.tables.values import Names, quantity
from tsalbp.instances.text import parse_json
from tsalbp.model.checker import InvalidLine, check, per_task_of, placement_of
from tsalbp.model.errors import InputError, require, suggestion
from tsalbp.model.instance import Instance
from tsalbp.model.line import Line
from tsalbp.model.numbers import exact, plain, shown
from tsalbp.model.problem import Problem
from tsalbp.model.rules import RULES

FORMAT_VERSION = 1
_PER_TASK = [column.name for rule in RULES for column in rule.per_task]


def file_header(problem: Problem) -> dict[str, Any]:
    """What a JSON file of lines starts with."""
    return {"format_version": FORMAT_VERSION, "instance": problem.instance.name, "problem": problem.arguments()}


@dataclass
class Claimed:
    """One line as its file has it: a row of text per task."""

    rows: list[dict[str, str]] = field(default_factory=list)

    @property
    def labels(self) -> dict[str, str]:
        """By station, if the file has labels such as OP30 that were numbered in their order."""
        return {row["station"]: row["label"] for row in self.rows if "label" in row}

    def checked(self, problem: Problem) -> Line:
        """Raises InvalidLine with every rule that is broken."""
        tasks, known = problem.instance.tasks, Names(list(problem.instance.tasks))
        broken, rows = [], dict[str, dict[str, str]]()
        for row in (row for row in self.rows if row.get("task")):
            if (task := known.spelling(row["task"])) is None:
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


class LineFile:
    def __init__(self, path: Path, reading: Reading) -> None:
        self._path, self._reading = path, reading
        self._lines: dict[str, Claimed] = {}
        self.stated: dict[str, Any] = {}
        """The problem's limits, if the file states them."""
        with self.blamed():
            self.source = Source.companion(path, reading.encoding)
            if not self.source.is_workbook and self.source.text.lstrip().startswith("{"):
                self._lines, self.stated = _from_json(parse_json(self.source.text))

    def lines(self, instance: Instance, *, may_lack_tasks: bool = False) -> dict[str, Claimed]:
        """By their numbers. Where tasks may lack a station, a blank must not be one by mistake."""
        if self._lines:
            return self._lines
        lines: dict[str, Claimed] = defaultdict(Claimed)
        with self.blamed():
            for row in line_rows(self.source, self._reading, instance, _PER_TASK, may_lack_tasks):
                lines[row.get("line") or "1"].rows.append(row)
        if not may_lack_tasks:
            self._note_other_times([row for line in lines.values() for row in line.rows], instance)
        return lines

    def _note_other_times(self, rows: list[dict[str, str]], instance: Instance) -> None:
        """A table from `solve` lists the times, but not the allowance that went into them."""
        times = dict(zip(instance.tasks, instance.times))
        for row in (row for row in rows if row.get("time") and row["task"] in times):
            task, time = row["task"], plain(times[row["task"]])
            with suppress(ValueError):
                if not isclose(float(row["time"].replace(",", ".")), time, rel_tol=1e-6):
                    self.source.note(
                        f'it gives "{task}" a time of {row["time"]}, and the instance {shown(time)}. '
                        "The instance's times count. If it was solved with --allowance, give that again."
                    )
                    return

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Names the file in an error."""
        try:
            yield
        except InputError as error:
            joint = "," if re.match(r"(row|column) \d", str(error)) else ":"
            raise InputError(f"{self._path}{joint} {error}") from None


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
    allowance = exact(document.get("allowance") or 0, "the allowance")
    return claimed, limits | ({"allowance": f"{100 * allowance}%"} if allowance else {})
