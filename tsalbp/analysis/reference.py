"""What a problem's runs are measured against: a front, and the hypervolume's reference point."""

from typing import Any, NamedTuple

import numpy as np

from tsalbp.analysis import indicators
from tsalbp.analysis.indicators import Points
from tsalbp.store.settings import AnalysisSettings


class Reference(NamedTuple):
    front: Points
    point: Points


def reference_for(
    found: Points, objectives: list[str], units: Points, settings: AnalysisSettings, borrowed: dict[str, Any] | None
) -> Reference:
    """`found` holds the points of all runs, and `borrowed` is the problem's entry from `reference_from`."""
    if borrowed:
        front, point = np.array(borrowed["front"], np.float64), np.array(borrowed["point"], np.float64)
    elif settings.reference_rule == "worst":
        front = indicators.non_dominated(found)
        point = indicators.reference_point(found, units, settings.reference_margin)
    else:
        front = indicators.non_dominated(found)
        point = indicators.reference_point(front, units, settings.reference_margin, settings.reference_factor)
    return Reference(front, np.array([settings.reference_point.get(n, value) for n, value in zip(objectives, point)]))


def method_of(settings: AnalysisSettings) -> str:
    """The rule, for the report."""
    margin = f"plus {settings.reference_margin:g} of the range (one step of the data at least)"
    if settings.reference_rule == "worst":
        rule = f"is the worst value of any run {margin}, so one poor run moves every score"
    else:
        rule = f"is {settings.reference_factor:g} times the worst value of that front {margin}"
    said = f"The reference front is the pseudo-optimal one, and in each objective the reference point {rule}."
    if settings.reference_from:
        said = f"Reference fronts and points are those of {settings.reference_from}. For other problems: {said}"
    given = ", ".join(f"{name} {value:g}" for name, value in settings.reference_point.items())
    return f"{said} The study itself sets it at {given}." if given else said
