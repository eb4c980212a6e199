"""Repeating a stored run, to confirm its front."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from tsalbp.model.checker import InvalidLine
from tsalbp.model.errors import InputError, count, require
from tsalbp.solvers.budget import Budget
from tsalbp.solvers.loop import run_solver
from tsalbp.solvers.user_code.tracebacks import describe, user_spot
from tsalbp.solvers.warming import warm
from tsalbp.store.folder import Folder
from tsalbp.store.stored_run import checked_lines, find_run, problem_of
from tsalbp.study.recipes import COMMAND, Recipe
from tsalbp.study.stored_code import read_code
from tsalbp.study.targets import is_foreign


class Verdict(NamedTuple):
    confirmed: bool
    sentence: str


def replay(path: Path, run_id: str, *, trust: bool = False) -> Verdict:
    """Any unambiguous start of the id will do. Code kept in the folder runs only with `trust`."""
    folder = Folder.existing(path)
    row = find_run(folder, run_id)
    require(row["checked"], "that run was imported without assignments, so there is nothing to confirm.")
    problem = problem_of(folder, row)
    what = f"{row['algorithm']} on {row['instance']}, seed {row['seed']}"
    try:
        checked_lines(problem, row["front"])
    except InvalidLine as fault:
        return Verdict(False, f"{what}: a stored line is wrong: {fault}.")
    recipe = _recipe(folder, row, trust)
    if problem.smooth and row["budget"]["seconds"] and not isinstance(recipe, str):
        recipe = "its loads were evened on a clock"
    if isinstance(recipe, str):
        return Verdict(True, f"{what}: {count(len(row['front']), 'stored line')} re-checked. Not repeated: {recipe}.")
    try:
        warm(recipe.solver, problem)
        again = run_solver(recipe.solver, problem, Budget(iterations=max(1, row["iterations"])), seed=row["seed"])
    except Exception as error:
        if not user_spot(error):
            raise
        return Verdict(False, f"{what}: its stored code fails here: {describe(error)}")
    if again.interrupted:
        raise KeyboardInterrupt
    if [list(line.assignment) for line in again.lines] != [line["assignment"] for line in row["front"]]:
        return Verdict(False, f"{what}: the front differs. The run was made with {row['versions']}.")
    return Verdict(True, f"{what}: confirmed. {count(again.iterations, 'iteration')} gave the same front.")


def _recipe(folder: Folder, row: dict[str, Any], trust: bool) -> Recipe | str:
    """The run's solver, or why the run cannot be repeated."""
    if row["imported"]:
        return "it was imported"
    try:
        record = json.loads(row["solver"])
        base, parameters, revision = str(record["base"]), dict(record["parameters"]), record["revision"]
    except (ValueError, KeyError, TypeError):
        raise InputError("the record of that run's solver is damaged.") from None
    if base == COMMAND:
        return "it ran an outside program"
    if is_foreign(base) and not trust:
        return f"its solver is {base}. Add --trust to import and run that"
    if "code" in record and not trust:
        return "its solver is code from this folder. Add --trust to run that code"
    recipe = Recipe(row["algorithm"], base, parameters, read_code(folder, record["code"]) if "code" in record else None)
    if recipe.kind.revision != revision:
        return f"it was made by revision {revision} of its solver, and this is {recipe.kind.revision}"
    if recipe.kind.own_clock or row["threads"] > 1:
        return "its solver ran on a clock or on several threads"
    return recipe
