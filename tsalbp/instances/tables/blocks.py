"""Finding the tables in a sheet: side by side, one below another, or with a column per task."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from tsalbp.instances.tables.clocks import FORMAT
from tsalbp.instances.tables.grid import FromAbove, FromLeft, Row, Sheet, runs_of, span, trimmed
from tsalbp.instances.tables.headers import ARC_ROLES, pair_columns, role_of, roles_in
from tsalbp.instances.tables.summaries import is_total_label
from tsalbp.instances.tables.values import MOSTLY, SECONDS, Names, is_flawed, is_none, is_quantity, key_of

_UNIT = re.compile(rf"|-|[(\[][^\d].*[)\]]|m[2²]?|{'|'.join(SECONDS)}|{FORMAT.pattern}", re.IGNORECASE)
_PLACEHOLDER = re.compile(r"\?+|tb[acd]|todo|x", re.IGNORECASE)
_HEADER_SEARCH = 50  # rows in which the header that tells side-by-side blocks apart is sought
_MAX_TURNED_FIELDS = 30
_MAX_SEARCHES = 20  # for precedences without a header, as each goes through all rows above
_NAME_COLUMNS = 4  # the tasks' names are sought in so many of a block's first columns


@dataclass(eq=False)
class Table:
    """A block of rows, with the header that it may have."""

    sheet: Sheet
    panel: list[Row]
    """All rows of the columns that it stands in."""
    header_rows: list[Row] = field(default_factory=list)
    given_headers: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    title: str = ""
    turned_from: list[Row] = field(default_factory=list)
    """The sheet's rows, if the table has a column per task. Its own `rows` are then the sheet's columns."""

    @cached_property
    def headers(self) -> list[str]:
        """One for each column, made up where there is none."""
        width = max([len(self.given_headers), *(len(row.cells) for row in self.rows)])
        across = "field" if self.turned_from else "column"
        return [self.given_header(column) or f"{across} {column + 1}" for column in range(width)]

    def given_header(self, column: int) -> str:
        return self.given_headers[column] if 0 <= column < len(self.given_headers) else ""

    def cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]

    @cached_property
    def filled_columns(self) -> list[int]:
        """A column that only continues merged cells holds nothing of its own."""
        cells = (pair for row in self.rows for pair in enumerate(row.cells))
        return sorted({column for column, cell in cells if cell and not isinstance(cell, FromLeft)})

    def with_rows(self, rows: list[Row]) -> "Table":
        return replace(self, rows=rows)

    @property
    def noun(self) -> str:
        return "column" if self.turned_from else "row"

    @property
    def sheet_rows(self) -> list[Row]:
        return self.turned_from or [*self.header_rows, *self.rows]

    @property
    def place(self) -> str:
        """Where a person finds it."""
        rows = sorted(self.sheet_rows)
        start = min(column for row in rows for column, cell in enumerate(row.cells) if cell)
        where = span(rows) + (f" from column {start + 1}" if start else "")
        return f'{where} of the sheet "{self.sheet.title}"' if self.sheet.title else where


def tables_in(sheet: Sheet, named: Collection[str] = ()) -> list[Table]:
    """`named` holds headers that the user has pointed to."""
    return [table for panel in _panels(sheet.rows) for table in _Stack(sheet, panel, named).tables()]


def turned_tables_in(sheet: Sheet) -> list[Table]:
    """The blocks that may have their headers down the first column, turned to have a row per task."""
    tables = []
    for run in runs_of(sheet.rows):
        if len(run) > _MAX_TURNED_FIELDS or any(_strength(row.cells)[0] for row in run):
            continue
        width = max(len(row.cells) for row in run)
        fields = [row for row in run if len(row.filled) > 1 and 2 * len(row.cells) > width]
        fields += [row for row in run if row not in fields and role_of(row.filled[0])]
        if not fields:
            continue
        start = min(column for row in fields for column, cell in enumerate(row.cells) if cell)
        fields = [row for row in run if row.number >= min(fields).number and len(row.filled) > 1]
        columns = [trimmed(column + 1, [row.cell(column) for row in fields]) for column in range(start, width)]
        if len(filled := [column for column in columns if column.cells]) < 2:
            continue
        header, *rows = filled
        if len(rows) > 1 and len(fields) > 1 and not any(map(is_quantity, header.cells)):
            tables.append(Table(sheet, sheet.rows, [header], header.cells, rows, turned_from=fields))
    return tables


def _strength(cells: list[str], named: Collection[str] = ()) -> tuple[bool, int]:
    """How surely these cells are a header: whether they name a time beside another role, and how many roles."""
    if sum(map(bool, cells)) < 2 or any(map(is_quantity, cells)):
        return False, 0
    roles = roles_in(cells) | {cell for cell in cells if cell in named}
    count = max(len(roles), 2 if pair_columns(cells) else 0)
    return ("time" in roles, count) if count > 1 else (False, 0)


def _has_number(row: Row) -> bool:
    return any(map(is_quantity, row.cells))


def _numbers_are_labels(rows: list[Row], index: int) -> bool:
    """Whether a row's numbers head columns: the tasks of a matrix, or observations 1, 2, 3 beside named columns."""
    cells = rows[index].cells
    numbers = [key_of(cell) for cell in cells if is_quantity(cell)]
    if len(numbers) < 2 or is_quantity(cells[0]) or len(set(numbers)) < len(numbers):
        return False
    if _strength([cell for cell in cells if not is_quantity(cell)])[0] and numbers[:2] in (["1", "2"], ["2", "3"]):
        return True
    below = rows[index + 1 : index + 2 + len(numbers)]
    labels = range(next(column for column, cell in enumerate(cells) if is_quantity(cell)))
    return len(below) >= len(numbers) and any(
        set(numbers) <= {key_of(row.cell(column)) for row in below} for column in labels
    )


