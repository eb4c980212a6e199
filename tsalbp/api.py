"""The functions of the public interface. Each imports what it needs, so that `solve` never loads Ray."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from tsalbp.instances import loading
from tsalbp.instances.options import Reading
from tsalbp.model.errors import require
from tsalbp.model.instance import Instance
from tsalbp.model.problem import Problem
from tsalbp.model.result import Result
from tsalbp.solvers import registry
from tsalbp.solvers.contract import Solver
from tsalbp.solvers.sitting import Sitting, budget_of
from tsalbp.solvers.user_code.tracebacks import user_traceback
from tsalbp.study.recipes import solver_named

if TYPE_CHECKING:
    from tsalbp.campaign.driver import Summary
    from tsalbp.report.results import Results
    from tsalbp.study.study import Study


def load(
    name: str | os.PathLike[str],
    *,
    areas: Literal["reversed", "times", "none"] | None = None,
    ignore_sections: bool = False,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: Literal[".", ","] | None = None,
    demand: str | os.PathLike[str] | None = None,
    precedences: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    allowance: float | str | None = None,
) -> Instance:
    """Read a file, a benchmark such as ``scholl/ARC111@5755``, or ``generated/n50-1``.

    `areas` derives areas from the times, for data that has none, or drops them. For a task table, `columns`
    gives the header for a role (``{"time": "sam"}``), and `demand` a file with units per product and plan.
    `precedences` names a second file that holds them, and `encoding` the code page of text, such as ``cp1250``.
    `allowance` raises all task times by a share: 0.12 or "12%".
    """
    reading = Reading(
        ignore_sections=ignore_sections,
        columns=dict(columns or {}),
        sheet=sheet,
        decimal=decimal,
        demand=os.fspath(demand) if demand else None,
        precedences=os.fspath(precedences) if precedences else None,
        encoding=encoding,
        allowance=allowance,
    )
    return loading.load(os.fspath(name), areas=areas, reading=reading)


def solve(
    problem: Problem,
    algorithm: str | Solver = registry.DEFAULT,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    seed: int = 1,
    threads: int = 1,
    clock: Literal["cpu", "wall"] = "wall",
    parameters: Mapping[str, Any] | None = None,
    smooth: bool | None = None,
) -> Result:
    """Solve one problem in this process. Ctrl-C ends the search and returns what it has found.

    `algorithm` is a built-in name, ``"file.py:Class"``, or a Solver. `smooth` says whether each line's loads are
    evened at the end. Unless it or the problem says otherwise, they are with `auto`.
    """
    require(isinstance(algorithm, str | Solver), 'algorithm must be a name, "file.py:Class" or a Solver, as in Mine().')
    require(isinstance(problem, Problem), "solve takes a Problem: tsalbp.Problem(tsalbp.load(...)).")
    require(isinstance(algorithm, str) or not parameters, "parameters go with an algorithm's name, not a Solver.")
    budget = budget_of(seconds, iterations, evaluations, clock)
    solver = solver_named(algorithm, parameters or {}) if isinstance(algorithm, str) else algorithm
    registry.refuse_misfit(algorithm if isinstance(algorithm, str) else type(solver).__name__, solver, problem)
    try:
        return Sitting(solver, problem, budget, seed=seed, threads=threads, smooth=smooth).solve()
    except Exception as error:
        if isinstance(algorithm, str) and (theirs := user_traceback(error)):
            error.add_note(f"\nThe solver ran from a copy. In its own files:\n{theirs}")
        raise


def run(
    study: str | os.PathLike[str] | Mapping[str, Any], *overrides: str, report: bool = True, trust: bool = False
) -> "Results":
    """Run what is missing of a study, as ``tsalbp run STUDY key=value ...`` does, and open its results.

    `study` is a name, a file, a dict with the keys of such a file, or a results folder. Code that a folder holds
    runs only with `trust`. With ``cluster=slurm`` it returns once the jobs are submitted, with the results so far.
    """
    from tsalbp.study.config import load_study

    require(isinstance(study, str | os.PathLike | Mapping), "run takes a study's name, file or folder, or a dict.")
    source = study if isinstance(study, Mapping) else os.fspath(study)
    loaded = load_study(source, overrides, trust=trust)
    vars(loaded).update(report=loaded.report and report)
    summary = run_study(loaded)
    results = open_results(summary.folder)
    if loaded.report and not summary.is_queued:
        from tsalbp.report.writer import write_report

        write_report(results)
    return results


def run_study(study: "Study") -> "Summary":
    """The campaign, with what its analysis will need from another folder."""
    from tsalbp.campaign.launch import run_campaign
    from tsalbp.store.folder import REFERENCES, Folder
    from tsalbp.study.stored_study import ResumedStudy

    if not (source := study.analysis.reference_from):
        return run_campaign(study)
    has_copy = Folder(study.folder).read(REFERENCES).get("from") == source
    if has_copy and isinstance(study, ResumedStudy) and not study.changes("analysis.reference_from"):
        return run_campaign(study)  # on this machine, that path may lead to another folder
    from tsalbp.analysis.scoring import references_of

    path = next((path for path in (Path(source).expanduser(), study.home / source) if path.exists()), None)
    if path is None and has_copy:
        return run_campaign(study)  # it is gone, and the copy serves
    return run_campaign(study, references_of(os.fspath(path or source)))


def open_results(folder: str | os.PathLike[str], *overrides: str) -> "Results":
    """Open a results folder. Overrides such as ``analysis.theta=0.5`` change how it is analysed."""
    from tsalbp.report.results import Results

    return Results(Path(folder), overrides)
