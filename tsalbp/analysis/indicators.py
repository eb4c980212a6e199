"""Quality indicators of fronts, as plain functions on arrays with a row per point. All objectives are minimised."""

from collections.abc import Sequence
from typing import Any

import moocore
import numpy as np
from numpy.typing import NDArray

Points = NDArray[Any]


def non_dominated(points: Points) -> Points:
    points = np.unique(np.asarray(points, np.float64), axis=0)
    return points[:1] if points.shape[1] == 1 or len(points) < 2 else points[moocore.is_nondominated(points)]


def reference_point(points: Points, units: Points, margin: float, factor: float = 1.0) -> Points:
    """A multiple of the worst value, plus a share of the range or one unit at least, so that every point counts."""
    return factor * points.max(axis=0) + np.maximum(margin * np.ptp(points, axis=0), units)


def hypervolume(front: Points, reference: Points) -> float:
    return float(moocore.hypervolume(np.asarray(front, np.float64), ref=reference)) if len(front) else 0.0


def ratios(points: Points, reference: Points, units: Points) -> Points:
    """Per point and reference point, the largest ratio over the objectives. Against a zero, both gain one unit."""
    above, below = points[:, None, :], reference[None, :, :]
    shift = np.where(below == 0, units, 0)
    return ((above + shift) / (below + shift)).max(axis=2)


def epsilon(front: Points, reference: Points, units: Points) -> float:
    """The least factor by which the reference must be stretched for the front to match it."""
    return float(ratios(front, reference, units).min(axis=0).max()) if len(front) else np.inf


def igd_plus(front: Points, reference: Points, units: Points) -> float:
    """The mean distance by which the front falls short of each reference point (Ishibuchi et al., 2015).

    Each objective is measured in the reference's range. Where that is nil, its value serves, or else one unit.
    """
    if not len(front):
        return np.inf
    least, spans = reference.min(axis=0), np.ptp(reference, axis=0)
    scale = np.where(spans > 0, spans, np.where(least > 0, least, units))
    front, reference = (front - least) / scale, (reference - least) / scale
    if len(scale) == 1:  # moocore wants two objectives
        return max(0.0, float(front.min()))
    return float(moocore.igd_plus(front, ref=reference))


def reached(front: Points, reference: Points) -> float:
    """The share of reference points that the front matches or betters."""
    return float((front[:, None, :] <= reference[None, :, :]).all(axis=2).any(axis=0).mean())


def coverage(fronts: Sequence[Points], *, weak: bool = False) -> Points:
    """Entry (i, j) is the share of front j's points that some point of front i dominates (or, if weak, equals)."""
    sizes = np.array([len(front) for front in fronts])
    points = np.concatenate(fronts)
    no_worse = (points[:, None, :] <= points[None, :, :]).all(axis=2)
    owns = (np.repeat(np.arange(len(fronts)), sizes) == np.arange(len(fronts))[:, None]).astype(np.float32)
    covered = owns @ (no_worse if weak else no_worse & ~no_worse.T) > 0
    # Any line covers a run that found none.
    return np.where(sizes > 0, (covered @ owns.T).astype(np.float64) / np.maximum(sizes, 1), (sizes > 0)[:, None])
