"""Where a table puts its tasks today: in a column of stations, or under headings such as "Station 3"."""

from collections.abc import Collection
from contextlib import suppress
from itertools import pairwise

from tsalbp.instances.tables.blocks import Table
from tsalbp.instances.tables.grid import Row
from tsalbp.instances.tables.labels import Label, label_of
from tsalbp.instances.tables.links import Faults
from tsalbp.instances.tables.summaries import station_heading
from tsalbp.instances.tables.values import is_blank
from tsalbp.model.errors import InputError

_UNPLACED = ("new", "nuevo", "nueva", "neu", "nouveau", "nouvelle", "novo", "nova", "tbd", "?", "unassigned")
_DITTOS = ('"', "''", "〃", "ditto", "idem", "dito")


class Assignment:
    def __init__(self, table: Table, tasks: Collection[Row], column: int | None) -> None:
        """`tasks` are those of the table's rows that hold one."""
        self._table, self._column = table, column
        self.cells = {row.number: self._cell(row) for row in tasks}
        """The station of each task as it is written, by the number of its row."""
        self.headings = {
            row.number: heading
            for row in table.rows
            if row.number not in self.cells and (heading := self._heading(row))
        }
        """The stations that have a row of their own."""
        self.notes: list[str] = []
        self.doubt: InputError | None = None
        """Set if blank cells may as well mean the station above as none."""
        self._is_headed = bool(self.headings) and not any(self.cells.values())
        if self._is_headed:
            self._follow_headings()
        else:
            self._fill_down()

    def labels(self) -> dict[int, Label]:
        """By row, without the tasks that have no station."""
        faults, labels, last = Faults(self._table.noun), {}, max(self.cells, default=0)
        for number, cell in (self.cells | self.headings).items():
            if not is_blank(cell) and cell.casefold() not in _UNPLACED:
                # What stands alone in that column may be a remark, unless tasks take their station from it.
                is_needed = number in self.cells or (self._is_headed and number < last)
                with faults.at(number) if is_needed else suppress(InputError):
                    labels[number] = label_of(cell, number, "the station")
        faults.raise_any()
        return labels

    def _cell(self, row: Row) -> str:
        cell = "" if self._column is None else row.cell(self._column)
        first, *others = cell.split(";")  # the rows of a merged task have been joined
        return first if set(others) == {first} else cell

    def _heading(self, row: Row) -> str:
        return station_heading(row) or (self._cell(row) if len(row.filled) == 1 else "")

    def _follow_headings(self) -> None:
        if min(self.cells, default=0) < min(self.headings):
            raise InputError(
                f"{self._table.noun} {min(self.cells, default=0)}: this task has no station above it, as later ones "
                'have. Add that heading, or a column "Station".'
            )
        station = ""
        for number in sorted(self.cells | self.headings):
            if number in self.headings:
                station = self.headings[number]
            else:
                self.cells[number] = station
        self.notes.append("took each task's station from the heading above it.")

    def _fill_down(self) -> None:
        """People name a station once, beside its first task. But a blank is also how they leave a new task."""
        for above, number in pairwise(self.cells):
            if self.cells[number].casefold() in _DITTOS:
                self.cells[number] = self.cells[above] or self.cells[number]
        cells = list(self.cells.values())
        named = [cell for cell in cells if not is_blank(cell) and cell.casefold() not in _UNPLACED]
        blanks = [number for number, cell in self.cells.items() if not cell]
        gaps = sum(bool(above) and not cell for above, cell in pairwise(cells))
        is_inside = any(not above and cell for above, cell in pairwise(cells))
        if not is_inside or cells[0] not in named:
            return
        is_each_once = len(set(named)) == len(named) > 1
        if is_each_once and len(blanks) >= len(named) and gaps > 1:
            station = ""
            for number, cell in self.cells.items():
                self.cells[number] = cell or station
                station = cell if cell in named else station
            self.notes.append(
                'each station is named once, so took a blank for the station above it. Write "new" for a new task.'
            )
        elif is_each_once or len(blanks) > len(named):
            self.doubt = InputError(
                f"{self._table.noun} {blanks[0]}: a blank station may mean the one above, or a new task. Fill in each "
                'row, with "new" for a new task.'
            )
