"""From a task table to an Instance.

A file is seen as sheets (sheets.py), and each sheet as blocks (blocks.py). Each block is tried as the task table
(candidates.py): its columns get their roles (columns.py, timing.py), and rows that are no tasks are told by their
words (summaries.py) and by their numbers (figures.py). The best is chosen (weighing.py). Only then are its restrictions
read (restrictions.py). The other blocks may hold the precedences (precedences.py); whatever is left is named in notes
(leftovers.py).
"""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from tsalbp.instances.formats.document import from_document
from tsalbp.instances.options import Reading
from tsalbp.instances.source import Source, about
from tsalbp.instances.tables.blocks import Table, tables_in, turned_tables_in
from tsalbp.instances.tables.candidates import Candidate, candidate_of
from tsalbp.instances.tables.delimited import SPACE
from tsalbp.instances.tables.demand import demand_rows
from tsalbp.instances.tables.grid import Row, Sheet, runs_of
from tsalbp.instances.tables.headers import ARC_ROLES, pair_columns, roles_in
from tsalbp.instances.tables.leftovers import Use, leftover_notes, rows_note, unused_rows
from tsalbp.instances.tables.links import Arc
from tsalbp.instances.tables.precedence_file import PrecedenceFile
from tsalbp.instances.tables.precedences import Precedences, precedences_in
from tsalbp.instances.tables.restrictions import Restrictions
from tsalbp.instances.tables.sheets import unused_sheets_note, views_of, visible_first
from tsalbp.instances.tables.values import Names, is_quantity, key_of
from tsalbp.instances.tables.weighing import best_block, best_split, not_a_table, refusal_of
from tsalbp.model.errors import InputError, require, suggestion
from tsalbp.model.instance import Instance

_DEMAND_SHEETS = ("demand", "plans")
_SEVERAL_NUMBERS = re.compile(r"\w+ [\d.]+( [\d.,-]+)+|\d+ [\d.]+")
_MAX_BLOCKS = 100  # that are tried as the task table, each against the others


@dataclass
class _View:
    """The file under one separator, with the block that is likeliest to hold its tasks."""

    sheets: list[Sheet]
    tables: list[Table]
    best: Candidate


def task_table(source: Source, reading: Reading) -> Candidate:
    """The block that `read_table` takes the tasks from."""
    return _chosen_view(source, reading, PrecedenceFile(reading) if reading.precedences else None).best


def _chosen_view(source: Source, reading: Reading, second_file: PrecedenceFile | None) -> _View:
    views = views_of(source)
    demand = _take_demand(source, views[0], reading)
    mentioned = second_file.mentioned if second_file else set()
    weighed = [_weighed(views[0], reading, demand, mentioned)]
    if weighed[0].best.error or not {"task", "time"} <= weighed[0].best.roles:  # else no other separator can win
        weighed += [_weighed(sheets, reading, demand, mentioned) for sheets in views[1:]]
    tasks = best_split([view.best for view in weighed])
    if error := refusal_of(tasks):
        raise error
    return next(view for view in weighed if view.best is tasks)


def read_table(source: Source, reading: Reading) -> Instance:
    second_file = PrecedenceFile(reading) if reading.precedences else None
    view = _chosen_view(source, reading, second_file)
    tasks = view.best
    assert tasks.columns is not None
    placing = tasks.columns.placing
    used = tasks.columns.used | placing.restricting
    uses = [Use(tasks.table, tasks.task_rows, used, explained=frozenset(placing.stations_today))]
    names = tasks.names
    arcs, notes = list(tasks.arcs), list(tasks.notes)

    if not second_file and not tasks.columns.arcs_are_chosen:
        for found in _precedences_elsewhere(view, names, reading):
            arcs += found.arcs
            notes += [f"read precedences from {found.table.place}.", *found.notes]
            uses.append(Use(found.table, found.table.rows, found.used))
    _refuse_if_unconvincing(view, uses, reading)
    if not arcs and not second_file and not tasks.columns.arcs_are_chosen:
        notes.append(
            "found no precedences, so the tasks may come in any order (--column predecessors=HEADER, or "
            "--precedences FILE)."
        )
    restrictions = Restrictions(tasks, reading)
    instance = replace(from_document(restrictions.document(), source.name), arcs=tuple(arcs))
    notes += [*restrictions.notes, *placing.notes(used)]
    for note in (*notes, *leftover_notes(view.sheets, view.tables, uses)):
        source.note(note)
    return second_file.added_to(instance) if second_file else instance


def _take_demand(source: Source, sheets: list[Sheet], reading: Reading) -> list[Row]:
    """The rows of the demand table. If a sheet of the workbook has them, it is taken out of `sheets`."""
    if reading.demand:
        with about(f"its demand table {reading.demand}"):
            source = Source.companion(Path(reading.demand), reading.encoding)
            own = visible_first(views_of(source)[0])
        sheet = next((sheet for sheet in own if sheet.title.lower() in _DEMAND_SHEETS), own[0])
        if others := [other for other in own if other is not sheet]:
            source.note(unused_sheets_note(others))
    elif titled := [sheet for sheet in sheets if sheet.title.lower() in _DEMAND_SHEETS]:
        sheets.remove(sheet := titled[0])
        require(bool(sheets), f'it has only the sheet "{sheet.title}", which is taken for the demand table. Rename it.')
    else:
        return []
    read = {row.number for row in demand_rows(sheet.rows)}
    notes = rows_note(runs_of(row for row in sheet.rows if row.number not in read))
    if sheet.hidden or sheet.hidden_columns or read & sheet.hidden_rows:
        notes.append("read what is hidden too.")
    for note in notes:
        source.note(f"in the demand table, {note}")
    return sheet.rows


