"""Notes on all that a reading left unused, and on what it used though it is hidden or struck through."""

from collections import defaultdict
from typing import NamedTuple

from tsalbp.instances.tables.blocks import Table
from tsalbp.instances.tables.grid import Row, Sheet, enumerated, quoted, runs_of, span
from tsalbp.instances.tables.sheets import unused_sheets_note


class Use(NamedTuple):
    """The part of a table that was read."""

    table: Table
    rows: list[Row]
    columns: set[int]
    explained: frozenset[int] = frozenset()
    """Columns that were not read, and have a note of their own."""


def leftover_notes(sheets: list[Sheet], tables: list[Table], uses: list[Use]) -> list[str]:
    notes = []
    for sheet in sheets:
        own = [use for use in uses if use.table.sheet is sheet]
        if own:
            found = [note for use in own for note in _about_table(use)]
            found += rows_note(unused_rows([table for table in tables if table.sheet is sheet], own))
            notes += [f'on the sheet "{sheet.title}", {note}' if len(sheets) > 1 else note for note in found]
    if unused := [sheet for sheet in sheets if all(use.table.sheet is not sheet for use in uses)]:
        notes.append(unused_sheets_note(unused))
    return notes


def unused_rows(tables: list[Table], uses: list[Use]) -> list[list[Row]]:
    """Of one sheet, in stretches."""
    read: dict[int, set[int]] = defaultdict(set)
    for use in uses:
        rows = use.table.turned_from or [*use.table.header_rows, *use.rows]
        read[id(use.table.panel)].update(row.number for row in rows)
    turned = [use.table for use in uses if use.table.turned_from]
    panels = {id(table.panel): table.panel for table in turned or tables}
    return [run for key, panel in panels.items() for run in runs_of(r for r in panel if r.number not in read[key])]


def rows_note(runs: list[list[Row]], noun: str = "row") -> list[str]:
    stretches = [f"{span(run, noun)} ({quoted(next(filter(None, run[0].cells)))})" for run in runs]
    return [f"did not use {enumerated(stretches)}."] if stretches else []


def _about_table(use: Use) -> list[str]:
    table, sheet, notes = use.table, use.table.sheet, []
    across = "row" if table.turned_from else "column"
    known = use.columns | use.explained
    if unused := [column for column in table.with_rows(use.rows).filled_columns if column not in known]:
        headers = [
            quoted(table.given_header(column)) if table.given_header(column) else str(column + 1) for column in unused
        ]
        notes.append(f"did not use the {across}{'s' * (len(unused) > 1)} {enumerated(headers, len(headers))}.")
    if table.turned_from:
        notes.append("read a task from each column.")
        read = {row.number for row in use.rows}
        notes += rows_note(runs_of(row for row in table.rows if row.number not in read), "column")
    if sheet.hidden:
        notes.append("read the sheet though it is hidden.")
    rows = table.turned_from or use.rows
    if hidden := runs_of(row for row in rows if row.number in sheet.hidden_rows):
        notes.append(f"read the hidden {enumerated([span(run) for run in hidden])} too. Delete what should not count.")
    if struck := runs_of(row for row in rows if row.number in sheet.struck_rows):
        where = enumerated([span(run) for run in struck])
        notes.append(f"read {where} too, though text there is struck through. Delete what should not count.")
    columns = {row.number - 1 for row in use.rows} if table.turned_from else use.columns
    if hidden_columns := sorted(columns & sheet.hidden_columns):
        names = [str(column + 1) if table.turned_from else quoted(table.headers[column]) for column in hidden_columns]
        notes.append(f"read the hidden column{'s' * (len(names) > 1)} {enumerated(names)} too.")
    return notes
