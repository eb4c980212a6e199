"""Demand plans: how a line fares under the others (Chica, Cordón, Damas and Bautista), or may overload in none."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from statistics import fmean
from typing import TypedDict

from tsalbp.model.layout import Layout
from tsalbp.model.rules.rule import Column, Measured, Rule
from tsalbp.model.scaled import R3_SCALE
from tsalbp.model.terms import Terms


@dataclass(frozen=True, kw_only=True)
class Measures:
    r3: float | None = None
    """The share of (station, demand plan) pairs that are overloaded."""


class Robustness(TypedDict):
    overloading_plans: float
    overloaded_stations: float
    overload: list[list[float]]
    station_mean: list[float]
    station_max: list[float]
    plan_mean: list[float]
    plan_max: list[float]


def objections(terms: Terms) -> Iterator[str]:
    minimised = "r3" in terms.minimize
    if (terms.robust or minimised) and not terms.instance.plans:
        yield f"{terms.instance.name} has no demand plans to be robust against. Add plans, or drop that option."
    if minimised and "cycle_time" in terms.minimize:
        yield "R3 is measured against a given cycle time, so the two cannot both be minimised."
    if minimised and terms.space_limit:
        yield "R3 cannot be minimised with space sharing, as empty stations dilute it. Use --robust."
    if (terms.robust or minimised) and terms.max_workers > 1:
        yield "demand plans are defined for one worker per station. Drop --max-workers."


def faults(layout: Layout) -> Iterator[str]:
    # R3 is a share of the stations, so idle ones would lower it without end.
    if "r3" in layout.terms.minimize:
        for idle in sorted(set(range(1, layout.stations + 1)) - set(layout.station)):
            yield f"station {idle} holds no task, which is not allowed while R3 is minimised"
    for plan, times in zip(layout.terms.instance.plans, layout.scaled.time_rows[1:]):
        yield from layout.time_faults(layout.sums(times), f' under plan "{plan.name}"')


def _cycle_time(layout: Layout) -> int:
    return max(max(layout.sums(times)) for times in layout.scaled.time_rows)


def overloads(layout: Layout) -> list[list[float]]:
    """Per station and plan, the time beyond the cycle time as a share of it: the given one, unless it is minimised."""
    terms, scaled = layout.terms, layout.scaled
    if terms.cycle_time is not None and "cycle_time" not in terms.minimize:
        allowed = terms.cycle_time * scaled.plan_scale
    else:
        allowed = Fraction(_cycle_time(layout) * scaled.plan_scale, scaled.time_scale)
    top, bottom = allowed.numerator, allowed.denominator
    stations = zip(*map(layout.sums, scaled.plan_times))
    return [[max(0, load * bottom - top) / (top or 1) for load in station] for station in stations]


def measure(layout: Layout) -> Measured:
    r3 = fmean(share > 0 for station in overloads(layout) for share in station)
    return Measured({"r3": r3}, {"r3": round(r3 * R3_SCALE), "cycle_time": _cycle_time(layout)})


def most_overloads(r3: int, pairs: int) -> int:
    """Of so many pairs of a station and a plan, within this scaled R3."""
    return bisect_right(range(pairs + 1), r3, key=lambda count: round(count / pairs * R3_SCALE)) - 1


def robustness(by_station: list[list[float]]) -> Robustness:
    by_plan = list(zip(*by_station))
    return Robustness(
        overloading_plans=fmean(map(any, by_plan)),
        overloaded_stations=fmean(map(any, by_station)),
        overload=by_station,
        station_mean=list(map(fmean, by_station)),
        station_max=list(map(max, by_station)),
        plan_mean=list(map(fmean, by_plan)),
        plan_max=list(map(max, by_plan)),
    )


def sizes(layout: Layout) -> dict[str, float]:
    """Of the overloads that there are, as shares of the cycle time."""
    shares = [share for station in overloads(layout) for share in station if share] or [0.0]
    return {"usual_overload": fmean(shares), "largest_overload": max(shares)}


def columns(layout: Layout) -> Iterator[Column]:
    yield Column("worst overload", [f"{max(shares):.1%}" if any(shares) else "" for shares in overloads(layout)])


def remarks(layout: Layout) -> Iterator[str]:
    shares = robustness(overloads(layout))
    yield (
        f"R3 {measure(layout).fields['r3']:.3f}: {shares['overloading_plans']:.0%} of the plans overload some station, "
        f"and {shares['overloaded_stations']:.0%} of the stations are overloaded by some plan"
    )
    usual, largest = sizes(layout).values()
    if largest:
        yield f"An overload is {usual:.1%} of the cycle time on average, and {largest:.1%} at most"


RULE = Rule(
    applies=lambda terms: bool(terms.instance.plans) and terms.max_workers == 1,
    features={"robustness": lambda terms: terms.robust},
    objections=objections,
    wording=lambda terms: ["no overload under any plan"] if terms.robust else [],
    objectives=("r3",),
    faults=faults,
    measure=measure,
    details=lambda layout: {"robustness": robustness(overloads(layout))},
    detail_types={"robustness": Robustness},
    printed=sizes,
    columns=columns,
    remarks=remarks,
)