def _weighed(sheets: list[Sheet], reading: Reading, demand: list[Row], mentioned: set[str]) -> _View:
    eligible = [sheet for sheet in sheets if reading.sheet in (None, "", sheet.title)]
    titles = [sheet.title for sheet in sheets if sheet.title]
    require(bool(eligible), f'it has no sheet "{reading.sheet}". {suggestion(reading.sheet or "", titles)}')
    tables = [table for sheet in sheets for table in tables_in(sheet, reading.columns.values())]
    tried = [table for table in tables if table.sheet in eligible]
    if not tried:
        is_headed = "time" in roles_in(eligible[0].rows[0].cells)
        raise InputError("it has no tasks below its header.") if is_headed else not_a_table()
    tried += [table for sheet in eligible for table in turned_tables_in(sheet)]
    if len(tried) > _MAX_BLOCKS:
        tried = sorted(tried, key=_promise, reverse=True)[:_MAX_BLOCKS]
    relations = [table for table in tables if "time" not in roles_in(table.given_headers)][:_MAX_BLOCKS]
    keys = {table: _keys_in(table) for table in relations if len(tables) > 1 and _may_relate(table)}
    candidates = []
    for table in tried:
        elsewhere = mentioned.union(*(own for other, own in keys.items() if other is not table))
        candidates.append(candidate_of(table, reading, demand, elsewhere))
    return _View(sheets, tables, best_block(candidates))


def _promise(table: Table) -> tuple[bool, int]:
    return "time" in roles_in(table.given_headers), len(table.rows)


def _may_relate(table: Table) -> bool:
    """Whether it may name tasks in order to link them. A block of remarks should not decide which column does."""
    is_headed = roles_in(table.given_headers) & set(ARC_ROLES) or pair_columns(table.given_headers)
    is_square = len(table.headers) > len(table.rows) > 2
    return bool(is_headed or is_square or not table.header_rows or len(table.filled_columns) == 2)


def _keys_in(table: Table) -> set[str]:
    return {key_of(cell) for row in table.sheet_rows for cell in row.cells if cell}


def _precedences_elsewhere(view: _View, names: Names, reading: Reading) -> list[Precedences]:
    tasks = view.best
    own_rows = {row.number for row in tasks.table.turned_from}
    others = [
        table
        for table in view.tables
        if table is not tasks.table and "time" not in roles_in(table.given_headers)
        if table.sheet is not tasks.table.sheet or table.rows[0].number not in own_rows
    ]
    found: list[Precedences] = []
    for table in sorted(others, key=lambda table: table.sheet.hidden):
        if table.sheet.hidden and (tasks.arcs or found):
            break
        try:
            precedences = precedences_in(table, names, reading.columns)
        except InputError as error:
            if tasks.arcs:  # the table has its own, and this block is named as unused
                continue
            way_out = "\n  To do without them, say --column predecessors=none."
            raise InputError(f"the precedences in {table.place}: {error}{way_out}") from None
        if precedences and precedences.arcs:
            found.append(precedences)
    _refuse_disagreement(tasks, found, names)
    return found


def _refuse_disagreement(tasks: Candidate, found: list[Precedences], names: Names) -> None:
    """Two sets of precedences may be an old and a new one, or parts of one."""
    if not found:
        return
    first: tuple[str, list[Arc]] = (
        ("the task table", tasks.arcs) if tasks.arcs else (found[0].table.place, found[0].arcs)
    )
    for other in found:
        if more := sorted(set(other.arcs) - set(first[1])):
            before, after = (names.names[task] for task in more[0])
            raise InputError(
                f'it has precedences in {first[0]} and others in {other.table.place}, such as "{before}" before '
                f'"{after}". Keep them in one place, or choose with --column predecessors=HEADER or --precedences FILE.'
            )


def _refuse_if_unconvincing(view: _View, uses: list[Use], reading: Reading) -> None:
    """Without a header that says "time", a few lines of any text may happen to read as tasks."""
    tasks = view.best
    if "time" in tasks.roles or "time" in reading.columns:
        return
    if len(tasks.table.filled_columns) == 1 and not reading.precedences:
        raise InputError(
            "it holds one number per line, and no task count before them. If these are task times, give their "
            'precedences with --precedences FILE, or head them "time". If it is an IN2 file, is it cut short?'
        )
    sheet = tasks.table.sheet
    if sheet.title:
        return
    unused = [row for run in unused_rows(view.tables, uses) for row in run]
    is_prose = sheet.separator == SPACE and any(
        row.number > tasks.table.rows[0].number and sum(map(is_quantity, row.cells)) > 1 for row in unused
    )
    # Under a mark that parts two lists, the numbers before it would make up one name.
    is_cut_wrongly = all(_SEVERAL_NUMBERS.fullmatch(name) for name in tasks.names.names)
    if is_prose or is_cut_wrongly or (not tasks.table.header_rows and len(unused) > tasks.size):
        raise not_a_table()
