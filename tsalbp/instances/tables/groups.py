"""A column of tasks to keep together or apart. Its cells name other tasks, or else label groups."""

import re
from collections import defaultdict
from difflib import get_close_matches

from tsalbp.instances.tables.blocks import Table
from tsalbp.instances.tables.grid import quoted
from tsalbp.instances.tables.links import Faults, how_to_list
from tsalbp.instances.tables.placing_headers import names_groups, points_to_tasks, says_with
from tsalbp.instances.tables.summaries import form_of
from tsalbp.instances.tables.values import Names, is_flawed, is_none, key_of, require_no_date, require_sound
from tsalbp.model.errors import InputError, require, suggestion

Group = tuple[int, ...]

_GROUP_LABEL = re.compile(r"(g|gr|grp|group|grupo|gruppe|groupe|set)[ ._-]*(\d+|(?<![a-z])[a-z])|[a-h]")
_MARKS = {"x", "y", "yes", "true", "ja", "si", "sí", "sim", "oui", "✓", "✔", "*", "?", "all", "any", "tbd"}
_MISSPELT = 0.8
_MOST_COMPARED = 50  # labels, each with every task's name


class GroupColumn:
    def __init__(self, table: Table, column: int, role: str, names: Names) -> None:
        self._table, self._column, self._role, self._names = table, column, role, names
        self._header = table.headers[column]
        self._cells = {
            task: cell
            for task, cell in enumerate(table.cells(column))
            if names.listed(cell) and not _is_no(cell, names)
        }
        self._members: dict[str, list[int]] = defaultdict(list)
        for task, cell in self._cells.items():
            for label in dict.fromkeys(key_of(part.strip()) for part in re.split("[;,|]", cell) if not is_none(part)):
                self._members[label].append(task)
        self.has_labels = bool(self._members) and self._are_labels()

    def groups(self, faults: Faults) -> list[Group]:
        if self.has_labels:
            return [tuple(tasks) for tasks in self._members.values() if len(tasks) > 1]
        if self._may_be_labels():
            task, cell = next(iter(self._cells.items()))
            header = "Together with" if self._role == "together" else "Apart from"
            faults.add(
                self._table.rows[task].number,
                f"{quoted(cell)} under {quoted(self._header)} may be a task or the label of a group. Head the column "
                f'"{header}" for tasks, or write G1, G2 for groups.',
            )
            return []
        groups: list[Group] = []
        for task, cell in self._cells.items():
            with faults.at(self._table.rows[task].number):
                others = self._others(task, cell, faults.are_few)
                groups += [(task, *others)] if self._role == "together" else [(task, other) for other in others]
        return [tuple(sorted(group)) for group in groups]

    def _others(self, task: int, cell: str, suggest: bool) -> list[int]:
        whose = f'{quoted(self._header)} of task "{self._names.names[task]}"'
        places = []
        for name in self._names.listed(cell):
            if (place := self._names.place(name)) is None:
                require_sound(cell, whose)
                require_no_date(cell, whose)
                hint = (how_to_list(name, self._names) or suggestion(name, self._names.names)) if suggest else ""
                if not hint.startswith(("Did", "If")):
                    hint = "Name tasks there, or give the tasks of each group one label, such as G1."
                raise InputError(f"{whose} names {quoted(name)}, which is no task. {hint}")
            places.append(place)
        # Each row of a group may list the whole group.
        others = [place for place in dict.fromkeys(places) if place != task]
        require(bool(others) or self._have_leaders(), f"{whose} names only that task itself. Name the other one.")
        return others

    def _are_labels(self) -> bool:
        """Only where they cannot be tasks that are misspelt, deleted, or named by another column."""
        labels, names = self._members, self._names
        if any(map(is_flawed, self._cells.values())) or _MARKS & set(labels):
            return False
        are_shared = all(len(tasks) > 1 for tasks in labels.values())
        are_tasks = any(names.share_known([cell]) for cell in self._cells.values())
        if names_groups(self._header):
            return not are_tasks or (are_shared and self._count_up())
        forms = {form_of(key_of(name)) if len(name) > 1 or name.isdecimal() else "a" for name in names.names}
        own_forms = {form_of(label) if len(label) > 1 or label.isdecimal() else "a" for label in labels}
        if are_tasks or not are_shared or forms & own_forms or self._are_in_another_column():
            return False
        if all(map(_GROUP_LABEL.fullmatch, labels)):
            return True
        keys = [key_of(name) for name in names.names]
        is_misspelt = any(get_close_matches(label, keys, 1, _MISSPELT) for label in list(labels)[:_MOST_COMPARED])
        return not points_to_tasks(self._header) and not is_misspelt

    def _are_in_another_column(self) -> bool:
        for column in self._table.filled_columns:
            keys = {key_of(cell) for cell in self._table.cells(column)}
            if column != self._column and len(keys) == len(self._table.rows) and keys.issuperset(self._members):
                return True
        return False

    def _count_up(self) -> bool:
        """As 1, 2, 3 or A, B, C do."""
        counted = range(len(self._members))
        return set(self._members) in ({str(n + 1) for n in counted}, {chr(ord("a") + n) for n in counted})

    def _may_be_labels(self) -> bool:
        """Groups 1 and 2 look like tasks 1 and 2."""
        if not self._cells or not all(cell in self._names for cell in self._cells.values()) or self._have_leaders():
            return False
        shared = [len(tasks) > 1 for tasks in self._members.values()]
        if points_to_tasks(self._header):
            return not says_with(self._header) and len(shared) > 1 and all(shared) and self._count_up()
        return names_groups(self._header) or (any(shared) and self._count_up())

    def _have_leaders(self) -> bool:
        """Whether each group goes by one of its own tasks. As labels or as tasks, the cells then say the same."""
        return self._role == "together" and all(
            len(tasks) > 1 and self._names.place(label) in tasks for label, tasks in self._members.items()
        )


def _is_no(cell: str, names: Names) -> bool:
    return cell.casefold() in ("false", "nein", "non", "não") and cell not in names
