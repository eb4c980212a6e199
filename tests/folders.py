"""Results folders made in this process, without Ray: by real solvers, or from fronts that a test spells out."""

from dataclasses import dataclass
from typing import ClassVar

import pytest

from tsalbp.campaign.records import plan_table, run_row, table_of, write_plan
from tsalbp.campaign.worker import outcome_of
from tsalbp.model.settings import build
from tsalbp.report.results import contents_of
from tsalbp.solvers.contract import Solver
from tsalbp.solvers.loop import run_solver
from tsalbp.store.folder import Folder
from tsalbp.store.parts import RunWriter
from tsalbp.study.planner import make_plan
from tsalbp.study.study import Study

FAILED = {"status": "failed", "error": "boom"}


@dataclass(frozen=True)
class Stub(Solver):
    """Takes any problem and is never run. `tag` tells one from another."""

    tag: str = ""
    epsilon: float = 0.0

    def refuses(self, problem):
        return None


@dataclass(frozen=True)
class Fixed(Stub):
    deterministic: ClassVar[bool] = True


def stubs(*seeded, fixed=()):
    """The keys of a study whose algorithms have these names."""
    kinds = dict.fromkeys(seeded, "Stub") | dict.fromkeys(fixed, "Fixed")
    defined = {name: {"_target_": f"{__file__}:{kind}", "tag": name} for name, kind in kinds.items()}
    return {"algorithms": list(kinds), "algorithm": defined}


def study_of(**keys):
    return build(Study, {"instances": ["generated/n12-1"], "budget": {"seconds": 1}} | keys)


def found(run, points, *, at=None, **columns):
    """The outcome of a run that found these points, in the order of its objectives, after `at` seconds each."""
    objectives = run.series.case.problem.minimize
    lines = [{"stations": 1, "proven": False} | dict(zip(objectives, point)) for point in points]
    trace = [line | {"seconds": seconds} for line, seconds in zip(lines, at or [0.5] * len(lines))]
    front = [
        line
        for line, point in zip(lines, points)
        if not any(other != point and all(a <= b for a, b in zip(other, point)) for other in points)
    ]
    effort = {"iterations": 10, "evaluations": 100, "seconds": 1.0, "host": "example", "cpu": "any"}
    outcome = {"status": "done", "outcome": "feasible" if points else "unknown", "front": front, "trace": trace}
    return effort | outcome | columns


def solved(run):
    series = run.series
    return outcome_of(run_solver(series.recipe.solver, series.case.problem, series.budget, seed=run.seed))


def make_folder(path, answer=solved, **keys):
    """`answer` gives each run's outcome, or just its points, or None to leave it out. Finished runs are kept."""
    plan, folder = make_plan(study_of(**keys)), Folder(path)
    with folder.writing():
        frozen, runs = folder.read("matched.json"), plan.runs()
        writer = RunWriter(folder, plan_table(plan), pytest.fail)
        while runs:
            todo = {run.id: run for run in runs if run.id and run.id not in writer.index}
            outcomes = [(run, outcome) for run in todo.values() if (outcome := answer(run)) is not None]
            rows = [run_row(run, found(run, each) if isinstance(each, list) else each, 1) for run, each in outcomes]
            if rows:
                writer.append(table_of(rows, writer.schema))
            runs = [run for series in plan.match_iterations(writer.index, frozen) for run in series.runs()]
        folder.write("matched.json", frozen)
        write_plan(folder, plan, plan_table(plan))
    return path


def said(results):
    """A report's findings and warnings."""
    contents = contents_of(results)
    return " ".join([*contents.findings, *contents.warnings])


def folder_with(path, fronts, *, fixed=(), **keys):
    """`fronts` gives, per algorithm, the answer for every run, or a function from a run to it."""

    def answer(run):
        given = fronts[run.series.recipe.name]
        return given(run) if callable(given) else given

    return make_folder(path, answer, **stubs(*(name for name in fronts if name not in fixed), fixed=fixed) | keys)


def figures_of(results, title):
    """Those of one section."""
    (section,) = (section for section in contents_of(results).sections if section.title == title)
    return section.exhibits({table.name: table for table in section.tables})
