"""Which of a table's columns of numbers gives the times.

The word "time" in a header settles it only if nothing qualifies it: beside "machine time" or "time 1", the times
may as well be in a column that lacks the word.
"""

from functools import cached_property
from itertools import accumulate, pairwise, permutations
from math import isclose

from tsalbp.instances.tables.blocks import Table
from tsalbp.instances.tables.grid import quoted
from tsalbp.instances.tables.headers import (
    Claim,
    claim_of,
    hints_at_time,
    is_frequency,
    is_moment,
    may_be_time,
    qualifiers_of,
    unit_of,
    words_of,
)
from tsalbp.instances.tables.numbers import numbers_in
from tsalbp.instances.tables.values import MOSTLY, SECONDS
from tsalbp.model.errors import InputError

_MAX_COMPARED = 40  # columns
_ALIKE = 1.6  # the factor by which two measures of one task's time may differ
_ROUNDING = 0.02


class Timing:
    def __init__(self, table: Table, named: list[int], others: list[int]) -> None:
        """`named` holds the columns whose header says "time", and `others` the unused columns of numbers."""
        self._table, self._header = table, table.given_header
        self._named = [column for column in named if not is_moment(self._header(column))]
        self._all = sorted({*named, *others[:_MAX_COMPARED]})

    @cached_property
    def _numbers(self) -> dict[int, list[float]]:
        return {column: numbers_in(self._header(column), self._table.cells(column)) for column in self._all}

    def candidates(self, unnamed: list[int]) -> list[int]:
        """One column if the choice is plain, else all that could be meant. No header rules out those `unnamed`."""
        if len(self._all) > 1:
            self._refuse_parts()
        if not self._named:
            return unnamed
        if len(self._named) == 1 and len(self._all) > 1:
            time = self._named[0]
            self._refuse_product(time)
            if not any(self._is_rival(time, other) for other in unnamed if other in self._all):
                return self._named
        return sorted({*self._named, *unnamed}) if len(self._all) > 1 else self._named

    def notes(self, time: int) -> list[str]:
        """On a frequency that would change the times."""
        return [
            f"{quoted(self._header(column))} may say how often a task is done, but each time counts once. If it "
            "should not, add a column of the products and choose that with --column time=HEADER."
            for column in self._frequencies(time)
        ]

    def _frequencies(self, time: int) -> list[int]:
        headed = (column for column in self._all if column != time and is_frequency(self._header(column)))
        return [column for column in headed if set(self._table.cells(column)) - {"", "1"}]

    def _claim(self, column: int) -> Claim:
        header, after = self._header(column), column + 1
        if any(_is_least_of(header, self._header(other)) for other in self._all):
            return Claim.PART
        is_spanning = after in self._all and not any(map(str.isalpha, self._header(after)))  # over observations
        return min(claim_of(header), Claim.QUALIFIED) if is_spanning else claim_of(header)

    def _is_rival(self, time: int, other: int) -> bool:
        claim, header = self._claim(time), self._header(other)
        own, numbers = self._numbers[time], self._numbers[other]
        if claim == Claim.WHOLE or not may_be_time(header) or _is_running_sum(numbers, own):
            return False
        if _is_constant(numbers) and not _is_constant(own) and claim != Claim.PART:  # such as the line's cycle time
            return False
        if claim == Claim.AVERAGE:  # the observations behind it are no rivals, but what is worked out from it is
            is_derived = claim_of(header) == Claim.WHOLE or "std" in qualifiers_of(header)
            return bool(header) and is_derived and sum(numbers) * _ALIKE >= sum(own)
        is_poor = claim == Claim.PART or _is_constant(own) or own.count(0) > (1 - MOSTLY) * len(own)
        return is_poor or hints_at_time(header) or _are_alike(own, numbers) or _is_running_sum(own, numbers)

    def _refuse_parts(self) -> None:
        """Whole minutes in one column, and the seconds that remain in the next."""
        for large, small in pairwise(self._all):
            headers = self._header(large), self._header(small)
            first, second = (SECONDS.get(unit_of(header) or "") for header in headers)
            if not first or not second or first != 60 * second or qualifiers_of(headers[1]) - qualifiers_of(headers[0]):
                continue
            pairs = list(zip(self._numbers[large], self._numbers[small]))
            is_alone = set(self._named) <= {large, small}
            if is_alone and all(whole.is_integer() and rest < 60 for whole, rest in pairs):
                raise InputError(
                    f"each time is split between {quoted(headers[0])} and {quoted(headers[1])}, so neither holds it. "
                    "Join them in one column, as 60 times the first plus the second."
                )

    def _refuse_product(self, time: int) -> None:
        frequencies = self._frequencies(time)
        for frequency, product in permutations(self._all, 2):
            if frequency not in frequencies or product == time:
                continue
            rows = zip(self._numbers[time], self._numbers[frequency], self._numbers[product])
            if all(isclose(each * (often or 1), whole, rel_tol=_ROUNDING) for each, often, whole in rows):
                once, factor, whole = (quoted(self._table.headers[each]) for each in (time, frequency, product))
                raise InputError(
                    f"the time could be in {once} or in {whole}, which is that times {factor}. "
                    "Choose with --column time=HEADER."
                )


def _is_least_of(header: str, other: str) -> bool:
    """Beside "max", "min" is no unit."""
    words, others = words_of(header).split(), words_of(other).split()
    return any(word == "min" and twin in ("max", "maximum") for word, twin in zip(words, others))


def _is_constant(numbers: list[float]) -> bool:
    return len(numbers) > 2 and len(set(numbers)) == 1


def _is_running_sum(sums: list[float], terms: list[float]) -> bool:
    return len(terms) > 1 and all(isclose(a, b, rel_tol=_ROUNDING) for a, b in zip(sums, accumulate(terms)))


def _are_alike(first: list[float], second: list[float]) -> bool:
    """Whether they go together from task to task."""
    close = sum(max(pair) <= _ALIKE * min(pair) for pair in zip(first, second))
    return close >= MOSTLY * len(first)
