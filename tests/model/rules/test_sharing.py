from random import Random

import pytest

from tests.naive import borrowings, least_shared
from tsalbp.model.rules.sharing import first_cramped, least_area, least_borrowing


def cases():
    rng = Random(1)
    for _ in range(600):
        area, limit = rng.randint(1, 6), rng.randint(1, 3)
        yield tuple(max(0, area + rng.randint(-4, 3)) for _ in range(rng.randint(1, 5))), area, limit


@pytest.mark.parametrize("power", [1, 2])
def test_least_borrowing_is_the_cheapest_of_all_borders(power):
    for used, area, limit in cases():
        costs = {b: sum(abs(move) ** power for move in b) for b in borrowings(used, area, limit)}
        least = min(costs.values(), default=None)
        assert least_shared(used, area, limit, power == 2) == least
        assert (first_cramped(used, area, limit) is None) == bool(costs)
        if costs:
            assert costs[tuple(least_borrowing(used, area, limit, power == 2))] == least


@pytest.mark.parametrize("squared", [False, True])
def test_least_borrowing_is_the_cheapest_on_long_lines(squared):
    rng = Random(2)
    for _ in range(500):
        used, limit = tuple(rng.randint(3, 15) for _ in range(rng.randint(6, 14))), rng.randint(1, 6)
        area = least_area(used, limit)
        assert least_shared(used, area - 1, limit, squared) is None
        cost = sum(abs(move) ** (1 + squared) for move in least_borrowing(used, area, limit, squared))
        assert cost == least_shared(used, area, limit, squared)