def _panels(rows: list[Row]) -> list[list[Row]]:
    """The blocks that stand side by side. An empty column alone does not part them: tables have spacers too."""
    used = {column for row in rows if len(row.filled) > 1 for column, cell in enumerate(row.cells) if cell}
    groups: list[set[int]] = []
    for column in sorted(used):
        if column - 1 not in used:
            groups.append(set())
        groups[-1].add(column)
    if sum(len(group) > 1 for group in groups) < 2:
        return [rows]

    def rows_within(columns: set[int]) -> list[Row]:
        return [part for row in rows if (part := row.within(columns)).cells]

    parts = [rows_within(group) for group in groups]
    wide = [part for group, part in zip(groups, parts) if len(group) > 1]
    main = max(wide, key=_likeness_to_tasks)
    apart = [(g, part) for g, part in zip(groups, parts) if part is not main and len(g) > 1 and _is_apart(part, main)]
    rest = set(range(max(len(row.cells) for row in rows))).difference(*(group for group, _ in apart))
    return [rows_within(rest), *(part for _, part in apart)]


def _likeness_to_tasks(rows: list[Row]) -> tuple[bool, int]:
    is_timed, roles = _strength(_likeliest_header(rows).cells)
    return is_timed, roles if is_timed else any(map(_has_number, rows))


def _likeliest_header(rows: list[Row]) -> Row:
    wide = [row for row in rows[:_HEADER_SEARCH] if len(row.filled) > 1] or rows
    return max(wide, key=lambda row: _strength(row.cells))


def _is_apart(part: list[Row], main: list[Row]) -> bool:
    """Whether these columns are a table of their own, and not more about the rows of the main one."""
    header, own_header = _likeliest_header(main), _likeliest_header(part)
    roles = set() if _has_number(own_header) else roles_in(own_header.cells)
    names = Names([cell for row in main for cell in row.filled if not is_none(cell)])
    if _relates_tasks(part, own_header, names) and not roles & {"time", "area"}:
        return True
    if len(part) == 1 and roles <= {"task"}:  # one row cannot be columns of the main table
        return True
    if _has_number(header):
        return False
    if not roles and own_header.filled[0] in header.cells:  # the same unknown word heads the tasks in both
        return True
    beside = next((row for row in part if row.number == header.number), None)
    if beside is None:
        return bool(roles) or not all(names.share_known(row.cells) for row in part)
    if _has_number(beside):
        return not all(cell in names for cell in beside.filled)  # else they head a matrix
    is_timed_too = "time" in roles_in(header.cells) and "time" in roles
    return is_timed_too and ("task" in roles or len(part) != len(main))


def _relates_tasks(part: list[Row], header: Row, names: Names) -> bool:
    """Whether these are pairs, lists or a matrix that name both of their tasks themselves."""
    body = [row.filled for row in part if row.number > header.number]
    if not body or names.share_known(cells[0] for cells in body) < MOSTLY or any(is_none(c[0]) for c in body):
        return False
    roles = roles_in(header.cells)
    if "task" in roles and roles & set(ARC_ROLES):
        return True
    is_matrix = sum(cell in names for cell in header.filled) >= len(body) > 1
    # Lists beside their tasks would leave a gap, at a task that has no predecessor.
    is_unbroken = len(runs_of(row for row in part if row.number >= header.number)) == 1
    are_pairs = all(len(cells) == 2 and not is_none(cells[1]) for cells in body)
    return is_matrix or (are_pairs and is_unbroken and names.share_known(cells[1] for cells in body) >= MOSTLY)


