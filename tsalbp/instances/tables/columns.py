"""Which column holds what: as the user says, by its header, else by its content if only one reading is coherent."""

import re
from collections.abc import Collection, Mapping
from itertools import pairwise

from tsalbp.instances.tables.blocks import Table
from tsalbp.instances.tables.grid import quoted
from tsalbp.instances.tables.headers import (
    ARC_ROLES,
    ROLES,
    is_identifier,
    is_moment,
    may_be_time,
    pair_columns,
    role_of,
    roles_in,
    words_of,
)
from tsalbp.instances.tables.links import Arc, role_by_order
from tsalbp.instances.tables.matrix import MATRIX, Matrix, matrix_in
from tsalbp.instances.tables.placing import PlacingColumns, column_named, required_column, without_hidden_rivals
from tsalbp.instances.tables.placing_headers import RESTRICTIONS, STATION, may_pair_tasks, mentions_places
from tsalbp.instances.tables.timing import Timing
from tsalbp.instances.tables.values import (
    MOSTLY,
    SECONDS,
    Names,
    is_flawed,
    is_none,
    is_quantity,
    key_of,
    require_sound,
)
from tsalbp.model.errors import InputError, require, suggestion
from tsalbp.model.precedence import Precedence

_MAX_CANDIDATES = 20  # columns that are tried for one role
_FEWEST_TELLING = 3  # rows from which a pattern in a column is no accident
ONLY_PRECEDENCES = (
    "it holds precedences but no task times. Name the file with the times instead, and this one with --precedences."
)


class NoTimes(InputError):
    """No column can be the times, so this is no task table."""


