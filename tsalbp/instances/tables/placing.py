"""Which columns restrict where tasks may go, and which one says where they are today."""

from collections.abc import Collection, Mapping

from tsalbp.instances.tables.blocks import Table
from tsalbp.instances.tables.grid import FromLeft, quoted
from tsalbp.instances.tables.headers import OTHER, role_of, words_of
from tsalbp.instances.tables.pins import is_pin_column
from tsalbp.instances.tables.placing_headers import EITHER, RESTRICTIONS, STATION, placing_role_of
from tsalbp.model.errors import InputError, suggestion


def column_named(headers: list[str], header: str) -> int | None:
    """By its header or its number, as --column gives it."""
    return next((c for c, own in enumerate(headers) if header.casefold() in (own.casefold(), str(c + 1))), None)


def required_column(headers: list[str], header: str) -> int:
    if (column := column_named(headers, header)) is None:
        raise InputError(f'it has no column "{header}". {suggestion(header, headers)}')
    return column


def without_hidden_rivals(table: Table, columns: list[int]) -> list[int]:
    """A hidden "old predecessors" gives way to a visible column; a hidden "predecessor 2" goes with the first."""
    hidden = () if table.turned_from else table.sheet.hidden_columns
    visible = {words_of(table.headers[column]) for column in columns if column not in hidden}
    return [column for column in columns if not visible or words_of(table.headers[column]) in visible]


class PlacingColumns:
    def __init__(self, table: Table, chosen: Mapping[str, str], taken: Collection[int] = ()) -> None:
        """`taken` are the columns that the user has given other roles."""
        self._table, self._chosen = table, chosen
        given = {role: header for role, header in chosen.items() if header != "none"}
        self.found = {role: [required_column(table.headers, given[role])] for role in RESTRICTIONS if role in given}
        """The columns of each restriction."""
        # The table need not have this one, which may be meant for the file of --from.
        self._named_station = column_named(table.headers, given[STATION]) if STATION in given else None
        self._taken = {*taken, *self.restricting, self._named_station}
        for role in RESTRICTIONS:
            self.found.setdefault(role, [] if role in chosen else self._headed(role))
        for role in ("stations", "together", "apart"):
            self._follow_list(self.found[role])
        if "stations" not in chosen and self.station is not None:
            free = (column for column in table.filled_columns if column not in self._taken)
            self.found["stations"] += [c for c in free if is_pin_column(table.given_header(c), table.cells(c))]
        if len(zones := self.found["zone"]) > 1:
            names = " or ".join(quoted(table.headers[column]) for column in zones)
            raise InputError(f"the zone could be in {names}. Choose with --column zone=HEADER, or =none.")

    @property
    def restricting(self) -> set[int]:
        return {column for columns in self.found.values() for column in columns}

    @property
    def reserved(self) -> set[int]:
        """Those that can have no other role. Today's stations are not among them unless the user says so."""
        station = self._named_station
        is_own = station is not None and role_of(self._table.given_header(station)) in (None, OTHER)
        return self.restricting | ({station} if station is not None and is_own else set())

    @property
    def stations_today(self) -> list[int]:
        """Each column that may hold today's assignment."""
        if STATION in self._chosen:
            return [] if self._named_station is None else [self._named_station]
        return self._headed(STATION)

    @property
    def station(self) -> int | None:
        return columns[0] if len(columns := self.stations_today) == 1 else None

    @property
    def doubtful(self) -> list[int]:
        """Those that are headed just "Stations"."""
        return self._headed(EITHER)

    def notes(self, used: Collection[int]) -> list[str]:
        """On the columns that are understood, and yet no part of the instance."""
        headers, notes = self._table.headers, []
        for header in (quoted(headers[column]) for column in self.stations_today if column not in used):
            notes.append(
                f"{header} is today's assignment and restricts nothing: it counts where --from names this file."
            )
        if self._chosen.get(STATION, "none") != "none" and not self.stations_today:
            notes.append(f'it has no column "{self._chosen[STATION]}", so that is sought only in a file of a line.')
        for header in (quoted(headers[c]) for c in self.doubtful if c not in used and "stations" not in self._chosen):
            notes.append(
                f"{header} may hold the allowed stations or today's, so it restricts nothing. Say "
                f"--column stations={header} for allowed ones, or --column station={header} with --from."
            )
        return notes

    def _headed(self, role: str) -> list[int]:
        table = self._table
        columns = [
            column
            for column in table.filled_columns
            if column not in self._taken and placing_role_of(table.given_header(column)) == role
        ]
        return without_hidden_rivals(table, columns)

    def _follow_list(self, columns: list[int]) -> None:
        """A list may run on under blank headers, as when its commas were not quoted."""
        table = self._table
        for column in columns:  # grows as it is walked
            header, after = table.given_header(column + 1), column + 1
            is_unheaded = not header or isinstance(header, FromLeft)
            if (
                is_unheaded
                and table.header_rows
                and after in table.filled_columns
                and after not in {*self._taken, *columns}
            ):
                columns.append(after)
        columns.sort()
