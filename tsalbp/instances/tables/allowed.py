"""A column of allowed stations: 3, 1;2, 2-4 or WS3."""

import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress

from tsalbp.instances.tables.assignment import Assignment
from tsalbp.instances.tables.blocks import Table
from tsalbp.instances.tables.grid import quoted
from tsalbp.instances.tables.headers import words_of
from tsalbp.instances.tables.labels import LABEL, Label, Numbering, label_of
from tsalbp.instances.tables.links import Faults
from tsalbp.instances.tables.pins import BITS, NO, YES, is_pin_column, keys_of
from tsalbp.instances.tables.values import (
    DATE_COMPLAINT,
    is_blank,
    is_unrestricted,
    key_of,
    require_no_date,
    require_sound,
)
from tsalbp.model.errors import InputError, require

Span = tuple[Label, Label]

_LONGEST_CELL = 2_000
_OR = re.compile(r" ?[;|/+&] ?|,? (?:or|and|oder|und|ou|et|o|y) | ?, ?")
_TO = r" ?(?:[-\u2013\u2014~]|\.\.+) ?| (?:to|bis|a|à) "
_SPAN = re.compile(rf"({LABEL})(?:(?:{_TO})({LABEL}))?(?: |$)")
_LETTER_SPAN = re.compile(rf"([A-Za-z])(?:(?:{_TO})([A-Za-z]))?(?: (?=[A-Za-z]\b)|$)")
_HOW = "Write stations as in 3, 1;2 or 2-4, or leave the cell blank for any."


class AllowedStations:
    def __init__(
        self,
        table: Table,
        columns: list[int],
        names: list[str],
        decimal_comma: bool,
        faults: Faults,
        today: Callable[[], dict[int, str]],
    ) -> None:
        """`today` gives each row's station as it is written, for a column that only marks the tasks which stay."""
        self._table, self._decimal_comma = table, decimal_comma
        self._lists: dict[int, dict[str, list[Span]]] = defaultdict(lambda: defaultdict(list))
        """By task and header. Columns of one header continue a list; under different ones, each list holds."""
        header = ""
        for column in columns:
            header = words_of(table.given_header(column)) or header
            for task, (row, name, cell) in enumerate(zip(table.rows, names, self._cells(column, today, faults))):
                if not is_unrestricted(cell):
                    with faults.at(row.number):
                        spans = self._spans(cell, row.number, f'the cell with the stations of task "{name}"')
                        self._lists[task][header] += spans

    def _cells(self, column: int, today: Callable[[], dict[int, str]], faults: Faults) -> list[str]:
        """With today's station in the place of each mark."""
        table, cells = self._table, self._table.cells(column)
        keys, header = keys_of(cells), quoted(table.headers[column])
        if not is_pin_column(table.given_header(column), cells) and not (keys & YES and keys <= YES | NO):
            if keys == BITS:
                message = (
                    f"1 under {header} may mean station 1, or yes. Write yes for today's station, or clear the 0s."
                )
                faults.add(table.rows[list(map(key_of, cells)).index("1")].number, message)
            return cells
        stations = today()
        marked = {row.number for row, cell in zip(table.rows, cells) if key_of(cell) in YES | {"1"}}
        for number in sorted(number for number in marked if is_blank(stations[number])):
            faults.add(number, f"{header} keeps this task where it is, but it has no station today. Give its number.")
        return [stations[row.number] if row.number in marked else "" for row in table.rows]

    @property
    def labels(self) -> list[Label]:
        return [end for lists in self._lists.values() for spans in lists.values() for span in spans for end in span]

    def numbering(self, all_rows: Table, station: int | None) -> Numbering:
        """Today's stations show how labels are meant. Plain small numbers need no such help."""
        labels, today = self.labels, list[Label]()
        if any(label.series or label.value > 9 for label in labels):
            with suppress(InputError):  # a flaw in that column matters only to --from
                own = list(Assignment(all_rows, self._table.rows, station).labels().values())
                Numbering(own)
                today = own
        return Numbering(today, labels, self._table.noun)

    def numbers(self, numbering: Numbering) -> dict[int, list[int]]:
        """By task. Its list is empty if its columns contradict each other."""
        allowed = {}
        for task, lists in sorted(self._lists.items()):
            choices = [
                {n for first, last in spans for n in range(numbering.number(first), numbering.number(last) + 1)}
                for spans in lists.values()
            ]
            allowed[task] = sorted(set.intersection(*choices))
        return allowed

    def _spans(self, cell: str, row: int, what: str) -> list[Span]:
        require_sound(cell, what)
        require_no_date(cell, what)
        require(not re.fullmatch(r"\d\d?/\d\d?/[2-9]\d", cell), f"{what} is {DATE_COMPLAINT.format(cell)}")
        text = re.sub(r"^(\d+)(\.0+|,00?)$", r"\1", cell.strip("[]{}() ;"))
        require(
            not self._is_decimal(text),
            f"{what} is {quoted(cell)}, which may be a list that a spreadsheet made a decimal. Format the cell as "
            "text, and put semicolons between the stations.",
        )
        unknown = InputError(f"{what} is {quoted(cell)}, which is no list of stations. {_HOW}")
        if len(text) > _LONGEST_CELL:
            raise unknown
        spans = []
        for part in _OR.split(text):
            while True:
                if not (match := _LETTER_SPAN.match(part) or _SPAN.match(part)):
                    raise unknown
                try:
                    first, last = (label_of(end, row, what) for end in (match[1], match[2] or match[1]))
                except InputError:
                    raise unknown from None
                require(first.value <= last.value, f"{what} is {quoted(cell)}, which runs backwards. {_HOW}")
                spans.append((first, last))
                if not (part := part[match.end() :]):
                    break
        return spans

    def _is_decimal(self, text: str) -> bool:
        """Where the comma is decimal, a typed 2,10 is kept as 2,1, and 1,2 may be shown as 1,20."""
        if not (match := re.fullmatch(r"([0-9]{1,9})([.,])([0-9]{1,20})", text)):
            return False
        is_altered = int(match[3]) <= int(match[1]) or match[3].endswith("0")
        return match[2] == "." or len(match[3]) > len(match[1]) + 1 or (self._decimal_comma and is_altered)