class Columns:
    """The columns of each role in one table, and the notes on what was assumed."""

    def __init__(self, table: Table, chosen: Mapping[str, str], products: Collection[str], mentioned: set[str]) -> None:
        """`mentioned` holds the keys of the cells of other blocks, where precedences may be."""
        self.table, self.headers = table, table.headers
        self._chosen, self._mentioned = chosen, mentioned
        self.found: dict[str, list[int]] = {}
        self.matrix: Matrix | None = None
        self.pairs: tuple[int, int] | None = None
        self.notes: list[str] = []

        self._take_chosen(products)
        self.placing = PlacingColumns(table, chosen, self.used)
        self._find_matrix()
        self._find_pairs()
        self._take_by_header()
        if "task" not in chosen:
            self._find_tasks()
        if not self.has_arcs and not self.arcs_are_chosen:
            self._find_arcs()
        self._follow_lists()
        if not products:
            self._find_time()
        self._find_units()
        self._doubt_areas()
        for name, role in ROLES.items():
            if not role.several:
                self._refuse_several(name)

    @property
    def task(self) -> int | None:
        """None if the rows are to be numbered."""
        return next(iter(self.found["task"]), None)

    @property
    def times(self) -> list[int]:
        return self.found["products"] or self.found["time"]

    @property
    def arcs(self) -> list[int]:
        return [*self.found["predecessors"], *self.found["successors"]]

    @property
    def has_arcs(self) -> bool:
        return bool(self.arcs or self.matrix or self.pairs)

    @property
    def arcs_are_chosen(self) -> bool:
        return any(self._chosen.get(role, MATRIX) != MATRIX for role in ARC_ROLES)

    @property
    def used(self) -> set[int]:
        used = {column for columns in self.found.values() for column in columns}
        return used.union(self.matrix.columns if self.matrix else (), self.pairs or ())

    def names(self, column: int | None) -> Names:
        numbers = [str(number) for number in range(1, len(self.table.rows) + 1)]
        return Names(numbers if column is None else self.table.cells(column))

    def _free(self) -> list[int]:
        used = self.used | self.placing.reserved
        return [column for column in self.table.filled_columns if column not in used]

    def _free_of_role(self, role: str | None) -> list[int]:
        return [column for column in self._free() if role_of(self.table.given_header(column)) == role]

    def _is_numeric(self, column: int) -> bool:
        cells = [cell for cell in self.table.cells(column) if cell]
        return 2 * sum(is_quantity(cell) or is_flawed(cell) for cell in cells) > len(cells)

    def _is_unique(self, column: int) -> bool:
        return len(set(self.table.cells(column))) == len(self.table.rows)

    def _counts_rows(self, column: int) -> bool:
        keys = [key_of(cell) for cell in self.table.cells(column)]
        return len(keys) >= _FEWEST_TELLING and keys == [str(number) for number in range(1, len(keys) + 1)]

    # What the user and the headers say.

    def _take_chosen(self, products: Collection[str]) -> None:
        roles = [*ROLES, *RESTRICTIONS, STATION]
        for role, header in self._chosen.items():
            require(role in roles, f'a column cannot be the "{role}". {suggestion(role, roles)}')
            if role not in ROLES:
                continue
            if role not in ARC_ROLES or header != MATRIX or MATRIX in map(str.casefold, self.headers):
                self.found[role] = [] if header == "none" else [required_column(self.headers, header)]
        self.found["products"] = [self._product(product) for product in products]

    def _offered(self, column: int) -> str:
        """By its number, if its header would choose another column."""
        header = self.headers[column]
        return (
            quoted(header)
            if column_named(self.headers, header) == column
            else f"column {column + 1} ({quoted(header)})"
        )

    def _product(self, product: str) -> int:
        word = re.compile(rf"(?<![^\W_]){re.escape(product)}(?![^\W_])", re.IGNORECASE)
        columns = [i for i, header in enumerate(self.headers) if header.casefold() == product.casefold()]
        columns = columns or [i for i, h in enumerate(self.headers) if word.search(h) and role_of(h) in (None, "time")]
        if len(columns) != 1:
            raise InputError(f'the product "{product}" of the demand table needs exactly one time column of its name.')
        return columns[0]

    def _take_by_header(self) -> None:
        for name, role in ROLES.items():
            if name in self.found or name == "task":
                continue
            columns = [] if name in ARC_ROLES and self.arcs_are_chosen else self._free_of_role(name)
            if name in ARC_ROLES:
                columns = [column for column in columns if not may_pair_tasks(self.headers[column])]
            if role.numeric or (name == "time" and any(map(self._is_numeric, columns))):
                columns = [column for column in columns if self._is_numeric(column)]
            self.found[name] = without_hidden_rivals(self.table, columns)
        if not self.found["tools"]:
            self.found["tool_area"] = []
        if self.found["products"] and "time" not in self._chosen:
            self.found["time"] = []

    # What the content shows.

    def _find_matrix(self) -> None:
        if self.arcs_are_chosen or len(self.headers) <= len(self.table.rows) / 2:
            return
        for task in self.found.get("task") or self.table.filled_columns[:_FEWEST_TELLING]:
            taken = {task, *self.used}
            free = [column for column in range(len(self.headers)) if column not in taken]
            if self._is_unique(task) and (matrix := matrix_in(self.table, self.names(task), free)):
                self.matrix = matrix
                if matrix.is_headed:
                    self.found.setdefault("task", [task])
                    return

    def _find_pairs(self) -> None:
        """Columns such as "from" and "to", which have nothing to do with the task in their row."""
        pair = pair_columns(self.table.given_headers)
        if not pair or self.arcs_are_chosen or any(role_of(self.headers[column]) in ARC_ROLES for column in pair):
            return
        others = [column for column in self._free() if column not in pair]
        cells = [cell for column in pair for cell in self.table.cells(column)]
        if any(self.names(column).share_known(cells) >= MOSTLY for column in others[:_MAX_CANDIDATES]):
            self.pairs = pair
        elif not self._chosen and not {"task", "time"} & roles_in(self.table.given_headers):
            raise NoTimes(ONLY_PRECEDENCES)

    def _find_tasks(self) -> None:
        if "task" in self.found:
            return
        named = sorted(self._free_of_role("task"), key=lambda column: not is_identifier(self.headers[column]))
        candidates = [*named, *self._free_of_role(None)][:_MAX_CANDIDATES]
        if len(candidates) == 1 and named:
            self.found["task"] = named
            return
        merits = {column: self._merit_as_tasks(column, candidates, named) for column in candidates}
        best = max(candidates, key=merits.__getitem__, default=None)
        could_be_numbered = (
            not named
            and self._lists_fit_numbers()
            and (self.found["time"] or self.found["products"] or len(self._free()) == 1)
        )
        if could_be_numbered and (best is None or not any(merits[best][:2]) or not self._leaves_times(best)):
            self.found["task"] = []
            self.notes.append("no column names the tasks, so they are numbered from 1 (--column task=HEADER).")
            return
        if best is None and self.has_arcs and not self.times:
            raise NoTimes(ONLY_PRECEDENCES)
        if best is None:
            raise InputError("no column names the tasks. Add one, or point to it with --column task=HEADER.")
        if self._is_swapped(candidates[0], best):
            best = candidates[0]
        self.found["task"] = [best]
        if best not in named:
            self.notes.append(
                f"took {quoted(self.headers[best])} for the tasks (--column task=HEADER chooses another)."
            )

    def _is_swapped(self, first: int, best: int) -> bool:
        """A task number that comes twice is a slip, and no reason to take the times for the tasks instead."""
        if self.has_arcs or self.times or role_of(self.table.given_header(best)) or self._is_unique(first):
            return False
        is_mostly_unique = len(set(self.table.cells(first))) >= MOSTLY * len(self.table.rows)
        return is_mostly_unique and self._is_numeric(first) and self._is_numeric(best) and not self._counts_rows(best)

    def _lists_fit_numbers(self) -> bool:
        listed = [cell for column in self.arcs for cell in self.table.cells(column) if not is_none(cell)]
        return not listed or self.names(None).share_known(listed) > 0

    def _merit_as_tasks(self, column: int, candidates: list[int], named: list[int]) -> tuple[int, ...]:
        """The precedences refer to it; its names differ; and the other columns then make a line."""
        names = self.names(column)
        lists = (cell for arcs in (*self.arcs, *(self.pairs or ())) for cell in self.table.cells(arcs))
        resolved = sum(name in names for cell in lists for name in names.listed(cell))
        is_unique = self._is_unique(column)
        if self.has_arcs or not is_unique or len(candidates) == 1:
            return resolved, is_unique, self._leaves_times(column)
        unknown = [other for other in candidates if other != column and other not in named]
        is_listed = any(self._coherent_arcs(names, other) for other in unknown)
        is_mentioned = sum(key_of(name) in self._mentioned for name in names.names) >= MOSTLY * len(names)
        # Of two bare columns of numbers, the one that counts the rows is not the times.
        counts = not named and self._counts_rows(column) and self._is_numeric(candidates[0])
        return resolved, is_unique, self._leaves_times(column), is_listed, is_mentioned, counts

    def _leaves_times(self, task: int) -> bool:
        return bool(self.times) or any(self._is_numeric(column) for column in self._free() if column != task)

    def _coherent_arcs(self, names: Names, column: int) -> list[Arc]:
        """Each row with the tasks that this column lists there; none unless all are tasks and they form no loop."""
        arcs = []
        for task, cell in enumerate(self.table.cells(column)):
            for name in names.listed(cell):
                if (other := names.place(name)) is None:
                    return []
                arcs.append((task, other))
        return [] if not arcs or Precedence(len(names), arcs).loop() else arcs

    def _find_arcs(self) -> None:
        if self.task is None:
            return
        names = self.names(self.task)
        candidates = [column for column in self._free_of_role(None) if not self._places_tasks(column)][:_MAX_CANDIDATES]
        fitting = {column: arcs for column in candidates if (arcs := self._coherent_arcs(names, column))}
        lists = [column for column in fitting if not self._runs_on(column, fitting)]
        if len(lists) == 2 and {*fitting[lists[0]]} == {(other, task) for task, other in fitting[lists[1]]}:
            del fitting[lists.pop()]  # predecessors and successors that say the same
        self.found["predecessors"] = lists
        self._refuse_several("predecessors")
        self.found["predecessors"] = []
        for column in candidates:
            is_rival = not fitting or (column - 1 in fitting and not self.table.given_header(column))
            if column not in fitting and is_rival:
                self._refuse_flawed_list(names, column)
        if not fitting:
            return
        header = quoted(self.headers[lists[0]])
        role = role_by_order(arc for arcs in fitting.values() for arc in arcs)
        if role is None:
            raise InputError(f"{header} lists tasks. Say --column predecessors={header} or successors={header}.")
        self.found[role] = list(fitting)
        which = "later" if role == "successors" else "earlier"
        self.notes.append(f"took {header} for the {role}, as it names only {which} tasks.")

    def _places_tasks(self, column: int) -> bool:
        """Stations and a task's companions look like its predecessors, even where the user leaves them out."""
        if header := self.table.given_header(column):
            return mentions_places(header) or may_pair_tasks(header)
        return may_pair_tasks(next(filter(None, self.table.given_headers[column::-1]), ""))  # its list runs on

    def _runs_on(self, column: int, lists: Collection[int]) -> bool:
        """Whether it goes on with the list in the column before it."""
        words, words_before = (words_of(self.table.given_header(each)) for each in (column, column - 1))
        if column - 1 not in lists or words not in ("", words_before):
            return False
        return all(not is_none(row.cell(column - 1)) for row in self.table.rows if not is_none(row.cell(column)))

    def _refuse_flawed_list(self, names: Names, column: int) -> None:
        """Refuses a column that would list precedences but for a slip, so that they are not lost."""
        cells = self.table.cells(column)
        places = [(task, names.place(name)) for task, cell in enumerate(cells) for name in names.listed(cell)]
        known = [(task, other) for task, other in places if other is not None]
        if all(is_quantity(cell) and not is_none(cell) for cell in cells):
            # Were these precedences, no task could be the first. Small numbers name tasks by accident.
            is_only_numbers = not self.times and self._time_candidates() == [column]
            if is_only_numbers or not role_by_order(arc for arc in known if arc[0] != arc[1]):
                return
        flawed = [(row, cell) for row, cell in zip(self.table.rows, cells) if is_flawed(cell)]
        advice = "Say --column predecessors=HEADER, or =none."
        doubt = f"{quoted(self.headers[column])} may list precedences"
        if flawed and 2 * (len(known) + len(flawed)) > len(places) and not all(cells):
            row, cell = flawed[0]
            require_sound(cell, f"{self.table.noun} {row.number}: {doubt}, and its cell here")
        has_gaps = any(map(is_none, cells))
        if 2 * len(known) > len(places) or (known and has_gaps and 2 * len(known) == len(places)):
            unknown = next((name for cell in cells for name in names.listed(cell) if name not in names), None)
            reason = f"{quoted(unknown)} is no task" if unknown else "they would form a loop"
            raise InputError(f"{doubt}, but {reason}. {advice}")

    def _follow_lists(self) -> None:
        """A list may run on under blank headers, as when its commas were not quoted."""
        names, filled = self.names(self.task), set(self.table.filled_columns)
        for role in ARC_ROLES:
            columns = self.found[role]
            for column in columns:  # grows as it is walked
                after = column + 1
                if after >= len(self.headers) or self.table.given_header(after) or after in self.used:
                    continue
                is_adjoining = column in filled and bool(self.table.header_rows)
                if is_adjoining or after not in filled or self._lists_tasks(names, after):
                    columns.append(after)

    def _lists_tasks(self, names: Names, column: int) -> bool:
        cells = self.table.cells(column)
        return any(map(is_none, cells)) and names.share_known(cells) >= MOSTLY

    def _time_candidates(self) -> list[int]:
        numeric = [c for c in self._free() if self._is_numeric(c) and may_be_time(self.table.given_header(c))]
        return [column for column in numeric if not self._counts_rows(column)] or numeric

    def _find_time(self) -> None:
        named, others = self.found["time"], [column for column in self._free() if self._is_numeric(column)]
        timing = Timing(self.table, named, others)
        if not named or "time" not in self._chosen:
            unnamed = [column for column in self._time_candidates() if not named or not self._counts_rows(column)]
            self.found["time"] = timing.candidates(unnamed)
        if not self.found["time"]:
            self._refuse_moments()
            raise NoTimes(self._why_no_times())
        self._refuse_several("time", " For times per product, give --demand FILE.")
        time = self.found["time"][0]
        header = quoted(self.headers[time])
        if time not in named:
            self._refuse_bare_pairs(time)
            which = "the only other numbers" if others == [time] else "the only numbers that fit"
            self.notes.append(f"took {header}, {which}, for the times.")
        elif "time" not in self._chosen and not all(map(self._counts_rows, others)):
            self.notes.append(f"took {header} for the times, by its header (--column time=HEADER chooses another).")
        if "time" not in self._chosen:
            self.notes += timing.notes(time)

    def _refuse_moments(self) -> None:
        if moments := [quoted(self.headers[c]) for c in self._free() if is_moment(self.headers[c])]:
            raise (InputError if self.has_arcs else NoTimes)(
                f"it says when tasks start or end ({', '.join(moments)}), but not how long they take. "
                'Add a column "time" with the end less the start.'
            )

    def _why_no_times(self) -> str:
        if empty := [header for header in self.table.given_headers if role_of(header) == "time"]:
            return f"the column {quoted(empty[0])} holds no times. Fill it in, or give --column time=HEADER."
        if self.has_arcs and not self._free():
            return ONLY_PRECEDENCES
        return "no column holds the task times. Add one, or point to it with --column time=HEADER."

    def _refuse_bare_pairs(self, time: int) -> None:
        """Two columns of task numbers look like tasks with their times."""
        if self.task is None or self.has_arcs or self._free() or len(self.table.rows) < _FEWEST_TELLING:
            return
        pairs = [(row.cell(self.task), row.cell(time)) for row in self.table.rows if not is_none(row.cell(time))]
        if not all(cell.isdecimal() and len(cell) < 10 for pair in pairs for cell in pair):
            return
        numbers = [(int(first), int(second)) for first, second in pairs]
        tasks = sorted({number for pair in numbers for number in pair})
        has_no_gaps = len({later - earlier for earlier, later in pairwise(tasks)}) == 1
        are_ordered = role_by_order(numbers) and all(first != second for first, second in numbers)
        if has_no_gaps and are_ordered and len(numbers) >= _FEWEST_TELLING:
            raise NoTimes(f"{ONLY_PRECEDENCES} If they are times, say --column time={time + 1}.")

    def _find_units(self) -> None:
        """A column that gives each time its unit."""
        self.found["unit"] = []
        for column in self._free():
            is_headed = words_of(self.headers[column]) in ("unit", "units", "time unit", "uom")
            if not is_headed and column - 1 not in self.times:
                continue
            units = [cell.lower().rstrip(".") for cell in self.table.cells(column) if cell]
            unknown = [unit for unit in units if unit not in SECONDS]
            if not unknown:
                self.found["unit"] = [column]
                return
            require(
                len(unknown) == len(units) or (not is_headed and 2 * len(unknown) > len(units)),
                f"{quoted(self.headers[column])} gives the times their units, but {quoted(unknown[0])} is none. "
                "Use s, min or h.",
            )

    def _doubt_areas(self) -> None:
        """An "area" is also a part of a plant, and those are numbered."""
        for column in self.found["area"] if "area" not in self._chosen else ():
            header, cells = self.headers[column], self.table.cells(column)
            words = words_of(header).split()
            has_unit = bool(re.search(r"[(\[²]|\b(c?m|ft|sq\w*)2?\b", header.replace("_", " ")))
            if "area" not in words or has_unit or not all(cell.isdecimal() for cell in cells):
                continue
            zones = {key_of(cell) for cell in cells}
            are_counted = len(zones) < len(cells) and zones == {str(zone + 1) for zone in range(len(zones))}
            if len(words) > 1 or are_counted:
                self.notes.append(
                    f"took {quoted(header)} for the floor space that each task needs. If it numbers zones, say "
                    "--column area=none."
                )

    def _refuse_several(self, role: str, more: str = "") -> None:
        if len(columns := self.found[role]) > 1:
            names = " or ".join(self._offered(column) for column in columns)
            raise InputError(f"the {role} could be in {names}. Choose with --column {role}=HEADER.{more}")
