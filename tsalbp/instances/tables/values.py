"""What a cell means: a number with its unit, a duration, or a list of tasks."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from tsalbp.instances.tables.grid import Flawed
from tsalbp.model.errors import InputError
from tsalbp.model.numbers import MAX_DECIMALS, exact

NONE = {"", "-", "--", "–", "—", "/", ".", "0", "-1", "∅", "none", "no", "n/a", "na", "nan", "nil", "null"}
NONE |= {"start", "end", "ninguna", "ninguno", "keine", "kein", "aucun", "aucune", "nenhum", "nenhuma", "없음", "无"}
_ANY = {"0", "any", "all", "anywhere", "either", "both", "free", "*", "false", "any station", "any zone", "no zone"}
_ANY |= {"cualquiera", "todas", "todos", "libre", "alle", "beliebig", "egal", "frei", "tous", "toutes", "qualquer"}
SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), Fraction(1)),
    **dict.fromkeys(("seg", "segundo", "segundos", "sek", "sekunde", "sekunden", "seconde", "secondes"), Fraction(1)),
    **dict.fromkeys(("min", "mins", "minute", "minutes", "minuto", "minutos", "minuten"), Fraction(60)),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Fraction(3600)),
    "ms": Fraction(1, 1000),
}
MOSTLY = 0.75
"""The share of a column that must name tasks for the rest to count as slips."""

_REMEMBERED = 2**16  # cells, each of which is asked about by several readings
_QUANTITY = re.compile(r"([+-]?[\d.,][\d.,' ]*(?:[eE][+-]?\d+)?) ?([^\W\d][\w^. ]{0,8})?")
_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}):(\d{1,9}(?:[.,]\d{1,6})?)", re.ASCII)
_GROUPED = r"[1-9]\d{{0,2}}(\{0}\d{{3}})+"
_NUMBER = re.compile(r"[+-]?(\d{1,3}([.,' ]\d{3})+([.,]\d*)?|\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)? ?")
_UNITS = {*SECONDS, "m", "m2", "m²"}
_LONG_DECIMAL = re.compile(rf"\d{{1,9}}\.\d{{{MAX_DECIMALS + 1},40}}(e-\d\d?)?", re.ASCII | re.IGNORECASE)
_WHOLE = re.compile(r"0*(\d+)(\.0+)?", re.ASCII)

# As spreadsheets write them, in any language: #N/A, #NV, #REF!, #¡DIV/0!, #NAME?, Err:502, and #### for too narrow.
_ERROR = re.compile(r"#(N/[ADB]|NV|Н/Д|[¡¿]?[^\W\d_][\w/]*[!?]|#{2,})|Err:\d{3}", re.IGNORECASE)  # noqa: RUF001
_MONTH = "(jan|ene|f[eé][bv]|m[aä]r|mrz|a[pbv]r|ma[yi]|ju[nl]|a[uo]g|ago|sep|o[ck]t|nov|d[eéi][cz])[a-z]{0,6}"
_DATE = re.compile(
    rf"\d{{4}}-\d\d-\d\d([ T][\d:]+)?|\d\d?([./-])\d\d?\2\d{{4}}|\d\d?[-./ ]+{_MONTH}([-./ ]+\d+)?|{_MONTH}[- ]\d+",
    re.IGNORECASE,
)
DATE_COMPLAINT = "a date ({}), as spreadsheets make of 1-2 or 1.5. Format the cell as text and type it again."

_LIST_MARKS = tuple(map(re.compile, (r"[;|]", r",", r"[/+&]| (?:and|y|und|et) ", r" ")))
_BRACKETS = "[]{}()'\" "


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that these cells show to be decimal: "." or ",", both as ".,", or None if none of them tells."""
    marks = set()
    for number in (match[1].strip() for cell in cells if (match := _QUANTITY.fullmatch(cell))):
        last = max(number.rfind("."), number.rfind(","))
        if last >= 0 and not re.fullmatch(_GROUPED.format(number[last]), number):
            marks.add(number[last])
    return "".join(sorted(marks, reverse=True)) or None


