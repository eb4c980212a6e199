"""Empirical attainment in two objectives: the share of runs that matched or bettered each point."""

import moocore
import numpy as np

from tsalbp.analysis.indicators import Points


def median_surface(fronts: list[Points]) -> Points:
    """The best points that half of the runs attained. Runs without a line count."""
    found = [front for front in fronts if len(front)]
    if 2 * len(found) < len(fronts) or not found:
        return np.empty((0, 2))
    sets = np.repeat(np.arange(len(found)), list(map(len, found)))  # moocore needs them in order
    return moocore.eaf(np.concatenate(found), sets, percentiles=[50 * len(fronts) / len(found)])[:, :2]


def shares(fronts: list[Points], xs: Points, ys: Points) -> Points:
    """Entry (i, j) is the share of runs that attained (xs[j], ys[i]).

    moocore's `eafdiff` subtracts counts of runs, which misleads if their numbers differ or some have no line.
    """
    attained = np.zeros((len(ys), len(xs)))
    for front in fronts:
        lowest = np.where(front[:, :1] <= xs, front[:, 1:], np.inf).min(axis=0, initial=np.inf)
        attained += lowest <= ys[:, None]
    return attained / len(fronts)
