"""From a file to rows of text, whatever its separator or workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any, NamedTuple

from tsalbp.instances.text import decode
from tsalbp.model.errors import InputError, suggestion

MAX_ROWS = 200_000
MAX_COLUMNS = 500
MAX_UNPACKED = 100 * 2**20


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or password-protected Excel file. Save it as .xlsx or CSV.")
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes) -> dict[str, list[Row]]:
    """Each sheet's rows that hold anything. A text file is one sheet without a name."""
    return _workbook(data) if is_workbook(data) else {"": _delimited(decode(data))}


def named_sheet(sheets: dict[str, list[Row]], name: str) -> list[Row]:
    if name not in sheets:
        raise InputError(f'it has no sheet "{name}". {suggestion(name, filter(None, sheets))}')
    return sheets[name]


def _row(number: int, values: Any) -> Row:
    cells = [" ".join(re.sub("[\u200b\ufeff]", "", value).replace("\n", ";").split()) for value in values]
    while cells and not cells[-1]:
        cells.pop()
    if number > MAX_ROWS or len(cells) > MAX_COLUMNS:
        raise InputError(f"it has more than {MAX_ROWS:,} rows or {MAX_COLUMNS} columns.")
    # An apostrophe is how spreadsheets, and we, keep text from being a formula.
    return Row(number, [cell[1:] if re.match(r"'[=+\-@\d]", cell) and cell[-1] != "'" else cell for cell in cells])


def _delimited(text: str) -> list[Row]:
    def reader(separator: str) -> Any:
        return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)

    def regularity(separator: str) -> int:
        """How many of the first rows agree on having several cells."""
        return max(Counter(len(row) for row in islice(reader(separator), 200) if len(row) > 1).values(), default=0)

    try:
        if declared := re.match(r'"?sep=(.)"?\n', text):
            separator, text = declared[1], text[declared.end() - 1 :]
        elif regularity(separator := max("\t;|,", key=regularity)) < 2:
            separator = " "
        table = reader(separator)
        return [row for row in (_row(table.line_num, values) for values in table) if row.cells]
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"it cannot be read as a table ({error}). Is a quotation mark left open?") from None


def _text(value: Any) -> str:
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        return f"0:00:{value.total_seconds():.3f}"
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _workbook(data: bytes) -> dict[str, list[Row]]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
                raise InputError(f"it unpacks to more than {MAX_UNPACKED >> 20} MB.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sheets = {}
            for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some programs state a wrong size
                filled = (
                    (n, row) for n, row in enumerate(islice(sheet.values, 2**20), 1) if row.count(None) < len(row)
                )
                sheets[sheet.title] = [row for row in (_row(n, map(_text, row)) for n, row in filled) if row.cells]
            return sheets
    except InputError:
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file
        raise InputError("it is not an intact .xlsx workbook. Save it again as .xlsx or CSV.") from None
