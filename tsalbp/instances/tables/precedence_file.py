"""A second file with an instance's precedences."""

from dataclasses import replace
from pathlib import Path

from tsalbp.instances.options import Reading
from tsalbp.instances.source import Source, about
from tsalbp.instances.tables.blocks import Table, tables_in
from tsalbp.instances.tables.grid import Sheet
from tsalbp.instances.tables.leftovers import Use, leftover_notes
from tsalbp.instances.tables.precedences import Precedences, precedences_in
from tsalbp.instances.tables.sheets import views_of
from tsalbp.instances.tables.values import Names, key_of
from tsalbp.model.errors import InputError, count, require
from tsalbp.model.instance import Instance

_EXAMPLE = "\n  from,to\n  frame,axle"


class PrecedenceFile:
    def __init__(self, reading: Reading) -> None:
        self._what, self._chosen = f"its precedences {reading.precedences}", reading.columns
        with about(self._what):
            self._source = Source.companion(Path(reading.precedences or ""), reading.encoding)
            self._views = views_of(self._source)

    @property
    def mentioned(self) -> set[str]:
        """The keys of its cells, which show by which column of a task table it names the tasks."""
        rows = (row for sheets in self._views for sheet in sheets for row in sheet.rows)
        return {key_of(cell) for row in rows for cell in row.cells if cell}

    def added_to(self, instance: Instance) -> Instance:
        with about(self._what):
            found, notes = self._read(Names(list(instance.tasks)))
            if instance.arcs:
                notes.append(f"added its precedences to the {count(len(instance.arcs), 'other')} of {instance.name}.")
            instance = replace(instance, arcs=(*instance.arcs, *found.arcs))
        for note in notes:
            self._source.note(note)
        return instance

    def _read(self, names: Names) -> tuple[Precedences, list[str]]:
        """Under the separator that accounts for the most rows. If that one gives an error, no other may hide it."""
        for sheets in sorted(self._views, key=lambda sheets: _rows_naming_tasks(sheets, names), reverse=True):
            tables = [table for sheet in sheets for table in _tables(sheet, names)]
            found = self._in_tables([table for table in tables if not table.sheet.hidden], names)
            if found := found or self._in_tables([table for table in tables if table.sheet.hidden], names):
                uses = [Use(found.table, found.table.rows, found.used)]
                return found, [*found.notes, *leftover_notes(sheets, tables, uses)]
        first = ", ".join(names.names[:3])
        raise InputError(
            f"it has no pairs, lists or matrix of the tasks ({first}, ...). Pairs look like this:{_EXAMPLE}"
        )

    def _in_tables(self, tables: list[Table], names: Names) -> Precedences | None:
        found = [each for table in tables if (each := precedences_in(table, names, self._chosen))]
        for other in found[1:]:
            places = f"{found[0].table.place} and others in {other.table.place}"
            require(set(other.arcs) == set(found[0].arcs), f"it has some in {places}. Keep them in one place.")
        return found[0] if found else None


def _rows_naming_tasks(sheets: list[Sheet], names: Names) -> int:
    """Rows that begin with a task and have more to say. Of separators that tie, the likelier stays first."""
    return sum(len(row.filled) > 1 and row.filled[0] in names for sheet in sheets for row in sheet.rows)


def _tables(sheet: Sheet, names: Names) -> list[Table]:
    """Names in pairs can look like the header of another block, so a block that begins with a task is no new one."""
    tables: list[Table] = []
    for table in tables_in(sheet):
        goes_on = bool(tables) and table.panel is tables[-1].panel and table.sheet_rows[0].cells[0] in names
        if goes_on:
            tables[-1] = tables[-1].with_rows([*tables[-1].rows, *sorted(table.sheet_rows)])
        else:
            tables.append(table)
    return tables
