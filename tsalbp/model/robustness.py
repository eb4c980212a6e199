"""How a line fares under the other demand plans (Chica, Cordón, Damas and Bautista)."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import fmean

from tsalbp.model.problem import Problem


def station_sums(values: Sequence[int], assignment: Sequence[int], stations: int) -> list[int]:
    sums = [0] * stations
    for value, station in zip(values, assignment):
        sums[station - 1] += value
    return sums


@dataclass(frozen=True)
class Robustness:
    overload: list[list[float]]
    """Per station, per plan: the time beyond the cycle time, as a share of it."""

    @property
    def by_plan(self) -> list[tuple[float, ...]]:
        return list(zip(*self.overload))

    @property
    def r3(self) -> float:
        return fmean(share > 0 for station in self.overload for share in station)

    def summary(self) -> dict[str, object]:
        return {
            "overloading_plans": fmean(map(any, self.by_plan)),
            "overloaded_stations": fmean(map(any, self.overload)),
            "overload": self.overload,
            "station_mean": list(map(fmean, self.overload)),
            "station_max": list(map(max, self.overload)),
            "plan_mean": list(map(fmean, self.by_plan)),
            "plan_max": list(map(max, self.by_plan)),
        }


def robustness(problem: Problem, assignment: Sequence[int], stations: int) -> Robustness:
    """Judged against the given cycle time, or the line's own where that is minimised."""
    scaled = problem.scaled
    if problem.cycle_time is not None and "cycle_time" not in problem.minimize:
        allowed = problem.cycle_time * scaled.plan_scale
    else:
        longest = max(max(station_sums(times, assignment, stations)) for times in scaled.time_rows)
        allowed = Fraction(longest * scaled.plan_scale, scaled.time_scale)
    loads = [station_sums(times, assignment, stations) for times in scaled.plan_times]
    top, bottom = allowed.numerator, allowed.denominator
    return Robustness([[max(0, load * bottom - top) / (top or 1) for load in station] for station in zip(*loads)])
