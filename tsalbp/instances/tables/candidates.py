"""One reading of a file: a block taken for the task table, how much speaks for it, and what comes of it."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from tsalbp.instances.options import Reading
from tsalbp.instances.tables.blocks import Table
from tsalbp.instances.tables.columns import Columns, NoTimes
from tsalbp.instances.tables.delimited import SPACE
from tsalbp.instances.tables.demand import demand_table
from tsalbp.instances.tables.figures import Figures
from tsalbp.instances.tables.grid import Row, quoted
from tsalbp.instances.tables.headers import ARC_ROLES, role_of, roles_in
from tsalbp.instances.tables.links import Arc
from tsalbp.instances.tables.summaries import TaskRows, with_tall_rows_joined, without_totals
from tsalbp.instances.tables.tasks import Tasks
from tsalbp.instances.tables.values import Names, is_flawed, is_quantity
from tsalbp.model.errors import InputError, require
from tsalbp.model.instance import MAX_TASKS


@dataclass(eq=False)
class Candidate:
    table: Table
    roles: set[str]
    """Those that its headers name, or that the user has given to its columns."""
    columns: Columns | None = None
    task_rows: list[Row] = field(default_factory=list)
    """The rows that went into its tasks."""
    document: dict[str, Any] = field(default_factory=dict)
    arcs: list[Arc] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    error: InputError | None = None

    @property
    def is_timed(self) -> bool:
        return not isinstance(self.error, NoTimes)

    @property
    def is_linked(self) -> bool:
        return bool(self.roles & set(ARC_ROLES) or (self.columns and self.columns.has_arcs))

    @property
    def names(self) -> Names:
        return Names([task["name"] for task in self.document["tasks"]])

    @property
    def size(self) -> int:
        return len(self.task_rows or self.table.rows)

    def is_same_line(self, other: "Candidate") -> bool:
        return not self.error and (self.document, set(self.arcs)) == (other.document, set(other.arcs))


def candidate_of(table: Table, reading: Reading, demand: list[Row], mentioned: set[str]) -> Candidate:
    """`mentioned` holds the keys of the cells of other blocks, where precedences may be."""
    headers = {header.casefold() for header in table.given_headers}
    chosen = {role for role, header in reading.columns.items() if header.casefold() in headers}
    candidate = Candidate(table, roles_in(table.given_headers) | chosen)
    try:
        plans = demand_table(demand, table.headers, reading.decimal) if demand else {}
        _read(candidate, reading, plans, mentioned)
    except InputError as error:
        candidate.error = error
    return candidate


def _read(candidate: Candidate, reading: Reading, plans: dict[str, dict[str, Fraction]], mentioned: set[str]) -> None:
    table, products = candidate.table, list(next(iter(plans.values()), ()))
    _refuse_headers_of_several_words(table)

    # Which rows are tasks depends on the columns, so these are first chosen on the rows that surely count.
    sure = _sure_rows(table.rows)
    require(len(sure) <= 2 * MAX_TASKS, f"it must have from 1 to {MAX_TASKS:,} tasks below its header.")
    columns = candidate.columns = Columns(table.with_rows(sure), reading.columns, products, mentioned)
    if products:
        candidate.roles.add("time")
    about_tasks = columns.used - set(columns.pairs or ())
    picker = TaskRows(table.rows, columns.task, columns.times, columns.arcs, about_tasks)
    candidate.task_rows = picker.pick(mentioned | _named_across(table, columns))
    lists = {*columns.arcs, *columns.found["tools"]}
    lists |= {*columns.placing.restricting, *columns.placing.stations_today} - about_tasks
    rows = with_tall_rows_joined(candidate.task_rows, columns.task, lists, about_tasks - lists)
    figures = Figures(table, rows, columns.task, columns.times[0], picker.is_linked)
    left_out = {row.number for row in rows} - {row.number for row in figures.tasks}
    rows, candidate.task_rows = figures.tasks, [row for row in candidate.task_rows if row.number not in left_out]
    require(0 < len(rows) <= MAX_TASKS, f"it must have from 1 to {MAX_TASKS:,} tasks below its header.")
    if columns.pairs:
        columns.table, candidate.task_rows = table.with_rows(rows), without_totals(table.rows)
    elif rows != sure:
        columns = candidate.columns = Columns(table.with_rows(rows), reading.columns, products, mentioned)

    tasks = Tasks(columns, reading)
    document, candidate.arcs = tasks.read(products, candidate.task_rows)
    candidate.document = document | {"plans": plans}
    candidate.notes = [*columns.notes, *figures.notes, *tasks.notes]
    if picker.apart and picker.apart.number not in left_out:
        candidate.notes.append(
            f"took {quoted(picker.apart.filled[0])} for a task, though it stands apart from the others."
        )


def _named_across(table: Table, columns: Columns) -> set[str]:
    """The tasks that a matrix or pairs within the table name."""
    heads = {table.given_header(column) for column in columns.matrix.columns} if columns.matrix else set()
    return heads.union(*(table.cells(column) for column in columns.pairs or ()))


def _sure_rows(rows: list[Row]) -> list[Row]:
    """Without totals, headings, and whatever follows the last number."""
    rows = without_totals(rows)
    is_one_column = all(len(row.filled) == 1 for row in rows)
    rows = [row for row in rows if is_one_column or len(row.filled) > 1]
    numbered = [index for index, row in enumerate(rows) if any(is_quantity(c) or is_flawed(c) for c in row.cells)]
    return rows[: numbered[-1] + 1] if numbered else rows


def _refuse_headers_of_several_words(table: Table) -> None:
    """Cut at spaces, "task no" makes two headers, and those after it stand above the wrong columns."""
    if table.sheet.separator != SPACE or len(table.given_headers) <= max(len(row.cells) for row in table.rows):
        return
    roles = [role_of(header) for header in table.given_headers]
    is_last_list_empty = roles[-1] in ARC_ROLES and None not in roles and len(set(roles)) == len(roles)
    require(
        is_last_list_empty or "time" not in roles,
        "its header has more words than its rows have cells. Make each header one word, or save the table as CSV.",
    )
