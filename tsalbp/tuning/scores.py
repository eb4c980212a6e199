"""How good a stored run is, against a reference that never moves."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

import numpy as np

from tsalbp.analysis import indicators
from tsalbp.analysis.indicators import Points
from tsalbp.analysis.reference import Reference, reference_for
from tsalbp.campaign.records import units_of
from tsalbp.store.folder import Folder
from tsalbp.store.parts import read_parts
from tsalbp.store.schema import MEASURES
from tsalbp.store.settings import AnalysisSettings
from tsalbp.study.planner import Series

Row = dict[str, Any]


class Scores:
    """A problem's reference is what the first trial to find a line there found: as a rule, the default.

    Matching it scores 1, higher is better, and a run without a line scores 0 under any reference.
    """

    def __init__(self, folder: Folder, settings: AnalysisSettings) -> None:
        self._folder, self._settings = folder, settings
        self._rows: dict[str | None, Row] = {}
        self._references: dict[str, Reference] = {}

    def read(self, series: Sequence[Series]) -> None:
        """Call it once their runs are stored."""
        wanted = {run.id for each in series for run in each.runs()} - self._rows.keys()
        if not wanted:
            return
        for _, table in read_parts(self._folder, lambda path: None):
            stored = table.select(["run_id", "status", "error", "front"])
            for place, run_id in enumerate(stored["run_id"].to_pylist()):
                if run_id in wanted:
                    (row,) = stored.slice(place, 1).to_pylist()
                    front = [{name: line.get(name) for name in MEASURES} for line in row["front"] or ()]
                    self._rows[run_id] = row | {"front": front}

    def error(self, series: Series) -> str | None:
        """Of its first run that failed."""
        rows = (self._rows[run.id] for run in series.runs())
        return next((str(row["error"]) for row in rows if row["status"] != "done"), None)

    def mean(self, series: Series) -> float:
        problem = series.case.problem
        objectives, lines = list(problem.minimize), [self._rows[run.id]["front"] for run in series.runs()]
        if not objectives or not any(lines):
            return fmean(map(bool, lines))
        fronts = [np.array([[line[name] for name in objectives] for line in own], np.float64) for own in lines]
        units = np.array([units_of(problem).get(name, 1.0) for name in objectives])
        if series.case.id not in self._references:
            found = np.concatenate([front for front in fronts if len(front)])
            self._references[series.case.id] = reference_for(found, objectives, units, self._settings, None)
        return fmean(_score(front, self._references[series.case.id], units) for front in fronts)


def _score(front: Points, reference: Reference, units: Points) -> float:
    if not len(front):
        return 0.0
    if len(units) > 1 and (whole := indicators.hypervolume(*reference)):
        return indicators.hypervolume(front, reference.point) / whole
    return 1 / indicators.epsilon(_off_zero(front, units), _off_zero(reference.front, units), units)


def _off_zero(points: Points, units: Points) -> Points:
    """A value of 0 would be infinitely better than any other."""
    return np.where(points == 0, units / 2, points)
