"""Exact numbers: decimals in, integers for the solvers, the user's units out."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import lcm

from tsalbp.model.errors import InputError

Number = int | float | str | Decimal | Fraction

MAX_VALUE = 10**9
MAX_DECIMALS = 9
MAX_SCALED_TOTAL = 2**50  # sums stay exact in a double and far inside an int64
UNLIMITED = 2**60

_DECIMAL = re.compile(r"[+-]?(\d{1,40}(\.\d{0,40})?|\.\d{1,40})([eE][+-]?\d{1,2})?", re.ASCII)
_RATIO = re.compile(r"\d{1,30}/[1-9]\d{0,15}", re.ASCII)


def exact(value: object, what: str) -> Fraction:
    """The non-negative number that was written. ``what`` opens the message if there is none."""
    if isinstance(value, Fraction):
        number = value
    else:
        # Fifteen digits undo a float's noise: 0.1 + 0.2 is read as 0.3.
        text = f"{value:.15g}" if isinstance(value, float) else str(value).strip()
        if _RATIO.fullmatch(text):
            number = Fraction(text)
        elif _DECIMAL.fullmatch(text):
            number = Fraction(text)
            if 10**MAX_DECIMALS % number.denominator:
                raise InputError(f"{what} is {text}, with more than {MAX_DECIMALS} decimals. Round it.")
        else:
            raise InputError(f'{what} is "{text[:40]}", which is not a number. Write it like 12 or 1.5.')
    if number < 0:
        raise InputError(f"{what} is {value}, but cannot be negative.")
    if number > MAX_VALUE:
        raise InputError(f"{what} is {value}, above the limit of {MAX_VALUE:,}. Use a larger unit.")
    return number


def scale_of(values: Iterable[Fraction]) -> int:
    """A factor that makes every value whole: the power of ten of the finest decimal place, where one will do."""
    denominator = lcm(*{value.denominator for value in values})
    return next((10**d for d in range(MAX_DECIMALS + 1) if 10**d % denominator == 0), denominator)


def whole(values: Iterable[Fraction], scale: int) -> tuple[int, ...]:
    return tuple(value.numerator * scale // value.denominator for value in values)


def unscale(value: int, scale: int) -> float:
    """Back in the user's units, as an int where that is exact so that 20 does not print as 20.0."""
    return value // scale if value % scale == 0 else value / scale


def plain(value: Fraction) -> float:
    return unscale(value.numerator, value.denominator)


def written(value: Fraction) -> float | str:
    """A JSON value that `exact` reads back unchanged."""
    short = plain(value)
    return short if Fraction(f"{short:.15g}") == value and 10**MAX_DECIMALS % value.denominator == 0 else str(value)


def shown(value: float) -> str:
    """For a person to read."""
    return f"{round(value, 4):.12g}"


def round_half_up(value: Fraction) -> int:
    return int(value + Fraction(1, 2))
