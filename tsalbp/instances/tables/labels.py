"""Stations as a plant labels them, such as 3, WS3, OP30 or C, and the numbers from 1 that these stand for."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from typing import NamedTuple

from tsalbp.instances.tables.grid import enumerated, quoted
from tsalbp.instances.tables.headers import words_of
from tsalbp.instances.tables.placing_headers import ONE_STATION
from tsalbp.instances.tables.values import require_no_date, require_sound
from tsalbp.model.errors import InputError
from tsalbp.model.instance import MAX_TASKS

_WORD = r"[^\W\d_]+"
LABEL = rf"(?:(?:{_WORD}[ ._#-]*){{1,3}}?|#)?[0-9]{{1,9}}|(?:{_WORD}[ ._-]+)?[A-Za-z](?!\w)"
_PARTS = re.compile(r"([^\d]*?)(?:([0-9]{1,9})(?:[.,]0+)?|(?<![^\W_])([A-Za-z]))")
_SAYS_STATION = re.compile(rf"((?:{ONE_STATION}|stations|s|w)( (no|nr|#))?|#)?")
_LETTERS = "letters"
_IN_TENS = ("op", "operation", "ag", "afo")
_FIRST_CODE = 10  # a line whose lowest label is this or more does not count its stations 1, 2, 3
_LAST_PLAIN_LETTER = 8  # later ones also mean a side, a Roman numeral, yes or no
_RENUMBER = "Number the stations 1, 2, 3 along the line."


class Label(NamedTuple):
    series: str
    """Its prefix, unless that only says "station"."""
    value: int
    text: str
    row: int


def label_of(cell: str, row: int, what: str) -> Label:
    require_sound(cell, what)
    require_no_date(cell, what)
    parts = _PARTS.fullmatch(unicodedata.normalize("NFKC", cell).rstrip(".")) if len(cell) < 40 else None
    if parts and re.fullmatch(rf"({_WORD}[ ._#-]*){{0,3}}|#", parts[1]):
        prefix = "" if _SAYS_STATION.fullmatch(words := words_of(parts[1])) else words
        if parts[2]:
            return Label(prefix, int(parts[2]), cell, row)
        if not prefix:
            return Label(_LETTERS, ord(parts[3].upper()) - ord("A") + 1, cell, row)
    raise InputError(f"{what} is {quoted(cell)}, which is not one station with a plain place. {_RENUMBER}")


class Numbering:
    """Of the labels of one table: those of today's stations, and those that tasks are allowed at."""

    def __init__(self, today: Collection[Label], allowed: Collection[Label] = (), noun: str = "row") -> None:
        self._noun = noun
        is_coded = _are_codes(today)
        # Beside A, B, C or 10, 20, 30, an allowed "2" can only be the second station.
        are_places = all(not label.series and label.value < _FIRST_CODE for label in allowed)
        self._labels = [*today, *(() if is_coded and are_places else allowed)]
        self._refuse_mixed(today, is_coded)
        self._codes: dict[int, int] = {}
        if is_coded or (not today and _are_codes_alone(allowed)):
            self._codes = self._numbered(today)
        for label in (*today, *allowed):
            if not 1 <= self.number(label) <= MAX_TASKS:
                raise self._error(label, f"is no station, as they count from 1 to {MAX_TASKS:,}. {_RENUMBER}")

    @property
    def is_coded(self) -> bool:
        return bool(self._codes)

    def number(self, label: Label) -> int:
        is_place = not label.series and label.value < _FIRST_CODE
        return label.value if is_place else self._codes.get(label.value, label.value)

    @property
    def notes(self) -> list[str]:
        texts = {self.number(label): label.text for label in reversed(self._labels)}
        if not self._codes and all(label.text[0].isdecimal() for label in self._labels):
            return []
        pairs = [f"{quoted(text)} as {number}" for number, text in sorted(texts.items())]
        return [f"numbered the stations {enumerated(pairs, 12)}."]

    def may_differ_from(self, numbers: Collection[int]) -> bool:
        """Whether another file, which had only some of these labels, may have made other `numbers` of them."""
        if not self._codes:
            return False
        is_regular = self._codes == _by_step(self._labels)
        return not is_regular or any(self._codes.get(number, number) != number for number in numbers)

    def _numbered(self, today: Collection[Label]) -> dict[int, int]:
        values = sorted({label.value for label in self._labels})
        known = {label.value for label in today}
        if known.issuperset(values):
            return {value: number for number, value in enumerate(values, 1)}
        if stepped := _by_step(self._labels):
            return stepped
        stray = next(label for label in self._labels if label.value not in known)
        raise self._error(stray, f"is none of today's stations, so its place is not plain. {_RENUMBER}")

    def _refuse_mixed(self, today: Collection[Label], is_coded: bool) -> None:
        """L1 and R1 may face each other, and "max 3" is no station."""
        first = next((label for label in self._labels if label.series), None)
        known = {label.series for label in today}
        has_a = any(label.series == _LETTERS and label.value == 1 for label in today)
        for label in self._labels:
            is_bare = not label.series and not (first and first.series == _LETTERS)
            is_low = is_coded and is_bare and label.value < _FIRST_CODE
            if is_low or (first and not is_bare and label.series != first.series):
                other = quoted((first or self._labels[0]).text)
                raise self._error(label, f"is labelled unlike {other}, so their order is not plain. {_RENUMBER}")
            is_odd_letter = label.series == _LETTERS and not has_a and (today or label.value > _LAST_PLAIN_LETTER)
            is_past_today = label.series == _LETTERS and has_a and label.value > len(today) + _LAST_PLAIN_LETTER
            if is_odd_letter or is_past_today or label.series not in ("", *(known or (_LETTERS, *_IN_TENS))):
                raise self._error(label, f"is no station with a plain place. {_RENUMBER}")

    def _error(self, label: Label, complaint: str) -> InputError:
        return InputError(f"{self._noun} {label.row}: {quoted(label.text)} {complaint}")


def _are_codes(labels: Collection[Label]) -> bool:
    """Whether today's labels only give an order. 1, 2, 5 and 11, 12, 13 are the stations' own numbers."""
    values = {label.value for label in labels}
    if any(label.series == _LETTERS for label in labels):
        return True
    if not values or min(values) < _FIRST_CODE:
        return len(values) > 1 and all(label.series and label.value and label.value % 5 == 0 for label in labels)
    is_dense = max(values) - min(values) < 2 * len(values) and min(values) < 100
    return not is_dense or any(label.series for label in labels)


def _are_codes_alone(labels: Collection[Label]) -> bool:
    """A few allowed stations do not show how the line is labelled: a bare 10 is the tenth station."""
    return any(label.series == _LETTERS or (label.series and label.value >= _FIRST_CODE) for label in labels)


def _by_step(labels: Iterable[Label]) -> dict[int, int]:
    """The numbers that labels have whichever others there are: C is 3, and so is OP30. Empty if they have none."""
    steps = {label.value: 1 if label.series == _LETTERS else 10 for label in labels}
    if any(value % step for value, step in steps.items()) or (steps and min(steps) >= 100):
        return {}
    return {value: value // step for value, step in steps.items()}
