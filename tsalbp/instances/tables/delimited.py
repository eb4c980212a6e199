"""The ways in which a text file may be cut into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from tsalbp.instances.tables.grid import Row, Sheet, cleaned, trimmed
from tsalbp.instances.tables.values import is_quantity
from tsalbp.model.errors import InputError

SPACE, WIDE_SPACE, ARROW = " ", "  ", "->"
# A mark earlier in this list is less likely to stand inside a cell.
_SEPARATORS = ("\t", ";", "|", ",", ARROW, WIDE_SPACE, SPACE)
_PATTERNS = {ARROW: re.compile(r"-+>|→"), WIDE_SPACE: re.compile(r"\s{2,}|\t")}
_SAMPLE_ROWS = 200
_RULED = re.compile(r"[-=_+:| ]*[-=_]{3}[-=_+:| ]*")


def splits_of(text: str) -> list[Sheet]:
    """The text under each separator that may be its own, the likeliest first."""
    if declared := re.match(r'"?sep=(.)"?\n', text):
        return [_sheet(text[declared.end() - 1 :], declared[1])]
    try:
        text = _unwrapped(text)
        likeliest, *others = _likely_separators(text)
    except csv.Error as error:
        raise _unreadable(error) from None
    sheets = [_sheet(text, likeliest)]
    for separator in others:
        try:
            sheets.append(_sheet(text, separator))
        except InputError:  # under a wrong separator, quotation marks need not pair up
            continue
    return sheets


def _unwrapped(text: str) -> str:
    """Some programs put the whole file, or each whole row, in quotation marks."""
    if not text.lstrip().startswith('"'):
        return text
    try:
        rows = list(csv.reader(io.StringIO(text.strip()), strict=True))
    except csv.Error:
        return text
    return text if any(len(row) > 1 for row in rows) else "\n".join("".join(row) for row in rows)


def _likely_separators(text: str) -> list[str]:
    split: dict[str, list[list[str]]] = {}
    for separator in _SEPARATORS:
        rows = islice(_records(text, separator), _SAMPLE_ROWS)
        split[separator] = [cells for _, cells in rows if len(cells) > 1]
    with_numbers = {
        separator: sum(any(is_quantity(cell.strip()) for cell in cells) for cells in rows)
        for separator, rows in split.items()
    }

    def is_outdone(separator: str) -> bool:
        """By a safer mark that cuts as many rows. Only the comma, being a decimal mark too, is no match for spaces."""
        if separator in (SPACE, WIDE_SPACE) and with_numbers["\t"] and 2 * len(split["\t"]) > len(split[separator]):
            return True
        safer = [mark for mark in _SEPARATORS[: _SEPARATORS.index(separator)] if mark != ","]
        return any(
            len(split[mark]) >= len(split[separator]) and with_numbers[mark] >= with_numbers[separator]
            for mark in safer
            if mark != WIDE_SPACE
        )

    def regularity(separator: str) -> int:
        """How many rows agree on their number of cells. Spaces are a last resort."""
        agreeing = max(Counter(map(len, split[separator])).values())
        return agreeing if separator not in (SPACE, WIDE_SPACE) else min(agreeing, 1)

    enough = max(with_numbers.values()) / 2
    likely = [mark for mark in _SEPARATORS if split[mark] and not is_outdone(mark)]
    likely.sort(key=regularity, reverse=True)
    return [mark for mark in likely if mark == likely[0] or with_numbers[mark] >= enough] or [SPACE]


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with the number of its last line."""
    if separator in _PATTERNS:
        for number, line in enumerate(text.split("\n"), 1):
            yield number, _PATTERNS[separator].split(line.strip())
        return
    if separator == SPACE:
        text = text.replace("\t", SPACE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    for cells in reader:
        yield reader.line_num, cells


def _sheet(text: str, separator: str) -> Sheet:
    rows: list[Row] = []
    last_line = 0
    try:
        for line, cells in _records(text, separator):
            if line > last_line + 1:
                _refuse_swallowed_rows(last_line + 1, cells, separator)
            # Counted as a spreadsheet would, a cell of several lines leaves no gap in the rows.
            number = (rows[-1].number if rows else 0) + 1
            rows.append(trimmed(number, [cleaned(cell) for cell in cells]))
            last_line = line
    except (csv.Error, ValueError) as error:
        raise error if isinstance(error, InputError) else _unreadable(error) from None
    return Sheet("", [row for row in rows if row.cells and not _is_ruled(row)], separator)


def _is_ruled(row: Row) -> bool:
    return all(_RULED.fullmatch(cell) for cell in row.cells if cell)


def _refuse_swallowed_rows(line: int, cells: list[str], separator: str) -> None:
    """A stray quotation mark makes one cell of the rows after it, whose tasks would be lost."""
    for cell in cells:
        for inner in cell.split("\n")[1:]:
            parts = [part.strip() for part in inner.split(separator)]
            is_like_a_row = len(parts) >= max(2, len(cells) - 1) and not all(map(is_quantity, parts))
            is_full_row = len(parts) == len(cells) > 1
            if (is_like_a_row or is_full_row) and any(map(is_quantity, parts)):
                raise InputError(f"line {line}: a quotation mark is left open, and takes in later rows. Remove it.")


def _unreadable(error: Exception) -> InputError:
    return InputError(f"it cannot be read as a table ({error}). Is a quotation mark left open?")
