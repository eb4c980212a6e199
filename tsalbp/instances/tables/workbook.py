"""The sheets of an .xlsx workbook, with their merged, hidden, struck and uncomputed cells."""

import io
import re
import warnings
import zipfile
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import IO, Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.xml.functions import iterparse

from tsalbp.instances.tables.grid import MAX_COLUMNS, Flawed, FromAbove, FromLeft, Sheet, cleaned, trimmed
from tsalbp.instances.tables.values import DATE_COMPLAINT
from tsalbp.model.errors import InputError, require

MAX_UNPACKED = 100 * 2**20
_EXCEL_ROWS = 2**20
_MAX_MERGED_CELLS = 2_000_000
_NAMESPACE = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_YES = ("1", "true")
_UNCOMPUTED = Flawed.of(
    "=?", "a formula that was never computed. Open the file in a spreadsheet program and save it again."
)

Place = tuple[int, int]
"""A row's number, from 1, and a column's index, from 0."""


@dataclass
class _Markup:
    """What openpyxl leaves out when it streams a sheet. Loading it whole would take far more time and memory."""

    merged: list[str] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)
    formulas: dict[Place, str | None] = field(default_factory=dict)
    """The value that is stored with each."""


def sheets_of(data: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            unpacked = sum(member.file_size for member in archive.infolist())
            require(unpacked <= MAX_UNPACKED, f"it unpacks to more than {MAX_UNPACKED >> 20} MB.")
            warnings.simplefilter("ignore")
            return _sheets(data, archive)
    except InputError:
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file
        raise InputError("it is not an intact .xlsx workbook. Save it again as .xlsx or CSV.") from None


def _sheets(data: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
    reader.read()
    parts = {sheet.name: relation.target for sheet, relation in reader.parser.find_sheets()}
    fonts, styles = reader.wb._fonts, reader.wb._cell_styles  # cells refer to these by number
    struck_fonts = {number for number, font in enumerate(fonts) if font.strike}
    struck = {str(number) for number, style in enumerate(styles) if style.fontId in struck_fonts}
    markups = {}
    for sheet in reader.wb.worksheets:
        with archive.open(parts[sheet.title]) as part:
            markups[sheet.title] = _markup(part, struck)
    # Some programs store 0 with every formula, and ask the spreadsheet to compute them all when it opens the file.
    asks = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(reader.parser.workbook_part_name))
    stored = {value for markup in markups.values() for value in markup.formulas.values()}
    placeholders = {None, "0"} if asks and stored <= {None, "0"} else {None}
    return [_sheet(sheet, markups[sheet.title], placeholders) for sheet in reader.wb.worksheets]


def _markup(part: IO[bytes], struck_styles: set[str]) -> _Markup:
    markup, number = _Markup(), 0
    for _, element in iterparse(part):
        tag, is_hidden = element.tag.removeprefix(_NAMESPACE), element.get("hidden") in _YES
        if tag == "row":
            number = int(float(element.get("r", number + 1)))
            if is_hidden:
                markup.hidden_rows.add(number)
            if struck_styles and any(cell.get("s") in struck_styles and len(cell) for cell in element):
                markup.struck_rows.add(number)
            markup.formulas |= _formulas(element, number)
            element.clear()
        elif tag == "col" and is_hidden:
            markup.hidden_columns.update(range(int(element.get("min")) - 1, min(int(element.get("max")), MAX_COLUMNS)))
        elif tag == "mergeCell":
            markup.merged.append(element.get("ref"))
    return markup


def _formulas(row: Any, number: int) -> dict[Place, str | None]:
    formulas: dict[Place, str | None] = {}
    if row.find(f"*/{_NAMESPACE}f") is None:
        return formulas
    column = 0
    for cell in row:
        column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
        if cell.find(f"{_NAMESPACE}f") is not None:
            value = cell.findtext(f"{_NAMESPACE}v")
            gave_empty_text = value == "" and cell.get("t") == "str"
            formulas[number, column - 1] = "" if gave_empty_text else value or None
    return formulas


def _sheet(sheet: Any, markup: _Markup, placeholders: set[Any]) -> Sheet:
    sheet.reset_dimensions()  # some programs state a wrong size
    cells: dict[int, list[str]] = {}
    for number, values in enumerate(islice(sheet.values, _EXCEL_ROWS), 1):
        if values.count(None) < len(values):
            cells[number] = trimmed(number, [_text(value) for value in values]).cells
    for place, value in markup.formulas.items():
        if value in placeholders:
            _put(cells, place, _UNCOMPUTED)
    _spread_merged(cells, markup.merged)
    return Sheet(
        sheet.title,
        [trimmed(number, cells[number]) for number in sorted(cells) if cells[number]],
        hidden=sheet.sheet_state != "visible",
        hidden_rows=frozenset(markup.hidden_rows),
        hidden_columns=frozenset(markup.hidden_columns),
        struck_rows=frozenset(markup.struck_rows),
    )


def _text(value: Any) -> str:
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, date):
        day = value.isoformat()[:10]
        return Flawed.of(day, DATE_COMPLAINT.format(day))
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else cleaned(str(value))


def _put(cells: dict[int, list[str]], place: Place, text: str) -> None:
    number, column = place
    row = cells.setdefault(number, [])
    row.extend([""] * (column + 1 - len(row)))
    row[column] = text


def _spread_merged(cells: dict[int, list[str]], merged: list[str]) -> None:
    """A merged cell holds for each row and column that it covers, as far as the sheet has any."""
    width, height = max(map(len, cells.values()), default=0), max(cells, default=0)
    spread = 0
    for reference in merged:
        left, top, right, bottom = range_boundaries(reference)
        first_row = cells.get(top, [])
        if left > len(first_row) or not (text := first_row[left - 1]):
            continue
        numbers, columns = range(top, min(bottom, height) + 1), range(left - 1, min(right, width))
        spread += len(numbers) * len(columns)
        require(spread <= _MAX_MERGED_CELLS, f"its merged cells cover more than {_MAX_MERGED_CELLS:,} others.")
        # A row that has nothing of its own only makes the one above it taller.
        for number in filter(cells.get, numbers):
            for column in columns:
                if (number, column) != (top, left - 1):
                    copy = FromAbove if column == left - 1 else FromLeft
                    _put(cells, (number, column), text if isinstance(text, Flawed) else copy(text))
