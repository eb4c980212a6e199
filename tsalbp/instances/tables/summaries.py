"""Telling a table's tasks from the totals, headings, remarks and signatures among and below them."""

import re
from collections import Counter, defaultdict

from tsalbp.instances.tables.grid import FromAbove, FromLeft, Row, quoted
from tsalbp.instances.tables.placing_headers import ONE_STATION
from tsalbp.instances.tables.values import Names, is_flawed, is_quantity, quantity
from tsalbp.model.errors import InputError

_TOTAL_WORDS = (
    r"(sub ?-?)?total[est]?|totaal|sum|suma|soma|somma|summa|summe|somme|(zwischen|gesamt)summe|gesamt(zeit)?|razem"
    r"|celkem|toplam|yhteensä|összesen|итого|всего|σύνολο|합계|소계|合计|合計|总计|小计|小計"
)
_TOTAL = re.compile(rf"(grand )?({_TOTAL_WORDS})( time)?:?", re.IGNORECASE)
_MENTIONS_TOTAL = re.compile(rf"\b({_TOTAL_WORDS})\b", re.IGNORECASE)
_REMARK = re.compile(r"#|//|\*|(note|notes|source|generated|exported)\b", re.IGNORECASE)
_SIGNATURE = re.compile(r"(prepared|approved|checked|reviewed|issued|signed) by\b|remarks?\b", re.IGNORECASE)
_LINE_FIGURE = re.compile(
    r"((target|required|max\.?|maximum) )?(cycle[ _]?time|takt([ _]?time|zeit)?|zykluszeit|tiempo de ciclo"
    r"|temps de cycle|tempo de ciclo|(number|no\.?) of (stations|tasks|workers|operators))( ?[(\[].*[)\]])?[:=]?",
    re.IGNORECASE,
)
_FIGURE_WORDS = (
    r"cycle|takt\w*|ciclo|demand|efficiency|average|avg|mean|median|min|max|minimum|maximum|(work)?stations?|workers"
    r"|operators|manpower|shifts?|target|output|capacity|bottleneck"
)
_SUMMARY = re.compile(
    rf"\b({_TOTAL_WORDS}|{_FIGURE_WORDS}|date|revision|version|page|remarks?|notes?"
    r"|(prepared|approved|checked) by)\b|:$",
    re.IGNORECASE,
)
_FIGURE = re.compile(rf"\b({_FIGURE_WORDS})\b", re.IGNORECASE)
_FILLERS = re.compile(
    rf"\b({_TOTAL_WORDS}|time|task|line|work|content|of|per|no|number|daily|day|hour)\b|[(\[][^()\[\]]*[)\]]|\W",
    re.IGNORECASE,
)
_STATION_HEADING = re.compile(
    rf"((?:{ONE_STATION}|estación|estação)(?:[ .#_-]*[0-9]+| [A-Z]))(?: ?[:(].*| [-\u2013\u2014] .*)?", re.IGNORECASE
)
_ROUNDING = 1e-3  # a total may add up times that are shown rounded
_MOST_STRAY_ROWS = 2


def is_total_label(cell: str) -> bool:
    return bool(_TOTAL.fullmatch(cell))


def states_total(row: Row) -> bool:
    """Of the times, and not of stations or the like."""
    return any(_MENTIONS_TOTAL.search(cell) and not _FIGURE.search(cell) for cell in row.filled[:2])


def station_heading(row: Row) -> str:
    """The station's label, if the row begins like "Station 3" or "WS 3: gearbox" and is not that station's total."""
    match = _STATION_HEADING.fullmatch(row.filled[0]) if row.filled else None
    return match[1] if match and not any(map(_MENTIONS_TOTAL.search, row.filled)) else ""


def mentions_figure(label: str) -> bool:
    return bool(_SUMMARY.search(label))


def is_figure_label(label: str) -> bool:
    """Whether it has only words for figures, as "average time" has, and "cycle test" has not."""
    is_worded = _FIGURE.search(label) or (" " in label and _MENTIONS_TOTAL.search(label))
    return bool(is_worded) and not _FILLERS.sub("", _FIGURE.sub("", label))


