"""What a cell means: a number with its unit, a duration, or a list of tasks."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

from tsalbp.model.errors import InputError
from tsalbp.model.numbers import exact

NONE = {"", "-", "--", "–", "—", "/", ".", "0", "-1", "∅", "none", "no", "n/a", "#n/a", "na", "nan", "nil", "null"}
NONE |= {"start", "end", "ninguna", "ninguno", "keine", "kein", "aucun", "aucune", "nenhum", "nenhuma", "없음", "无"}
SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "seg", "sek"), Fraction(1)),
    **dict.fromkeys(("min", "mins", "minute", "minutes", "minutos", "minuten"), Fraction(60)),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Fraction(3600)),
    "ms": Fraction(1, 1000),
}
_QUANTITY = re.compile(r"([+-]?[\d.,][\d.,' ]*(?:[eE][+-]?\d+)?) ?([^\W\d][\w^. ]{0,8})?")
_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}):(\d{1,9}(?:[.,]\d{1,6})?)", re.ASCII)
_GROUPED = r"[1-9]\d{{0,2}}(\{0}\d{{3}})+"


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that these cells show to be decimal: "." or ",", both as ".,", or None if none of them tells."""
    marks = set()
    for number in (match[1].strip() for cell in cells if (match := _QUANTITY.fullmatch(cell))):
        last = max(number.rfind("."), number.rfind(","))
        if last >= 0 and not re.fullmatch(_GROUPED.format(number[last]), number):
            marks.add(number[last])
    return "".join(sorted(marks, reverse=True)) or None


def is_quantity(cell: str) -> bool:
    match = _QUANTITY.fullmatch(cell)
    return bool(_CLOCK.fullmatch(cell) or (match and (not match[2] or match[2].lower() in (*SECONDS, "m", "m2", "m²"))))


def quantity(cell: str, what: str, decimal: str | None, *, declared: bool = False) -> tuple[Fraction, str | None]:
    """A cell's number and its unit. A clock reading is in seconds."""
    if not cell:
        raise InputError(f"{what} is blank. Write 0 if it is zero.")
    if clock := _CLOCK.fullmatch(cell):
        return 3600 * int(clock[1] or 0) + 60 * int(clock[2]) + exact(clock[3].replace(",", "."), what), "s"
    if not (match := _QUANTITY.fullmatch(cell)):
        raise InputError(f'{what} is "{cell[:40]}", which is not a number.')
    number = re.sub(r"(?<=\d)[ '](?=\d{3}(?!\d))", "", match[1].strip())
    for mark in ".,":
        if re.fullmatch(_GROUPED.format(mark), number):
            is_decimal = number.count(mark) == 1 and (decimal == mark or (decimal is None and mark == "."))
            if not is_decimal and number.count(mark) == 1 and not declared:
                raise InputError(f'{what} is "{cell}", which may be thousands or decimals. Say which with --decimal.')
            number = number if is_decimal else number.replace(mark, "")
    if grouped := re.fullmatch(r"(\d{1,3}([.,])\d{3}(?:\2\d{3})*)(?!\2)[.,](\d+)", number):
        number = f"{grouped[1].replace(grouped[2], '')}.{grouped[3]}"
    return exact(number.replace(",", "."), what), match[2] and match[2].lower().rstrip(".")


def key_of(name: str) -> str:
    """Names match whatever their case, and 7, 07 and 7.0 are one number."""
    whole = re.fullmatch(r"0*(\d+)(\.0+)?", name, re.ASCII)
    return whole[1] if whole else name.casefold()


def listed(cell: str, known: Mapping[str, object]) -> list[str]:
    """The names in a cell. A name that is known may hold spaces or commas, or look like "none"."""
    for separators in (r"[;|]", r"[,/+&]| (?:and|y|und|et) ", " "):
        bare = cell.strip("[]{}()'\" ")
        if whole := [name for name in (cell, bare) if name in known or key_of(name) in known]:
            return whole[:1]
        if bare.casefold() in NONE:
            return []
        if len(parts := re.split(separators, bare)) > 1:
            names = [name for part in parts for name in listed(part.strip(), known)]
            return [bare] if separators == " " and not any(key_of(name) in known for name in names) else names
    return [bare]