@lru_cache(maxsize=_REMEMBERED)
def is_quantity(cell: str) -> bool:
    if match := _QUANTITY.fullmatch(cell):
        return bool(_NUMBER.fullmatch(match[1])) and (not match[2] or match[2].lower().rstrip(".") in _UNITS)
    return bool(_CLOCK.fullmatch(cell))


def is_none(cell: str) -> bool:
    return cell.strip(_BRACKETS).casefold() in NONE


def is_blank(cell: str) -> bool:
    """For stations and zones. Unlike among predecessors, "start", "end" and numbers say something there."""
    return is_none(cell) and cell.strip(_BRACKETS).casefold() not in ("start", "end", "0", "-1")


def is_unrestricted(cell: str) -> bool:
    return is_blank(cell) or key_of(cell) in _ANY


def is_flawed(cell: str) -> bool:
    return isinstance(cell, Flawed) or bool(_ERROR.fullmatch(cell))


def require_sound(cell: str, what: str) -> None:
    """Refuses an error, a date cell and a formula without a value: none of them is a name, a number or "none"."""
    if isinstance(cell, Flawed):
        raise InputError(f"{what} is {cell.complaint}")
    if _ERROR.fullmatch(cell):
        raise InputError(f"{what} is the spreadsheet error {cell}. Mend its formula, or type the value.")


def require_no_date(cell: str, what: str) -> None:
    """For text that should have been a number or a list. A task may well be called "1 May"."""
    if _DATE.fullmatch(cell):
        raise InputError(f"{what} is {DATE_COMPLAINT.format(cell)}")


def computed(cell: str) -> Fraction | None:
    """The number, if it has more decimals than anyone types, as the result of =100/3 does."""
    if not _LONG_DECIMAL.fullmatch(number := cell.replace(",", ".")):
        return None
    value = Fraction(number)
    return value if 10**MAX_DECIMALS % value.denominator else None


def quantity(cell: str, what: str, decimal: str | None, *, declared: bool = False) -> tuple[Fraction, str | None]:
    """A cell's number and its unit. A clock reading is in seconds."""
    if not cell:
        raise InputError(f"{what} is blank. Write 0 if it is zero.")
    require_sound(cell, what)
    require_no_date(cell, what)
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


@lru_cache(maxsize=_REMEMBERED)
def key_of(name: str) -> str:
    """Names match whatever their case, and 7, 07 and 7.0 are one number."""
    whole = _WHOLE.fullmatch(name)
    return whole[1] if whole else name.casefold()


class Names:
    """The tasks' names, found as they are written or else by their keys."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        last_first = [(name, index) for index, name in enumerate(names) if name][::-1]
        self._places = {key_of(name): index for name, index in last_first} | dict(last_first)

    def __len__(self) -> int:
        return len(self.names)

    def __contains__(self, name: str) -> bool:
        return self.place(name) is not None

    def place(self, name: str) -> int | None:
        place = self._places.get(name)
        return self._places.get(key_of(name)) if place is None else place

    def spelling(self, name: str) -> str | None:
        """As the task itself is written."""
        place = self.place(name)
        return None if place is None else self.names[place]

    def listed(self, cell: str) -> list[str]:
        """The names in a cell. A task's name may hold spaces, commas or brackets, or look like "none"."""
        bare = cell.strip(_BRACKETS)
        if whole := [name for name in (cell, bare) if name in self]:
            return whole[:1]
        if is_none(cell):
            return []
        if is_flawed(cell):
            return [cell]
        for marks in _LIST_MARKS:
            parts = [part.strip() for part in marks.split(cell)]
            if all(part in self for part in parts):
                return parts
        for marks in _LIST_MARKS:
            if len(parts := marks.split(bare)) > 1:
                names = [name for part in parts for name in self.listed(part.strip())]
                is_one_unknown_name = marks.pattern == " " and not any(name in self for name in names)
                return [bare] if is_one_unknown_name else names
        return [bare]

    def share_known(self, cells: Iterable[str]) -> float:
        """How much of what these cells list is a task."""
        names = [name for cell in cells for name in self.listed(cell)]
        return sum(name in self for name in names) / len(names) if names else 0.0
