"""A line in a table: one that `solve` wrote, any list of tasks and stations, or a task table with today's stations."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from tsalbp.instances.options import Reading
from tsalbp.instances.source import Source
from tsalbp.instances.tables.assignment import Assignment
from tsalbp.instances.tables.blocks import Table
from tsalbp.instances.tables.candidates import Candidate
from tsalbp.instances.tables.grid import FromAbove, FromLeft, Row, Sheet, quoted
from tsalbp.instances.tables.headers import role_of
from tsalbp.instances.tables.labels import Label, Numbering
from tsalbp.instances.tables.placing import PlacingColumns, column_named
from tsalbp.instances.tables.placing_headers import EITHER, STATION, placing_role_of
from tsalbp.instances.tables.restrictions import Restrictions
from tsalbp.instances.tables.sheets import unused_sheets_note, views_of, visible_first
from tsalbp.instances.tables.summaries import is_remark, states_total, station_heading
from tsalbp.instances.tables.values import Names, require_sound
from tsalbp.model.errors import InputError, InputWarning, require
from tsalbp.model.instance import Instance
from tsalbp.model.rules.allowed import Allowed

_HEADER_SEARCH = 30
_OURS = ["line", "station", "task"]


@dataclass
class _Found:
    table: Table
    tasks: list[Row]
    names: list[str]
    placing: PlacingColumns
    candidate: Candidate | None = None
    """If the reader of task tables found it."""
    notes: list[str] = field(default_factory=list)

    @property
    def is_ours(self) -> bool:
        return self.table.given_headers[: len(_OURS)] == _OURS

    @property
    def has_stations(self) -> bool:
        return bool(self.placing.stations_today or self.placing.doubtful or any(map(station_heading, self.others)))

    @property
    def others(self) -> list[Row]:
        numbers = {row.number for row in self.tasks}
        return [row for row in self.table.rows if row.number not in numbers]

    def matches(self, known: Names) -> int:
        return len({known.place(name) for name in self.names} - {None})


def line_rows(
    source: Source, reading: Reading, instance: Instance, extras: Sequence[str], may_lack_tasks: bool
) -> list[dict[str, str]]:
    """Per task its `task`, `station` from 1 and `place`, with its `line` and `extras` where the table has them.

    A station without tasks has a row too. Where stations were numbered anew, a row keeps its `label`.
    """
    found = _find(source, reading, instance)
    table, station = found.table, _station_column(found, may_lack_tasks)
    columns = _columns_called(table, [*extras, *(() if found.candidate else ("line",)), *["time"] * found.is_ours])
    assignment = Assignment(table, found.tasks, station)
    if not found.candidate and station is not None:
        assignment.headings |= {row.number: row.cell(station) for row in found.others if not station_heading(row)}
    if found.is_ours:  # a blank is no more than a blank there
        assignment.cells, assignment.notes = {row.number: row.cell(1) for row in found.tasks}, []
    elif assignment.doubt and may_lack_tasks:
        raise assignment.doubt
    labels = assignment.labels()
    numbering = _numbering(found, list(labels.values()), reading, instance)
    names = dict(zip((row.number for row in found.tasks), found.names))
    rows = []
    for row in sorted([*found.tasks, *(row for row in found.others if row.number in labels)]):
        label, place = labels.get(row.number), f"{table.noun} {row.number}"
        cells = {name: row.cell(column) for name, column in columns.items()} | {"task": names.get(row.number, "")}
        for name, cell in cells.items():
            require_sound(cell, f"{place}: the {name}")
        number = "" if label is None else numbering.number(label) if numbering else label.value
        renumbered = {"label": label.text} if label and numbering and numbering.is_coded else {}
        rows.append(cells | {"station": str(number), "place": place} | renumbered)
    for note in (*found.notes, *assignment.notes, *(numbering.notes if numbering else ())):
        source.note(note)
    return rows


def _find(source: Source, reading: Reading, instance: Instance) -> _Found:
    """The reader of task tables knows totals and odd layouts, but it needs times and each task only once."""
    known = Names(list(instance.tasks))
    plain = _plain_table(source, reading, known)
    if plain and plain.is_ours:
        return plain
    timed = _task_table(source, reading, instance)
    choices = [found for found in (timed, plain) if found and found.has_stations]
    if not choices:
        header = reading.columns.get(STATION)
        require(header != "none", "--column station=none leaves it no stations. Drop that option.")
        require(header is None, f'it has no column "{header}" beside one of tasks. Check --column station=HEADER.')
        raise InputError(
            'it needs the columns "task" and "station", filled in. For another header, say --column station=HEADER.'
        )
    best = max(choices, key=lambda found: found.matches(known))
    require(bool(best.tasks), "it has no rows below its header.")
    return best


def _task_table(source: Source, reading: Reading, instance: Instance) -> _Found | None:
    from tsalbp.instances.tables.reader import task_table  # a file that we wrote is read faster without it

    # The options were given for the instance, which may be another file.
    station = {role: header for role, header in reading.columns.items() if role == STATION}
    bare = Reading(columns=station, decimal=reading.decimal)
    for options in [reading] + [bare] * (replace(reading, allowance=None, encoding=None) != bare):
        with suppress(InputError), warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)
            tasks = task_table(source, options)
            assert tasks.columns is not None
            # Rows without names are known by their order, which holds only if none has come or gone.
            if tasks.columns.task is not None or tuple(tasks.names.names) == instance.tasks:
                found = _Found(tasks.table, tasks.columns.table.rows, tasks.names.names, tasks.columns.placing, tasks)
                if tasks.table.sheet.title and Path(source.name).stem != instance.name:
                    found.notes += [f'read the line on the sheet "{tasks.table.sheet.title}".', *_hidden_note(found)]
                return found
    return None


def _plain_table(source: Source, reading: Reading, known: Names) -> _Found | None:
    for sheets in views_of(source):
        sheets = sorted(visible_first(sheets), key=lambda sheet: sheet.title != reading.sheet)
        if tables := [found for sheet in sheets if (found := next(_plain_tables(sheet, reading, known), None))]:
            # Our own workbook also sums up the stations, on a sheet that has no row per task.
            tables = [found for found in tables if found.is_ours or found.matches(known)] or tables
            found, *others = tables
            others = [other for other in others if not found.is_ours or "tasks" not in other.table.given_headers]
            sheet = found.table.sheet
            if others:
                unused = unused_sheets_note([other.table.sheet for other in others])
                found.notes.append(f'read the line on the sheet "{sheet.title}", and {unused}')
            elif len(sheets) > 1 and not found.is_ours:
                found.notes.append(f'read the line on the sheet "{sheet.title}".')
            found.notes += _hidden_note(found)
            return found
    return None


def _hidden_note(found: _Found) -> list[str]:
    sheet = found.table.sheet
    is_hidden = sheet.hidden or any(row.number in sheet.hidden_rows for row in found.table.sheet_rows)
    return ["read its hidden rows too."] * is_hidden


def _plain_tables(sheet: Sheet, reading: Reading, known: Names) -> Iterator[_Found]:
    """One for each row that may be the header."""
    for index, header in enumerate(sheet.rows[:_HEADER_SEARCH]):
        chosen = {} if header.cells[: len(_OURS)] == _OURS else reading.columns
        named = {role: text for role, text in chosen.items() if column_named(header.cells, text) is not None}
        says_station = STATION in named or {STATION, EITHER} & set(map(placing_role_of, header.cells))
        if not says_station and "task" not in map(role_of, header.cells):
            continue
        body = [row for row in sheet.rows[index + 1 :] if row.cells != header.cells]
        table = Table(sheet, sheet.rows, [header], header.cells, body)
        # Only the stations matter here, and a flaw among the restrictions is the instance's to report.
        placing = PlacingColumns(table, {"zone": "none"} | {r: text for r, text in chosen.items() if r == STATION})
        task = _task_column(table, placing, named.get("task"), known)
        if task is None or station_heading(header):
            continue
        kept = [row for row in body if row.cell(task) in known or not (states_total(row) or is_remark(row))]
        station = placing.station or 0
        tasks = [row for row in kept if row.cell(task) in known or (row.cell(task) and not _heads(row, task))]
        tasks = [row for above, row in zip([header, *tasks], tasks) if not _continues(row, above, task, station)]
        found = _Found(table.with_rows(kept), tasks, [row.cell(task) for row in tasks], placing)
        if found.has_stations or (says_station and not body):
            yield found


def _heads(row: Row, task: int) -> bool:
    return bool(station_heading(row)) and row.cell(task) == row.filled[0]


def _continues(row: Row, above: Row, task: int, station: int) -> bool:
    """Whether it is a further row of a merged task."""
    return isinstance(row.cell(task), FromAbove) and row.cell(station) in ("", above.cell(station))


def _task_column(table: Table, placing: PlacingColumns, chosen: str | None, known: Names) -> int | None:
    """Of a number and a name, the one by which the instance knows its tasks."""
    headers = table.given_headers
    free = [c for c, header in enumerate(headers) if c not in placing.stations_today and not placing_role_of(header)]
    matches = {column: len({known.place(cell) for cell in table.cells(column)} - {None}) for column in free}
    named = [column for column in free if role_of(headers[column]) == "task"]
    exact = [column for column in named if headers[column].lower() == "task"]
    given = [column for column in free if chosen and column == column_named(headers, chosen)]
    unknown = [column for column in free if not named and headers[column] and role_of(headers[column]) is None]
    for columns in (given, exact, named, unknown):
        if columns and matches[best := max(columns, key=matches.__getitem__)]:
            return best
    return next(iter(exact or named), None)


def _station_column(found: _Found, is_today: bool) -> int | None:
    headers, columns = found.table.headers, found.placing.stations_today
    if not columns and (doubtful := found.placing.doubtful):
        header = quoted(headers[doubtful[0]])
        raise InputError(
            f"{header} may hold the allowed stations or today's. If today's, say --column station={header}."
        )
    # Beside "Current station", a plain "Station" is the line to be checked, but may not be today's.
    plain = [column for column in columns if headers[column].lower() == STATION]
    if len(plain) == 1 and (found.is_ours or not is_today):
        return plain[0]
    require(len(plain) < 2, 'it has two columns "station". Rename one.')
    names = " or ".join(quoted(headers[column]) for column in columns)
    require(len(columns) < 2, f"the stations could be in {names}. Choose with --column station=HEADER.")
    return next(iter(columns), None)


def _columns_called(table: Table, names: Sequence[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, cell in enumerate(table.given_headers):
        if (name := cell.lower()) in (*names, "task") and not isinstance(cell, FromLeft):
            require(columns.setdefault(name, column) == column, f'it has two columns "{name}". Rename one.')
    return columns


def _numbering(found: _Found, labels: list[Label], reading: Reading, instance: Instance) -> Numbering | None:
    """The same as that of the instance's allowed stations. None for the numbers that we wrote."""
    if found.is_ours and all(label.text.isdecimal() for label in labels):
        return None
    numbers = {station for allowed in instance.all_of(Allowed) for station in allowed.stations}
    if found.candidate and tuple(found.names) == instance.tasks and numbers:
        allowed = Restrictions(found.candidate, reading).allowed
        numbering = Numbering(labels, allowed.labels, found.table.noun)
        if allowed.numbers(numbering) == {each.task: list(each.stations) for each in instance.all_of(Allowed)}:
            return numbering
    numbering = Numbering(labels, noun=found.table.noun)
    if numbers and numbering.may_differ_from(numbers):
        raise InputError(
            f"its stations are labelled like {quoted(labels[0].text)}, and the allowed stations of {instance.name} "
            "may be counted otherwise. Number the stations 1, 2, 3 in both, or put both columns in the task table."
        )
    return numbering
