"""Each problem's pseudo-optimal front, and each run's indicators against it."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from tsalbp.analysis import indicators
from tsalbp.analysis.data import Data
from tsalbp.analysis.indicators import Points
from tsalbp.analysis.reference import Reference, reference_for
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
    fronts: list[Points]
    """One for each row of `runs`."""
    pseudo_optimal: Points
    reference: Reference
    """Its front is the pseudo-optimal one, unless `reference_from` gives another."""
    best_known: Points | None
    borrowed: bool


def fronts_of(points: pl.DataFrame, cells: list[int], objectives: list[str]) -> list[Points]:
    """The points must be sorted by cell."""
    values, owners = points.select(objectives).to_numpy().astype(np.float64), points["cell"].to_numpy()
    return rows_of(values, owners, np.array(cells, owners.dtype))


def rows_of(values: Points, owners: Points, cells: Points) -> list[Points]:
    """Per cell, the rows that it owns. The owners must be sorted."""
    return [values[a:b] for a, b in zip(np.searchsorted(owners, cells), np.searchsorted(owners, cells, "right"))]


def contests(data: Data, borrowers: frozenset[Path] = frozenset()) -> list[Contest]:
    points = data.points.join(data.cells.select("cell", "problem_id"), on="cell").sort("cell", maintain_order=True)
    by_problem, found = points.partition_by("problem_id", as_dict=True), []
    borrowed = borrowed_references(data, borrowers)
    slim = data.done.select("cell", "stage", "problem_id", "case", "contender", "seed", "deterministic")
    for key, runs in slim.partition_by("problem_id", as_dict=True).items():
        record = data.problems[key[0]]
        objectives = record["objectives"]
        if not objectives or key not in by_problem:
            continue
        fronts = fronts_of(by_problem[key], runs["cell"].to_list(), objectives)
        union, units = np.concatenate(fronts), np.array([record["units"][name] for name in objectives])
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
                runs,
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
    rows: list[tuple[Any, ...]] = []
    for contest in all_contests:
        several = len(contest.objectives) > 1
        whole = indicators.hypervolume(*contest.reference) if several else 0.0
        covering = _thresholded_coverage(data, contest) if several else [None] * len(contest.fronts)
        cache: dict[bytes, tuple[Any, ...]] = {}
        for cell, front, covers in zip(contest.runs["cell"], contest.fronts, covering):
            if (key := front.tobytes()) not in cache:
                volume = indicators.hypervolume(front, contest.reference.point) / whole if whole else None
                near = (
                    distances_to(front, contest.reference.front, contest),
                    distances_to(front, contest.best_known, contest),
                )
                shortfall = indicators.igd_plus(front, contest.reference.front, contest.units)
                cache[key] = (volume, *near[0], *near[1], shortfall)
            volume, epsilon, *rest = cache[key]
            rows.append((cell, volume, epsilon, covers, *rest))
    frame = pl.DataFrame(rows, {"cell": pl.UInt32, **dict.fromkeys(SCORES, pl.Float64)}, orient="row")
    return data.done.join(frame, on="cell", maintain_order="left")


def distances_to(front: Points, reference: Points | None, contest: Contest) -> tuple[float | None, float | None]:
    if reference is None:
        return None, None
    return indicators.epsilon(front, reference, contest.units), indicators.reached(front, reference)


def _thresholded_coverage(data: Data, contest: Contest) -> list[float | None]:
    """Per run, the share of its rivals on the same seed that it covers. A deterministic run meets every seed."""
    meetings: dict[tuple[str, str], dict[int | None, list[int]]] = defaultdict(lambda: defaultdict(list))
    for row, (stage, case, seed, deterministic) in enumerate(
        contest.runs["stage", "case", "seed", "deterministic"].rows()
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
    return [won / games if games else None for won, games in zip(wins.tolist(), met.tolist())]
