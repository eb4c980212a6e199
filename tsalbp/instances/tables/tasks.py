"""From a table whose columns are known to the tasks of an instance file, with all errors reported at once."""

import re
from fractions import Fraction
from math import lcm
from typing import Any

from tsalbp.instances.options import Reading
from tsalbp.instances.tables.clocks import Clock
from tsalbp.instances.tables.columns import Columns
from tsalbp.instances.tables.grid import FromAbove, FromLeft, Row, enumerated, quoted
from tsalbp.instances.tables.headers import ARC_ROLES, unit_of
from tsalbp.instances.tables.links import Arc, Faults, Link, arcs_of
from tsalbp.instances.tables.matrix import stated_role
from tsalbp.instances.tables.precedences import paired
from tsalbp.instances.tables.values import SECONDS, computed, decimal_mark, is_none, key_of, quantity, require_sound
from tsalbp.model.errors import InputError, require

_COMPUTED_DECIMALS = 6
_LARGEST_DIVISOR = 3600  # of a formula whose result is taken as an exact fraction: seconds to hours
_FLOAT_NOISE = Fraction(1, 10**11)


class Tasks:
    def __init__(self, columns: Columns, reading: Reading) -> None:
        self._columns, self._found, self._reading = columns, columns.found, reading
        self._table, self._rows = columns.table, columns.table.rows
        self._faults = Faults(self._table.noun)
        numeric = [*columns.times, *self._found["area"], *self._found["tool_area"]]
        self._decimal = reading.decimal or decimal_mark(row.cell(column) for row in self._rows for column in numeric)
        self._clocks = {c: Clock(self._table.headers[c], self._table.cells(c)) for c in columns.times}
        self.names = columns.names(columns.task)
        self.notes: list[str] = []
        self._area_units: set[str] = set()

    def read(self, products: list[str], all_rows: list[Row]) -> tuple[dict[str, Any], list[Arc]]:
        """An instance file without precedences, and those that the table itself has."""
        self._check_names()
        self._check_decimal_commas()
        tasks: list[dict[str, Any]] = [{"name": str(name)} for name in self.names.names]
        for task, times in zip(tasks, self._times()):
            task |= {"times": dict(zip(products, times))} if products else {"time": times[0]}
        for task, area in zip(tasks, self._areas()):
            task["area"] = area
        arcs = self._listed_arcs()
        tools = self._equip(tasks)
        self._check_area_units()
        self._faults.raise_any()
        if matrix := self._columns.matrix:
            role = stated_role(self._reading.columns)
            marked, note = matrix.arcs(list(enumerate(self._rows)), self.names, role, self._table.noun)
            arcs += marked
            self.notes.append(note)
        if pair := self._columns.pairs:
            arcs += paired(self._table, all_rows, pair, self.names)
        self._note_merged()
        return {"tasks": tasks, "tools": tools}, arcs

    def _check_names(self) -> None:
        first_rows: dict[str, int] = {}
        noun = self._table.noun
        for row, name in zip(self._rows, self.names.names):
            with self._faults.at(row.number):
                require_sound(name, "the task's name")
                require(bool(name), "the task has no name.")
                if (first := first_rows.setdefault(name, row.number)) == row.number:
                    continue
                if isinstance(name, FromAbove):
                    raise InputError(f'task "{name}" is merged over rows with times of their own. Name each row.')
                numbering = "" if self._columns.has_arcs else ", or number the rows with --column task=none"
                raise InputError(f'task "{name}" is in {noun} {first} already. Give each task its own name{numbering}.')

    def _check_decimal_commas(self) -> None:
        """Between commas, 12,5 is two cells, and the second has no header."""
        last = len(self._table.given_headers) - 1
        if self._table.sheet.separator == "," and last in (*self._columns.times, *self._found["area"]):
            for row in self._rows:
                if row.cell(last + 1).isdecimal() and last + 1 not in self._columns.used:
                    message = "it has more cells than the header. Write decimals with a point, or head the column."
                    self._faults.add(row.number, message)

    def _quantities(self, columns: list[int], what: str) -> list[list[tuple[Fraction, str]]]:
        """For each row and column, the number and the unit that its cell gives."""
        exact = self._computed_values([row.cell(column) for row in self._rows for column in columns], what)
        is_declared = bool(self._reading.decimal)
        table = [[(Fraction(0), "")] * len(columns) for _ in self._rows]
        for row, name, values in zip(self._rows, self.names.names, table):
            for place, column in enumerate(columns):
                cell, whose = row.cell(column), f'the {what} of task "{name}"'
                if cell in exact:
                    values[place] = exact[cell], ""
                    continue
                with self._faults.at(row.number):
                    is_borrowed = isinstance(cell, FromLeft) and column - 1 in self._columns.used - set(columns)
                    require(not is_borrowed, f"{whose} is merged with the cell before it. Unmerge them.")
                    cell = self._clocks[column].spelt_out(cell, whose) if column in self._clocks else cell
                    value, unit = quantity(cell, whose, self._decimal, declared=is_declared)
                    require(
                        what != "time" or unit in (None, *SECONDS), f'"{unit}" is not a unit of time: use s or min.'
                    )
                    values[place] = value, unit or ""
        return table

    def _computed_values(self, cells: list[str], what: str) -> dict[str, Fraction]:
        """Results such as that of =100/3 stay exact if they have a handy common scale. Otherwise they are rounded."""
        values = {cell: value for cell in cells if (value := computed(cell))}
        simple = {cell: value.limit_denominator(_LARGEST_DIVISOR) for cell, value in values.items()}
        are_simple = all(abs(simple[cell] - value) <= _FLOAT_NOISE * value for cell, value in values.items())
        if are_simple and lcm(*(value.denominator for value in simple.values())) <= _LARGEST_DIVISOR:
            return simple
        self.notes.append(f"rounded {what}s such as {next(iter(values))} to {_COMPUTED_DECIMALS} decimals.")
        return {cell: round(value, _COMPUTED_DECIMALS) for cell, value in values.items()}

    def _times(self) -> list[list[Fraction]]:
        """Times stay in the file's unit, unless it mixes several: then they become seconds."""
        columns = self._columns.times
        header_units = [unit_of(self._table.headers[column]) or "" for column in columns]
        table = []
        for row, values in zip(self._rows, self._quantities(columns, "time")):
            row_unit = "".join(row.cell(column).lower().rstrip(".") for column in self._found["unit"])
            table.append([(value, unit or row_unit or usual) for (value, unit), usual in zip(values, header_units)])
        self.notes += dict.fromkeys(note for clock in self._clocks.values() for note in clock.notes)
        units = {unit for values in table for value, unit in values if value}
        if len({SECONDS.get(unit, 1) for unit in units}) < 2:
            return [[value for value, _ in values] for values in table]
        require("" not in units, "some times have a unit and others none. Give all one.")
        self.notes.append("its times mix units, so all are taken in seconds.")
        return [[value * SECONDS.get(unit, 1) for value, unit in values] for values in table]

    def _areas(self) -> list[Fraction]:
        if not self._found["area"]:
            return []
        areas = [values[0] for values in self._quantities(self._found["area"], "area")]
        self._area_units |= {unit for value, unit in areas if value and unit}
        return [value for value, _ in areas]

    def _check_area_units(self) -> None:
        """Of the tasks and the tools together."""
        units = {unit.replace("²", "2").replace("^", "") for unit in self._area_units}
        require(len(units) < 2, f"its areas mix the units {' and '.join(sorted(units))}. Use one.")

    def _listed_arcs(self) -> list[Arc]:
        links = []
        for role in ARC_ROLES:
            for task, row in enumerate(self._rows):
                for column in self._found[role]:
                    cell = row.cell(column)
                    if isinstance(cell, FromLeft) and column - 1 not in self._found[role] and not is_none(cell):
                        self._faults.add(row.number, f"the {role} are merged with the cell before. Unmerge them.")
                    elif cell:
                        links.append(Link(row.number, task, role, cell))
        return arcs_of(links, self.names, self._faults)

    def _equip(self, tasks: list[dict[str, Any]]) -> dict[str, Fraction]:
        """A tool's area stands after its name in brackets, or in a column of its own."""
        spelling: dict[str, str] = {}
        areas: dict[str, Fraction] = {}
        for task, row in zip(tasks, self._rows if self._found["tools"] else ()):
            task["tools"] = []
            with self._faults.at(row.number):
                for name, size in self._tools_in(row):
                    name = spelling.setdefault(key_of(name), name)
                    task["tools"] += [name] * (name not in task["tools"])
                    if size:
                        what = f'the area of tool "{name}"'
                        area, unit = quantity(size, what, self._decimal, declared=bool(self._reading.decimal))
                        self._area_units |= {unit} if area and unit else set()
                        require(areas.setdefault(name, area) == area, f"{what} is given twice, and differs.")
        if unsized := [name for name in spelling.values() if name not in areas]:
            self.notes.append(f"no area is given for the tools {enumerated(unsized, 5)}, so they take none.")
        return {name: areas.get(name, Fraction(0)) for name in spelling.values()}

    def _tools_in(self, row: Row) -> list[tuple[str, str]]:
        """Each tool's name, and the text of its area if the row gives one."""
        entries = []
        for column in self._found["tools"]:
            require_sound(row.cell(column), "the cell with the tools")
            if not is_none(row.cell(column)):
                entries += re.split(r"[;|/+&]|,(?![^(]*\))", row.cell(column))
        entries = [entry.strip("[]'\" ") for entry in entries if not is_none(entry)]
        beside = next((row.cell(column) for column in self._found["tool_area"]), "")
        require(bool(entries) or is_none(beside) or not beside.strip("0.,"), "it has a tool's area, but no tool.")
        tools = []
        for entry in entries:
            name, _, size = entry.rstrip(")").partition("(")
            require(
                bool(size) or not beside or len(entries) == 1, "one area for several tools: write drill (2); saw (1)."
            )
            # Where the row gives a lone tool's area twice, both must agree.
            sizes = filter(None, [size.strip(), beside * (len(entries) == 1 and not (size and is_none(beside)))])
            tools += [(name.strip(), each) for each in sizes] or [(name.strip(), "")]
        return tools

    def _note_merged(self) -> None:
        for column in sorted(self._columns.used - {self._columns.task}):
            merged = [row for row in self._rows if isinstance(row.cell(column), FromAbove)]
            if merged and not self._table.turned_from:
                self.notes.append(
                    f"{quoted(self._table.headers[column])} has merged cells, as in row {merged[0].number}. "
                    "Each holds in full for each of its rows."
                )
