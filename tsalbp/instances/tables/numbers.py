"""A column as rough numbers, by which rows and columns are compared before any is read in earnest."""

from functools import lru_cache

from tsalbp.instances.tables.clocks import Clock
from tsalbp.instances.tables.headers import unit_of
from tsalbp.instances.tables.values import SECONDS, computed, decimal_mark, is_quantity, quantity
from tsalbp.model.errors import InputError

_MOST_DECIMALS = 6
_MOST_ROUNDING = 0.011  # three times 0.33 are shown to make 1


def numbers_in(header: str, cells: list[str]) -> list[float]:
    """In the header's unit if it has one. What is no number counts as 0."""
    clock, decimal = Clock(header, cells), decimal_mark(cells) or "."
    usual = float(SECONDS.get(unit_of(header) or "s", 1))
    numbers = []
    for cell in cells:
        try:
            value, unit = _rough(clock.spelt_out(cell, ""), decimal)
        except InputError:
            value, unit = 0.0, None
        numbers.append(value * float(SECONDS[unit]) / usual if unit in SECONDS else value)
    return numbers


@lru_cache(maxsize=2**16)
def _rough(cell: str, decimal: str) -> tuple[float, str | None]:
    if not is_quantity(cell):
        return 0.0, None
    value, unit = (exact, None) if (exact := computed(cell)) else quantity(cell, "", decimal, declared=True)
    return float(value), unit


def decimals_of(number: float) -> int:
    return len(f"{number:.{_MOST_DECIMALS}f}".rstrip("0").partition(".")[2])


def is_sum(stated: float, total: float, terms: int, decimals: int) -> bool:
    """Terms that have decimals may be shown rounded."""
    rounding = min(terms / 2 / 10**decimals, _MOST_ROUNDING * stated) if decimals else 0
    return stated > 0 and abs(stated - total) <= rounding + 1e-9 * stated