def without_totals(rows: list[Row]) -> list[Row]:
    """Without totals and marked remarks. A task may be called "sum" all the same, unless it holds a column's sum."""
    kept: list[Row] = []
    group: list[Row] = []
    sums, group_sums = _Sums(), _Sums()
    for row in rows:
        label = row.filled[0] if row.filled else ""
        is_unlabelled_last = row is rows[-1] and is_quantity(label) and _lacks_label(row, kept)
        may_be_total = is_unlabelled_last or any(_MENTIONS_TOTAL.search(cell) for cell in row.filled[:2])
        if _is_plain_total(label) or (may_be_total and (sums.are_in(row, kept) or group_sums.are_in(row, group))):
            group, group_sums = [], _Sums()
        elif label and not is_remark(row):
            kept.append(row)
            group.append(row)
    return kept


def _lacks_label(row: Row, above: list[Row]) -> bool:
    """Whether it leaves a column blank, before its first number, that all rows above fill."""
    blank = range(row.cells.index(row.filled[0]))
    return any(all(each.cell(column) for each in above) for column in blank)


def is_remark(row: Row) -> bool:
    return bool(_REMARK.match(row.filled[0])) and not any(is_quantity(cell) or is_flawed(cell) for cell in row.cells)


def _is_plain_total(label: str) -> bool:
    return is_total_label(label) and label.lower().rstrip(":") not in ("sum", "suma", "soma", "summe", "somme")


class _Sums:
    """The sums of the columns of a growing list of rows, worked out only as far as they are asked for."""

    def __init__(self) -> None:
        self._sums: dict[int, float] = defaultdict(float)
        self._counted = 0

    def are_in(self, row: Row, above: list[Row]) -> bool:
        for each in above[self._counted :]:
            for column, cell in enumerate(each.cells):
                self._sums[column] += _number(cell)
        self._counted = len(above)
        # A row that begins with a number and has a name as well is a numbered task: 3 is the sum of 1 and 2.
        is_numbered = is_quantity(row.filled[0]) and not _lacks_label(row, above[:1])
        first = row.cells.index(row.filled[0]) + is_numbered
        totals = [(column, _number(cell)) for column, cell in enumerate(row.cells) if column >= first]
        return len(above) > 1 and any(abs(self._sums[column] - total) < _ROUNDING * total for column, total in totals)


def _number(cell: str) -> float:
    try:
        return float(quantity(cell, "", ",")[0]) if is_quantity(cell) else 0.0
    except InputError:
        return 0.0


