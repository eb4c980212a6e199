"""Each problem's pseudo-optimal front, and each run's indicators against it."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from tsalbp.analysis import indicators
from tsalbp.analysis.data import Data
from tsalbp.analysis.indicators import Points
from tsalbp.analysis.reference import Reference, reference_for
from tsalbp.analysis.run_fronts import Fronts, PointsByCell, remembering
from tsalbp.analysis.stored_runs import LABELS
from tsalbp.model.errors import InputError, require
from tsalbp.store.folder import REFERENCES, refuse_unrelated

HIGHER_IS_BETTER = {"hypervolume": True, "epsilon": False, "coverage": True}
SCORES = (*HIGHER_IS_BETTER, "reached", "epsilon_best_known", "reached_best_known", "igd_plus")


@dataclass
class Contest:
    """One problem, with what all runs of all stages found for it."""

    id: str
    case: str
    objectives: list[str]
    units: Points
    runs: pl.DataFrame
    fronts: Fronts
    """One for each row of `runs`."""
    pseudo_optimal: Points
    reference: Reference
    """Its front is the pseudo-optimal one, unless `reference_from` gives another."""
    best_known: Points | None
    borrowed: bool


def contests(data: Data, borrowers: frozenset[Path] = frozenset()) -> list[Contest]:
    borrowed, found = borrowed_references(data, borrowers), []
    points_in = cache(lambda *objectives: PointsByCell(data.points, list(objectives)))
    slim = data.done.select("cell", "stage", "problem_id", "case", "contender", "seed", "deterministic")
    for key, runs in slim.group_by("problem_id", maintain_order=True):
        record = data.problems[key[0]]
        if not (objectives := record["objectives"]):
            continue
        fronts = points_in(*objectives).of(runs["cell"])
        if not len(union := fronts.union()):
            continue
        units = np.array([record["units"][name] for name in objectives])
        reference = reference_for(union, objectives, units, data.settings, borrowed.get(key[0]))
        known = [[point[name] for name in objectives] for point in record.get("best_known", ())]
        best_known = np.array(known, np.float64) if known else None
        front = indicators.non_dominated(union)
        found.append(
            Contest(
                key[0],
                runs["case"][0],
                objectives,
                units,
                runs.drop("problem_id"),
                fronts,
                front,
                reference,
                best_known,
                key[0] in borrowed,
            )
        )
    return found


def references_of(path: str, borrowers: frozenset[Path] = frozenset()) -> dict[str, Any]:
    """A folder's reference front and point by problem, as its own report has them, for another folder to borrow."""
    try:
        folder = Path(path).expanduser()
        require(folder.resolve() not in borrowers, f"{path} would borrow from itself.")
        found = contests(Data(folder), borrowers | {folder.resolve()})
    except InputError as error:
        raise InputError(f"analysis.reference_from: {error}") from None
    return {each.id: {name: value.tolist() for name, value in each.reference._asdict().items()} for each in found}


def borrowed_references(data: Data, borrowers: frozenset[Path]) -> dict[str, Any]:
    """From the copy that `run` made, unless an override names another folder."""
    if not (source := data.settings.reference_from):
        return {}
    copy = data.folder.read(REFERENCES)
    references = copy["problems"] if copy.get("from") == source else references_of(source, borrowers)
    refuse_unrelated(source, references, data.problems)
    return dict(references)


def scores(data: Data, all_contests: list[Contest]) -> pl.DataFrame:
    """A row per finished run. With one objective, epsilon is the ratio to the best found and says it all."""
    values, is_scored = np.full((len(SCORES), len(data.cells)), np.nan), np.zeros(len(data.cells), bool)
    for contest in all_contests:
        cells = contest.runs["cell"].to_numpy()
        values[:, cells], is_scored[cells] = _scores_of(data, contest).T, True
    labels = data.cells.select("cell", *LABELS, *data.swept, "contender", "case", "deterministic")
    columns = [pl.Series(name, column, nan_to_null=True) for name, column in zip(SCORES, values)]
    return labels.hstack(columns).filter(is_scored)


def _scores_of(data: Data, contest: Contest) -> Points:
    """A row per run and a column for each of SCORES, with NaN for none."""
    several = len(contest.objectives) > 1
    whole = indicators.hypervolume(*contest.reference) if several else 0.0

    @remembering
    def scores_of(front: Points) -> tuple[float | None, ...]:
        volume = indicators.hypervolume(front, contest.reference.point) / whole if whole else None
        epsilon, reached = distances_to(front, contest.reference.front, contest)
        shortfall = indicators.igd_plus(front, contest.reference.front, contest.units)
        return volume, epsilon, None, reached, *distances_to(front, contest.best_known, contest), shortfall

    values = np.array(list(map(scores_of, contest.fronts)), np.float64)
    if several:
        values[:, SCORES.index("coverage")] = _thresholded_coverage(data, contest)
    return values


def distances_to(front: Points, reference: Points | None, contest: Contest) -> tuple[float | None, float | None]:
    if reference is None:
        return None, None
    return indicators.epsilon(front, reference, contest.units), indicators.reached(front, reference)


def _thresholded_coverage(data: Data, contest: Contest) -> Points:
    """Per run, the share of its rivals on the same seed that it covers. A deterministic run meets every seed."""
    meetings: dict[tuple[str, str], dict[int | None, list[int]]] = defaultdict(lambda: defaultdict(list))
    for row, (stage, case, seed, deterministic) in enumerate(
        contest.runs["stage", "case", "seed", "deterministic"].iter_rows()
    ):
        meetings[stage, case][None if deterministic else seed].append(row)
    wins, met = np.zeros(len(contest.fronts)), np.zeros(len(contest.fronts))
    for by_seed in meetings.values():
        everywhere = by_seed.pop(None, [])
        for rows in [seeded + everywhere for seeded in by_seed.values()] or [everywhere]:
            if len(rows) > 1:
                shares = indicators.coverage([contest.fronts[row] for row in rows], weak=data.settings.weak_coverage)
                np.fill_diagonal(shares, 0)
                wins[rows] += (shares > data.settings.theta).sum(axis=1)
                met[rows] += len(rows) - 1
    return wins / np.where(met > 0, met, np.nan)
