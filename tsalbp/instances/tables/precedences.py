"""Precedences that stand apart from the tasks: pairs, lists or a matrix in another block, sheet or file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from tsalbp.instances.tables.blocks import Table
from tsalbp.instances.tables.grid import Row, quoted
from tsalbp.instances.tables.headers import ARC_ROLES, OTHER, names_another_relation, pair_columns, role_of, roles_in
from tsalbp.instances.tables.links import Arc, Faults, Link, arcs_of, role_by_order
from tsalbp.instances.tables.matrix import matrix_in, stated_role
from tsalbp.instances.tables.placing_headers import may_pair_tasks
from tsalbp.instances.tables.summaries import is_remark, is_total_label
from tsalbp.instances.tables.values import MOSTLY, Names, is_none, require_sound
from tsalbp.model.errors import InputError, require, suggestion

_MAX_CANDIDATES = 20


@dataclass
class Precedences:
    table: Table
    arcs: list[Arc]
    used: set[int]
    notes: list[str] = field(default_factory=list)


def precedences_in(table: Table, names: Names, chosen: Mapping[str, str]) -> Precedences | None:
    """None if the table holds something else."""
    is_headed = any(role_of(header) in ARC_ROLES and not may_pair_tasks(header) for header in table.given_headers)
    captions = (table.title, table.sheet.title, *(() if is_headed else table.given_headers))
    if any(names_another_relation(caption) or may_pair_tasks(caption) for caption in captions):
        return None
    table = _with_first_pair(table, names)
    table = table.with_rows([row for row in table.rows if row.filled and not _is_remark(row, names)])
    if not table.filled_columns:
        return None
    return _matrix(table, names, chosen) or _under_known_headers(table, names) or _by_content(table, names, chosen)


def paired(table: Table, rows: list[Row], pair: tuple[int, int], names: Names) -> list[Arc]:
    """From the columns of the earlier and the later task."""
    first, second = pair
    faults = Faults(table.noun)
    # "-" or "start" may stand before a first task. A 0 may not: it shows that the tasks were counted from 0.
    rows = [row for row in rows if row.cell(first) in names or row.cell(first) == "0" or not is_none(row.cell(first))]
    arcs = arcs_of(_links(rows, first, {second: "successors"}, names, faults), names, faults)
    faults.raise_any()
    return arcs


def _with_first_pair(table: Table, names: Names) -> Table:
    """Without numbers, a first pair of names looks like a header."""
    if table.given_header(min(table.filled_columns, default=0)) not in names or matrix_in(table, names, _all(table)):
        return table
    return Table(table.sheet, table.panel, rows=sorted([*table.header_rows, *table.rows]), title=table.title)


def _is_remark(row: Row, names: Names) -> bool:
    return row.filled[0] not in names and (is_remark(row) or is_total_label(row.filled[0]))


def _all(table: Table) -> list[int]:
    return list(range(len(table.headers)))


def _matrix(table: Table, names: Names, chosen: Mapping[str, str]) -> Precedences | None:
    labels = [c for c in table.filled_columns[:2] if table.given_header(c) not in names]
    label = next((c for c in labels if _names_each_once(table, c, names)), None)
    matrix = matrix_in(table, names, [column for column in _all(table) if column != label])
    if not matrix or (label is None and len(table.rows) != len(names)):
        return None
    if label is None:
        rows = list(enumerate(table.rows))
    else:
        faults = Faults()
        rows = [(task, row) for row in table.rows for task in _tasks_in(row, label, names, faults)]
        faults.raise_any()
    if not matrix.is_headed:
        matrix = matrix._replace(columns=dict(zip(matrix.columns, (task for task, _ in rows))))
    corner = "" if label is None else table.given_header(label)
    arcs, note = matrix.arcs(rows, names, stated_role(chosen, corner), table.noun)
    return Precedences(table, arcs, {*matrix.columns, *([] if label is None else [label])}, [note])


def _names_each_once(table: Table, column: int, names: Names) -> bool:
    cells = table.cells(column)
    return len(set(cells)) == len(cells) and sum(cell in names for cell in cells) >= MOSTLY * len(cells)


def _under_known_headers(table: Table, names: Names) -> Precedences | None:
    roles = {column: role_of(header) for column, header in enumerate(table.given_headers) if header}
    lists = {column: role for column, role in roles.items() if role in ARC_ROLES}
    pair = pair_columns(table.given_headers)
    keys = [c for c in table.filled_columns[:_MAX_CANDIDATES] if c not in lists and c not in (pair or ())]
    keys = [c for c in keys if roles.get(c) in (None, "task") and table.given_header(c)]
    key = max(keys, key=lambda column: names.share_known(table.cells(column)), default=None)
    if key is not None and roles.get(key) != "task" and names.share_known(table.cells(key)) < MOSTLY:
        key = None
    if not pair and sorted(lists.values()) == list(ARC_ROLES):
        first, second = sorted(lists, key=lists.__getitem__)
        pair = first, second
    # Beside a column of tasks, these are lists, and some are empty. In pairs, that column only counts the rows.
    are_lists = key is not None and lists and any(is_none(cell) for column in lists for cell in table.cells(column))
    if pair and not are_lists:
        if not any(names.share_known(table.cells(column)) for column in pair) and not lists:
            return None
        return Precedences(table, paired(table, table.rows, pair, names), set(pair))
    if not lists:
        return None
    for column in range(min(lists), len(table.headers)):
        if column - 1 in lists and not table.given_header(column):
            lists[column] = lists[column - 1]
    if key is None:
        return _lists_in_order(table, names, lists)
    faults = Faults()
    arcs = arcs_of(_links(table.rows, key, lists, names, faults), names, faults)
    faults.raise_any()
    return Precedences(table, arcs, {key, *lists})


def _lists_in_order(table: Table, names: Names, lists: Mapping[int, str]) -> Precedences:
    """A list per task and no column of names: the rows below the header are the tasks, blank ones included."""
    top = table.header_rows[-1].number + 1
    require(
        table.rows[-1].number < top + len(names) and set(table.filled_columns) <= set(lists),
        "no column says whose precedences these are. Add one that names the tasks.",
    )
    faults = Faults()
    links = [Link(row.number, row.number - top, role, row.cell(c)) for row in table.rows for c, role in lists.items()]
    arcs = arcs_of(links, names, faults)
    faults.raise_any()
    return Precedences(table, arcs, set(lists), ["took its rows for the tasks in their order, as none is named."])


def _by_content(table: Table, names: Names, chosen: Mapping[str, str]) -> Precedences | None:
    """Under unknown headers or none: a column of tasks, and one or more beside it that name tasks too."""
    if roles_in(table.given_headers) - {"task"} or any(role_of(header) == OTHER for header in table.given_headers):
        return None
    columns = [column for column in table.filled_columns if not all(map(is_none, table.cells(column)))]
    naming = [column for column in columns if names.share_known(table.cells(column)) > 1 / 2]
    if len(naming) < 2:
        return None
    key, *others = naming
    # The later columns of a long list are sparse, so one slip there must not hide them.
    others += [c for c in columns if c > others[0] and c not in others and not table.given_header(c)]
    require(
        all(not table.given_header(column) for column in others[1:]) and columns[0] == key,
        'it may hold precedences, in a form that is not known. Head two columns "from" and "to".',
    )
    faults = Faults()
    rows = [row for row in table.rows if not all(is_none(cell) and cell not in names for cell in row.cells)]
    pairs = arcs_of(_links(rows, key, dict.fromkeys(others, "successors"), names, faults), names, faults)
    faults.raise_any()
    role = stated_role(chosen) or role_by_order(pairs)
    are_bare_pairs = not table.header_rows and all(len(row.filled) == 2 for row in rows) and len(pairs) == len(rows)
    if role is None and not are_bare_pairs:
        raise InputError(
            'its precedences may be read either way. Head the columns "from" and "to", or "task" and "predecessors".'
        )
    which = "after" if role == "predecessors" else "before"
    note = (
        f'took the first task of each row to come {which} the others. Headers such as "from" and "to" would settle it.'
    )
    arcs = [(other, task) for task, other in pairs] if role == "predecessors" else pairs
    return Precedences(table, arcs, {key, *others}, [note])


def _links(rows: list[Row], key: int, lists: Mapping[int, str], names: Names, faults: Faults) -> list[Link]:
    return [
        Link(row.number, task, role, row.cell(column))
        for row in rows
        if row.cell(key) or any(row.cell(column) for column in lists)
        for task in _tasks_in(row, key, names, faults)
        for column, role in lists.items()
    ]


def _tasks_in(row: Row, column: int, names: Names, faults: Faults) -> list[int]:
    cell, tasks = row.cell(column), []
    for name in names.listed(cell) or [cell]:
        with faults.at(row.number):
            require_sound(cell, "the task")
            require(bool(name), "the task is not named.")
            if (task := names.place(name)) is None:
                hint = suggestion(name, names.names) if faults.are_few else ""
                raise InputError(f"{quoted(name)} is no task. {hint}")
            tasks.append(task)
    return tasks