class TaskRows:
    """Picks the tasks out of a table's rows, once it is known which columns name, time and link them."""

    def __init__(self, rows: list[Row], task: int | None, times: list[int], arcs: list[int], used: set[int]) -> None:
        self._all, self._task, self._times, self._arcs, self._used = rows, task, times, arcs, used
        self._rows = without_totals(rows)
        self._names = Names([self._name(row) for row in self._rows])
        lists = (row.cell(column) for row in self._rows for column in arcs)
        self._listed = {self._names.place(name) for cell in lists for name in self._names.listed(cell)}
        self._twice = {name for name, rows in Counter(self._names.names).items() if name and rows > 1}
        self._are_called_stations = any(
            _STATION_HEADING.fullmatch(self._name(row)) and self._is_timed(row) for row in self._rows
        )
        self._coded: str | None = None
        self.apart: Row | None = None
        """The first of the last rows, if these were taken for tasks though a gap parts them from the others."""

    def pick(self, mentioned: set[str]) -> list[Row]:
        """`mentioned` holds names from precedences that stand elsewhere."""
        self._listed |= {self._names.place(name) for name in mentioned}
        self._listed.discard(None)
        first, *later = self._groups()
        self._coded = self._common_code(first)
        tasks = [row for row in first if not self._is_aside(row)]
        for group in later:
            tasks += self._tasks_below_break([row for row in group if not self._is_aside(row)], bool(tasks))
        return tasks

    def _name(self, row: Row) -> str:
        return "" if self._task is None else row.cell(self._task)

    def _is_timed(self, row: Row) -> bool:
        return any(is_quantity(row.cell(column)) or is_flawed(row.cell(column)) for column in self._times)

    def is_linked(self, row: Row) -> bool:
        if self._names.place(self._name(row)) in self._listed:
            return True
        return any(self._names.share_known([row.cell(column)]) for column in self._arcs)

    def _groups(self) -> list[list[Row]]:
        """Cut at blank rows, totals and remarks."""
        groups: list[list[Row]] = [[]]
        for row in self._rows:
            if groups[-1] and row.number > groups[-1][-1].number + 1:
                groups.append([])
            groups[-1].append(row)
        return groups

    def _common_code(self, rows: list[Row]) -> str | None:
        """The form that the tasks' names share, if they are numbers or codes such as OP10."""
        forms = [form_of(self._name(row)) for row in rows if self._is_timed(row)]
        is_shared = len(forms) > 1 and len(set(forms[:-1])) == 1 and "0" in forms[0]
        return forms[0] if is_shared else None

    def _is_uncoded(self, row: Row) -> bool:
        """Whether its name has no digit, among tasks that are numbered."""
        name = self._name(row)
        return self._coded is not None and not re.search(r"\d", name) and not is_flawed(name)

    def _is_aside(self, row: Row) -> bool:
        """A heading, a figure of the whole line, or a row of some block beside the table."""
        if not any(row.cell(column) for column in self._used):
            return True
        is_lone = len(row.filled) == 1 and not is_quantity(row.filled[0])
        if is_lone and any(isinstance(row.cell(column), FromLeft) for column in self._times):
            return True
        if self.is_linked(row):
            return False
        if _SIGNATURE.match(row.filled[0]) and not self._is_timed(row):
            return True
        if is_lone:
            return self._is_uncoded(row) or (bool(station_heading(row)) and not self._are_called_stations)
        return bool(_LINE_FIGURE.fullmatch(row.filled[0]))

    def _tasks_below_break(self, group: list[Row], follows_tasks: bool) -> list[Row]:
        def is_task(row: Row) -> bool:
            has_code = self._coded is not None and form_of(self._name(row)) == self._coded
            return has_code or self.is_linked(row) or self._name(row) in self._twice

        if not group or not follows_tasks or any(map(is_task, group)):
            return group
        timed = [row for row in group if self._is_timed(row)]
        # Words after the last task are remarks. Before it, they may be a task that lacks its time.
        doubtful = timed if timed or self._is_last(group) else group
        if all(self._is_uncoded(row) or mentions_figure(row.filled[0]) for row in doubtful):
            return []
        totals = [row.number for row in self._all if is_total_label(row.filled[0])] if self._is_last(group) else []
        if len(totals) == 1 and totals[0] < group[0].number:
            raise InputError(
                f"row {timed[0].number}: {quoted(timed[0].filled[0])} stands below the total, and may or may not be a "
                "task. Move it above the total, or remove it."
            )
        if self._is_last(group) and (self._listed or len(group) <= _MOST_STRAY_ROWS):
            self.apart = timed[0]
        return group

    def _is_last(self, group: list[Row]) -> bool:
        later = (row for row in reversed(self._rows) if self._is_timed(row) and not self._is_aside(row))
        return next(later, group[-1]).number <= group[-1].number


def form_of(name: str) -> str:
    return re.sub(r"\d+", "0", name)


def with_tall_rows_joined(rows: list[Row], task: int | None, lists: set[int], single: set[int]) -> list[Row]:
    """A task whose name is merged over several rows is one task with the lists of them all, if it has one time."""
    joined: list[Row] = []
    for row in rows:
        own = {column for column, cell in enumerate(row.cells) if cell and not isinstance(cell, FromAbove | FromLeft)}
        is_continued = task is not None and isinstance(row.cell(task), FromAbove) and not own & single
        if not joined or not is_continued:
            joined.append(row)
            continue
        first = joined[-1]
        cells = [first.cell(column) for column in range(max(len(first.cells), len(row.cells)))]
        for column in own & lists:
            both = [cell for cell in (cells[column], row.cell(column)) if cell]
            cells[column] = next(filter(is_flawed, both), ";".join(both))
        joined[-1] = Row(first.number, cells)
    return joined
