"""Writing small tables, and reading them with their notes."""

import warnings
from typing import NamedTuple

from openpyxl import Workbook

import tsalbp


class Read(NamedTuple):
    instance: tsalbp.Instance
    notes: str

    @property
    def shape(self):
        return self.instance.times, self.instance.arcs


def read(path, **options):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        instance = tsalbp.load(path, **options)
    return Read(instance, "\n".join(str(note.message) for note in notes))


def text_file(folder, text, name="t.csv", encoding="utf-8"):
    (folder / name).write_text(text, encoding)
    return folder / name


def workbook(folder, sheets, *, merged=(), hidden=(), name="t.xlsx"):
    """`merged` holds ranges of the first sheet; `hidden` its row numbers and column letters, and titles of sheets."""
    book = Workbook()
    book.remove(book.active)
    for title, rows in (sheets if isinstance(sheets, dict) else {"Sheet": sheets}).items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    first = book.worksheets[0]
    for cells in merged:
        first.merge_cells(cells)
    for part in set(hidden) - set(book.sheetnames):
        (first.row_dimensions if isinstance(part, int) else first.column_dimensions)[part].hidden = True
    book.save(folder / name)
    return folder / name