class _Stack:
    """Cuts a panel into tables, from the top down."""

    def __init__(self, sheet: Sheet, rows: list[Row], named: Collection[str]) -> None:
        self._sheet, self._rows, self._named = sheet, rows, named
        self._table = Table(sheet, rows)
        self._searches = 0
        self._seen: set[str] = set()
        """The keys of the first cells of the table's rows, among which its tasks' names are likely to be."""

    def tables(self) -> list[Table]:
        tables, index = [self._table], 0
        while index < len(self._rows):
            row = self._rows[index]
            if self._repeats_header(index):
                self._table.header_rows.append(row)
            elif self._is_header(index):
                tables.append(self._begin())
                index = self._take_header(index)
            else:
                if self._table.rows and self._follows_gap(index) and self._relates_tasks(index):
                    tables.append(self._begin())
                self._table.rows.append(row)
                self._seen.update(map(key_of, row.filled[:_NAME_COLUMNS]))
            index += 1
        for table in tables:
            _drop_titles(table)
            if not table.rows and not _strength(table.given_headers)[1]:  # words that head nothing are no header
                table.rows, table.header_rows, table.given_headers = table.header_rows, [], []
        return [table for table in tables if table.rows]

    def _begin(self) -> Table:
        """A lone cell just above a new table is its title, and not the last row of the table before."""
        above = self._table.rows
        has_title = bool(above) and len(above[-1].filled) == 1 and not _has_number(above[-1])
        title = above[-1].filled[0] if has_title else ""
        if has_title and (len(above) == 1 or above[-1].number > above[-2].number + 1):
            above.pop()
        self._table, self._seen = Table(self._sheet, self._rows, title=title), set()
        return self._table

    def _repeats_header(self, index: int) -> bool:
        """As on each printed page. Below a title of its own, the same header begins another table."""
        header_rows = self._table.header_rows
        is_same = any(self._rows[index].cells == row.cells for row in header_rows[:3])
        return is_same and len(self._rows[index - 1].filled) > 1

    def _follows_gap(self, index: int) -> bool:
        """A blank row, or a title."""
        above = self._rows[index - 1]
        is_title = len(above.filled) == 1 and len(self._table.rows) > 1 and not is_quantity(above.filled[0])
        return self._rows[index].number > above.number + 1 or is_title

    def _follows_break(self, index: int) -> bool:
        above = self._rows[index - 1]
        return self._rows[index].number > above.number + 1 or len(above.filled) == 1 or is_total_label(above.filled[0])

    def _is_header(self, index: int) -> bool:
        row, table = self._rows[index], self._table
        has_body = any(len(each.filled) > 1 for each in table.rows[-_HEADER_SEARCH:])
        is_fresh = not has_body and not table.header_rows
        if len(row.filled) < 2:
            return index == 0 and self._is_single_column() and not _has_number(row)
        if _has_number(row):
            may_begin = is_fresh or self._follows_break(index) or not _strength(table.given_headers)[1]
            return may_begin and _numbers_are_labels(self._rows, index)
        strength = _strength(row.cells, self._named)
        if strength > _strength(table.given_headers, self._named):
            return not has_body or strength[0] or (self._follows_break(index) and not self._names_a_task(row))
        if strength[1]:
            return has_body and self._follows_break(index) and not self._names_a_task(row)
        if is_fresh:
            return True
        return self._heads_unknown_columns(index)

    def _is_single_column(self) -> bool:
        return role_of(self._rows[0].filled[0]) in ("predecessors", "successors") or all(
            len(row.cells) == 1 for row in self._rows
        )

    def _names_a_task(self, row: Row) -> bool:
        return any(key_of(cell) in self._seen and not role_of(cell) for cell in row.filled)

    def _heads_unknown_columns(self, index: int) -> bool:
        """Words that we do not know, above numbers or names. A task whose time is missing must not pass for that."""
        row, table = self._rows[index], self._table
        if index + 1 == len(self._rows):
            return False
        below = self._rows[index + 1]
        if self._follows_break(index) and self._is_matrix_header(index):
            return True
        if self._names_a_task(row) or any(is_flawed(cell) or _PLACEHOLDER.fullmatch(cell) for cell in row.cells):
            return False
        if self._follows_break(index) and self._relates_tasks(index + 1):
            return True
        above_numbers = [
            row.cell(column) for column, cell in enumerate(below.cells) if is_quantity(cell) and cell != "0"
        ]
        if not above_numbers or any(map(is_none, above_numbers)):
            return False
        if self._follows_break(index):
            return True
        if _strength(table.given_headers, self._named)[1] or len(table.rows) > _HEADER_SEARCH:
            return False
        # Directly below a preamble: that has no numbers, or fewer columns.
        return not any(map(_has_number, table.rows)) or all(len(row.cells) > len(each.cells) for each in table.rows)

    def _is_matrix_header(self, index: int) -> bool:
        labels = self._rows[index].filled[1:]
        below = {row.filled[0] for row in self._rows[index + 1 : index + 3 + len(labels)]}
        return len(labels) > 1 and set(labels) <= below

    def _relates_tasks(self, index: int) -> bool:
        """Whether the rows from here to the next blank one each begin with a task of the table, and list others."""
        if key_of(self._rows[index].filled[0]) not in self._seen:
            return False
        table, run = self._table, self._run_from(index)
        is_one_timed_row = len(run) == 1 and _has_number(run[0])
        if is_one_timed_row or not any(map(_has_number, table.rows)):
            return False
        firsts = [row.filled[0] for row in run if not is_none(row.filled[0])]
        if not firsts or not all(key_of(first) in self._seen for first in firsts):
            return False
        self._searches += 1
        if self._searches > _MAX_SEARCHES:
            return False
        listed = [cell for row in run for cell in row.filled[1:]]
        is_matrix = len(run) > 2 and set(listed) == {"0", "1"}
        return any(
            all(first in names for first in firsts) and (is_matrix or names.share_known(listed) >= MOSTLY)
            for names in self._possible_names()
        )

    def _possible_names(self) -> Iterator[Names]:
        """Those columns of the table so far that may name its tasks."""
        table = self._table.with_rows(self._table.rows)  # a copy, as a table remembers which columns are filled
        for column in table.filled_columns[:_NAME_COLUMNS]:
            cells, role = table.cells(column), role_of(table.given_header(column))
            is_first = column == table.filled_columns[0] and role != "time"
            if role == "task" or is_first or not any(map(is_quantity, cells)):
                yield Names(cells)

    def _run_from(self, index: int) -> list[Row]:
        end = index + 1
        while end < len(self._rows) and self._rows[end].number == self._rows[end - 1].number + 1:
            end += 1
        return self._rows[index:end]

    def _take_header(self, index: int) -> int:
        """A header may take several rows: groups above, parts or units below. Gives the index of the last."""
        table, row = self._table, self._rows[index]
        table.header_rows, table.given_headers = [row], list(row.cells)
        if index and self._is_upper_header(self._rows[index - 1], row):
            table.header_rows.insert(0, self._rows[index - 1])
            table.given_headers = _stacked(self._rows[index - 1].cells, row.cells)
        for below in self._rows[index + 1 : index + 3]:
            if all(_UNIT.fullmatch(cell) or isinstance(cell, FromAbove) for cell in below.cells):
                units = [f"({cell})" if cell and not isinstance(cell, FromAbove) else "" for cell in below.cells]
                table.given_headers = _stacked(table.given_headers, units)
            elif self._is_lower_header(table.header_rows[-1], below):
                table.given_headers = _stacked(table.given_headers, below.cells)
            else:
                break
            table.header_rows.append(below)
            index += 1
        return index

    @staticmethod
    def _is_upper_header(upper: Row, row: Row) -> bool:
        if upper.number != row.number - 1 or len(upper.filled) < 2 or _has_number(upper):
            return False
        fills_a_gap = any(role_of(cell) and not row.cell(column) for column, cell in enumerate(upper.cells))
        return any(isinstance(cell, FromAbove) for cell in row.cells) or (fills_a_gap and not row.cell(0))

    @staticmethod
    def _is_lower_header(upper: Row, row: Row) -> bool:
        if row.number != upper.number + 1:
            return False
        if any(isinstance(cell, FromAbove) for cell in row.cells):
            return True
        first = next(column for column, cell in enumerate(upper.cells) if cell)
        if any(row.cells[: first + 1]) or len(row.filled) < 2:
            return False
        # Observations are numbered under one header that spans them.
        numbered = [column for column, cell in enumerate(row.cells) if is_quantity(cell)]
        counts = [key_of(row.cell(column)) for column in numbered] == [str(n + 1) for n in range(len(numbered))]
        is_spanned = all(not upper.cell(c) or isinstance(upper.cell(c), FromLeft) for c in numbered[1:])
        return counts and is_spanned and len(numbered) != 1


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    above, below = Row(0, upper), Row(0, lower)
    headers = []
    for column in range(max(len(upper), len(lower))):
        group, part = above.cell(column), below.cell(column)
        if isinstance(part, FromAbove) or not part or group.endswith(part):
            headers.append(group or part)
        else:
            headers.append(f"{group} {part}".strip())
    return headers


def _drop_titles(table: Table) -> None:
    """Lone cells above a table that has no header, unless it has nothing else."""
    if not table.header_rows:
        first_wide = next((index for index, row in enumerate(table.rows) if len(row.filled) > 1), 0)
        del table.rows[:first_wide]
