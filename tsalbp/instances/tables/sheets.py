"""From a file to its sheets, whether it is a workbook or text."""

from tsalbp.instances.source import Source
from tsalbp.instances.tables.delimited import splits_of
from tsalbp.instances.tables.grid import Sheet, enumerated, quoted
from tsalbp.model.errors import require


def views_of(source: Source) -> list[list[Sheet]]:
    """Each way to see the file as sheets: one for a workbook, and one per likely separator for text."""
    if source.is_workbook:
        from tsalbp.instances.tables.workbook import sheets_of  # openpyxl is slow to import

        views = [sheets_of(source.data)]
    else:
        views = [[sheet] for sheet in splits_of(source.text)]
    views = [[sheet for sheet in sheets if sheet.rows] for sheets in views]
    require(any(views), "it is empty.")
    return [sheets for sheets in views if sheets]


def visible_first(sheets: list[Sheet]) -> list[Sheet]:
    return sorted(sheets, key=lambda sheet: sheet.hidden)


def unused_sheets_note(sheets: list[Sheet]) -> str:
    titles = [quoted(sheet.title) + " (hidden)" * sheet.hidden for sheet in sheets]
    return f"did not use the sheet{'s' * (len(sheets) > 1)} {enumerated(titles)}."
