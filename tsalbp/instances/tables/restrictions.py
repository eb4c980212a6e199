"""From a task table's columns of restrictions to the keys of an instance file."""

import re
import unicodedata
from typing import Any

from tsalbp.instances.options import Reading
from tsalbp.instances.tables.allowed import AllowedStations
from tsalbp.instances.tables.assignment import Assignment
from tsalbp.instances.tables.candidates import Candidate
from tsalbp.instances.tables.grid import FromLeft, enumerated, quoted
from tsalbp.instances.tables.groups import GroupColumn
from tsalbp.instances.tables.links import Faults
from tsalbp.instances.tables.placing_headers import RESTRICTIONS
from tsalbp.instances.tables.values import decimal_mark, is_unrestricted, key_of, require_sound
from tsalbp.model.errors import InputError, count, require


class Restrictions:
    def __init__(self, tasks: Candidate, reading: Reading) -> None:
        assert tasks.columns is not None
        self._tasks, self._table, self._placing = tasks, tasks.columns.table, tasks.columns.placing
        self._names, self._faults = tasks.names, Faults(self._table.noun)
        self._entries = [dict(entry) for entry in tasks.document["tasks"]]
        self.notes: list[str] = []
        times = (cell for column in tasks.columns.times for cell in self._table.cells(column))
        mark = reading.decimal or decimal_mark(times) or ("," if self._table.sheet.separator == ";" else ".")
        columns = self._placing.found["stations"]
        self.allowed = AllowedStations(self._table, columns, self._names.names, "," in mark, self._faults, self._today)

    def _today(self) -> dict[int, str]:
        return Assignment(self._tasks.table, self._table.rows, self._placing.station).cells

    def document(self) -> dict[str, Any]:
        """That of the tasks, with the restrictions added."""
        try:
            self._refuse_merged()
            self._read_zones()
            groups = {role: found for role in ("together", "apart") if (found := self._groups(role))}
            self._faults.raise_any()
            self._read_stations()
            self._faults.raise_any()
        except InputError as error:
            options = " ".join(f"--column {role}=none" for role in RESTRICTIONS if self._placing.found[role])
            raise InputError(f"{error}\n  To do without restrictions, say {options}.") from None
        return self._tasks.document | groups | {"tasks": self._entries}

    def _note(self, role: str, what: str) -> None:
        headers = [quoted(header) for c in self._placing.found[role] if (header := self._table.given_header(c))]
        where = enumerated(headers or [self._table.headers[self._placing.found[role][0]]])
        self.notes.append(f"read {what} from {where} (--column {role}=none leaves that out).")

    def _refuse_merged(self) -> None:
        for columns in self._placing.found.values():
            for row in self._table.rows:
                for column in columns:
                    cell = row.cell(column)
                    if isinstance(cell, FromLeft) and column - 1 not in columns and not is_unrestricted(cell):
                        header = quoted(self._table.headers[column])
                        self._faults.add(row.number, f"{header} is merged with the cell before it. Unmerge them.")

    def _read_stations(self) -> None:
        numbering = self.allowed.numbering(self._tasks.table, self._placing.station)
        allowed = self.allowed.numbers(numbering)
        for task, stations in allowed.items():
            self._entries[task]["stations"] = stations
            if not stations:
                message = f'no station is in all the columns for task "{self._names.names[task]}". Clear one cell.'
                self._faults.add(self._table.rows[task].number, message)
        if allowed:
            self._note("stations", f"the allowed stations of {count(len(allowed), 'task')}")
            self.notes += numbering.notes
            named = {station for stations in allowed.values() for station in stations}
            if not any(station % 10 for station in named):
                self.notes.append(
                    f"took {min(named)} for the station with {min(named) - 1} others before it. If the stations are "
                    "labelled 10, 20, 30, write OP10, OP20, OP30."
                )

    def _groups(self, role: str) -> list[list[str]]:
        columns = [GroupColumn(self._table, column, role, self._names) for column in self._placing.found[role]]
        found = (group for column in columns for group in column.groups(self._faults))
        groups = [group for group in dict.fromkeys(found) if len(group) > 1]
        if groups:
            noun = "group" if role == "together" or any(column.has_labels for column in columns) else "pair"
            by_label = ", by their labels," * any(column.has_labels for column in columns)
            self._note(role, f"{count(len(groups), noun)} of tasks to keep {role}{by_label}")
        return [[self._names.names[task] for task in group] for group in groups]

    def _read_zones(self) -> None:
        spelling: dict[str, str] = {}
        for column in self._placing.found["zone"]:
            cells = self._table.cells(column)
            keys = {_zone_key(cell) for cell in cells if not is_unrestricted(cell)}
            for entry, row, cell in zip(self._entries, self._table.rows, cells):
                if not is_unrestricted(cell):
                    with self._faults.at(row.number):
                        entry["zone"] = spelling.setdefault(_zone_key(cell), _zone(cell, entry["name"], keys))
            if spelling:
                zoned = count(sum("zone" in entry for entry in self._entries), "task")
                self._note("zone", f"{count(len(spelling), 'zone')} for {zoned}")
            if spelling and "0" in map(key_of, cells):
                self.notes.append("took the zone 0 for none. If it is a zone, give it another name.")


def _zone_key(cell: str) -> str:
    return key_of(unicodedata.normalize("NFKC", cell).replace(" ", "").rstrip("."))


def _zone(cell: str, task: str, keys: set[str]) -> str:
    """`keys` are those of all zones in the column."""
    what = f'the zone of task "{task}"'
    require_sound(cell, what)
    parts = [_zone_key(part) for part in re.split(r"[;,|/+&]| or | and ", cell)]
    if len(set(parts)) == 1:
        cell = cell.partition(";")[0]  # the rows of a merged task have been joined
    require(
        len(set(parts)) == 1 or not (";" in cell or keys.intersection(parts)),
        f"{what} is {quoted(cell)}, but a task has one zone. Choose one, or leave the cell blank for any.",
    )
    require(
        not ({"l", "r"} <= keys <= {"l", "r", "e", "b"} and _zone_key(cell) in ("e", "b")),
        f"{what} is {quoted(cell)}, which beside L and R may mean either side. Leave it blank, or rename the zone.",
    )
    return str(cell)
