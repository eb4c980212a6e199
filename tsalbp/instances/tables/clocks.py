"""Times in two parts, such as 1:30 or 1.30, whose meaning the header may state."""

import re

from tsalbp.instances.tables.grid import quoted
from tsalbp.instances.tables.values import is_flawed
from tsalbp.model.errors import require

_HOURS, _MINUTES, _SECONDS = r"hh?|hrs?|hours?|std", r"mm?|mins?|minutes?", r"ss?|se[ckg]s?|seconds?"
FORMAT = re.compile(
    rf"(?<![^\W_])(?:({_HOURS})([:.,])(?:{_MINUTES})([:.,](?:{_SECONDS}))?|(?:{_MINUTES})([:.,])(?:{_SECONDS}))\b",
    re.IGNORECASE,
)
_IN_HOURS = re.compile(r"\b(h|hrs?|hours?)\b", re.IGNORECASE)
_TWO_PARTS = re.compile(r"(\d{1,4}):([\d.,]{1,16})")
_WHOLE_MINUTES = re.compile(r"(\d{1,4}):(\d\d):00")
_DOTTED = re.compile(r"(\d{1,4})(?:[.,](\d+))?")
_THREE_DOTTED = re.compile(r"(\d{1,4})[.,](\d\d)[.,](\d\d)")


class Clock:
    """How one column's clock readings are meant."""

    def __init__(self, header: str, cells: list[str]) -> None:
        self._header, self._cells = header, cells
        self._format = stated = FORMAT.search(header)
        self._has_three_parts = bool(stated and stated[3])
        self._is_dotted = bool(stated and (stated[2] or stated[4]) != ":")
        self._is_hours = bool(stated[1] and not stated[3] if stated else _IN_HOURS.search(header))
        # A spreadsheet stores a typed 1:30 as 1:30:00, which leaves no seconds in any cell.
        long = [cell for cell in cells if cell.count(":") == 2]
        whole = [(int(match[1]), int(match[2])) for cell in long if (match := _WHOLE_MINUTES.fullmatch(cell))]
        longest = max(whole, default=(0, 0))
        self._typed = longest if whole and (len(whole) == len(long) or longest[0]) else None
        self._is_shifted = bool(stated and stated[4] and len(whole) == len(long) and longest[0])

    def spelt_out(self, cell: str, what: str) -> str:
        """The cell as `quantity` is to read it: there, two parts are minutes and seconds."""
        if is_flawed(cell):
            return cell
        if self._is_shifted and _WHOLE_MINUTES.fullmatch(cell):
            return cell.removesuffix(":00")
        if self._has_three_parts and (parts := _THREE_DOTTED.fullmatch(cell)):
            return ":".join(parts.groups())
        if self._format and (parts := _DOTTED.fullmatch(cell)) and (self._is_dotted or parts[2]):
            rest = (parts[2] or "").ljust(2, "0")  # as a number, 1.30 is stored as 1.3
            require(
                self._is_dotted and not self._has_three_parts and len(rest) == 2 and int(rest) < 60,
                f"{what} is {quoted(cell)}, which is not {self._format[0]} as its header says. Mend one of them.",
            )
            cell = f"{parts[1]}:{rest}"
        return f"{cell}:00" if self._is_hours and _TWO_PARTS.fullmatch(cell) else cell

    @property
    def notes(self) -> list[str]:
        notes = []
        is_short = any(map(_TWO_PARTS.fullmatch, self._cells))
        if self._is_shifted or self._is_dotted or (self._is_hours and is_short):
            parts = "hours and minutes" if self._is_hours else "minutes and seconds"
            parts = self._format[0] if self._format and self._has_three_parts else parts
            notes.append(f"took the times for {parts}, as {quoted(self._header)} says. They are given in seconds.")
        elif is_short:
            notes.append("took times like 1:30 for minutes and seconds.")
        if self._typed and not self._is_shifted and not self._is_hours:
            hours, minutes = self._typed
            notes.append(
                f"took times like {hours}:{minutes:02} for hours and minutes, as the sheet stores them: that is "
                f"{3600 * hours + 60 * minutes} s. For minutes and seconds, type 0:{hours:02}:{minutes:02}."
            )
        return notes
