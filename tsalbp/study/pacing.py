"""The iterations of a stage that takes them from an earlier one."""

import csv
from fractions import Fraction
from functools import cache

from tsalbp.model.errors import require
from tsalbp.model.numbers import round_half_up
from tsalbp.reference.known import published
from tsalbp.solvers.budget import Budget
from tsalbp.study.study import Stage


def factor_for(stage: Stage, algorithm: str, instance: str) -> Fraction:
    """1 for an algorithm that the stage's table does not list."""
    factors = _factors(stage.iteration_factors).get(algorithm) if stage.iteration_factors else None
    if factors is None:
        return Fraction(1)
    require(
        instance in factors, f"{stage.iteration_factors} has no factor for {algorithm} on {instance}. Leave that out."
    )
    return factors[instance]


def paced_budget(iterations: int, factor: Fraction) -> Budget:
    return Budget(iterations=max(1, round_half_up(iterations * factor)))


@cache
def _factors(name: str) -> dict[str, dict[str, Fraction]]:
    rows = list(csv.DictReader(published(name, "iteration_factors").decode().splitlines()))
    require(
        {"algorithm", "instance", "factor"} <= rows[0].keys(), f'iteration_factors: "{name}" is no table of factors.'
    )
    factors: dict[str, dict[str, Fraction]] = {}
    for row in rows:
        factors.setdefault(row["algorithm"], {})[row["instance"]] = Fraction(row["factor"])
    return factors
