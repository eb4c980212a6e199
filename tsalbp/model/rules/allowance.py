"""Allowance: all task times are raised by a share, for rest and delays. The instance holds the raised times."""

from dataclasses import dataclass, replace
from fractions import Fraction

from tsalbp.model.errors import require
from tsalbp.model.instance import Instance
from tsalbp.model.native import native
from tsalbp.model.numbers import exact, plain
from tsalbp.model.rules.rule import Rule


@dataclass(frozen=True)
class Allowance:
    share: Fraction


def share_from(given: object) -> Fraction:
    """From 0.12 or "12%"."""
    given = native(given)
    if isinstance(given, str) and given.strip().endswith("%"):
        return exact(given.strip().removesuffix("%"), "the allowance in percent") / 100
    share = exact(given, "the allowance")
    require(share < 1, f"the allowance is {given}, which may be a share or a percentage. Write it like 12% or 0.12.")
    return share


def share_of(instance: Instance) -> Fraction:
    allowance = instance.data_of(Allowance)
    return allowance.share if allowance else Fraction(0)


def with_allowance(instance: Instance, share: Fraction) -> Instance:
    """In the place of any that it has."""
    if (factor := (1 + share) / (1 + share_of(instance))) == 1:
        return instance
    others = [data for data in instance.rule_data if not isinstance(data, Allowance)]
    return replace(
        instance,
        times=tuple(time * factor for time in instance.times),
        plans=tuple(plan._replace(times=tuple(time * factor for time in plan.times)) for plan in instance.plans),
        rule_data=(*others, *[Allowance(share)] * bool(share)),
    )


RULE = Rule(
    applies=lambda terms: bool(share_of(terms.instance)),
    features={},
    wording=lambda terms: [f"task times raised by an allowance of {plain(100 * share_of(terms.instance)):.10g}%"],
)
