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
from tsalbp.analysis.table import Table
from tsalbp.model.errors import InputError, count, require
from tsalbp.store.folder import REFERENCES, refuse_unrelated

HIGHER_IS_BETTER = {"hypervolume": True, "epsilon": False, "coverage": True}
_SCORES = (*HIGHER_IS_BETTER, "reached", "epsilon_best_known", "reached_best_known")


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
                distances = (
                    _distances(front, contest.reference.front, contest),
                    _distances(front, contest.best_known, contest),
                )
                cache[key] = (volume, *distances[0], *distances[1])
            volume, epsilon, *rest = cache[key]
            rows.append((cell, volume, epsilon, covers, *rest))
    frame = pl.DataFrame(rows, {"cell": pl.UInt32, **dict.fromkeys(_SCORES, pl.Float64)}, orient="row")
    return data.done.join(frame, on="cell", maintain_order="left")


def _distances(front: Points, reference: Points | None, contest: Contest) -> tuple[float | None, float | None]:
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


def warnings(data: Data, all_contests: list[Contest], scored: pl.DataFrame) -> list[str]:
    said = []
    if beyond := len(scored.filter(pl.col("epsilon").is_finite(), hypervolume=0)):
        said.append(
            f"The lines of {count(beyond, 'run')} all lie beyond the reference point, for a hypervolume of 0. "
            "Epsilon still tells such runs apart, and so would a larger analysis.reference_factor."
        )
    if (source := data.settings.reference_from) and (own := [each.case for each in all_contests if not each.borrowed]):
        said.append(
            f"{source} has no front for {count(len(own), 'problem')}, such as {own[0]}. "
            "Those are measured against this study's own."
        )
    return said


def indicator_table(data: Data, scored: pl.DataFrame) -> Table:
    frame = scored.select("stage", "algorithm", "instance", "seed", *_SCORES, *data.swept, "run_id")
    return Table("indicators", "Indicators of each run", frame, shown=False)


def _finders(contest: Contest) -> dict[tuple[float, ...], list[str]]:
    """The algorithms that reached each point of the reference front."""
    finders: dict[tuple[float, ...], set[str]] = {tuple(point): set() for point in contest.reference.front.tolist()}
    for name, front in zip(contest.runs["contender"], contest.fronts):
        for point in finders.keys() & map(tuple, front.tolist()):
            finders[point].add(name)
    return {point: sorted(names) for point, names in finders.items()}


def front_tables(all_contests: list[Contest]) -> list[Table]:
    fronts, summary = [], []
    for contest in all_contests:
        labels = {"instance": contest.case}
        fronts += [
            labels | dict(zip(contest.objectives, point)) | {"found_by": ", ".join(names), "problem_id": contest.id}
            for point, names in _finders(contest).items()
        ]
        if len(contest.objectives) > 1:
            corner = ", ".join(
                f"{name} {value:.6g}" for name, value in zip(contest.objectives, contest.reference.point)
            )
            epsilon, reached = _distances(contest.pseudo_optimal, contest.best_known, contest)
            row = {"points": len(contest.pseudo_optimal), "epsilon_best_known": epsilon, "reached_best_known": reached}
            summary.append(labels | row | {"reference_point": corner})
    frame = pl.DataFrame(fronts, infer_schema_length=None) if fronts else pl.DataFrame(schema={"instance": pl.String})
    frame = frame.with_columns(pl.col("^(stations|workers)$").cast(pl.Int64))
    note = (
        "The pseudo-optimal front is the non-dominated union of all runs. Where a best-known front exists, epsilon is "
        "the factor by which it is better, and reached is the share of its points that the study matched."
    )
    return [
        Table("reference_fronts", "Pseudo-optimal fronts", frame, shown=False),
        Table("fronts", "The study's fronts", pl.DataFrame(summary, infer_schema_length=None), note),
    ]
