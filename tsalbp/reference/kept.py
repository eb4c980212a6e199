"""The files of our best lines. Each maps `INSTANCE@CYCLE_TIME` to a front, whose lines have assignments and bounds."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from tsalbp.instances.loading import load
from tsalbp.model.errors import InputError
from tsalbp.model.numbers import plain
from tsalbp.model.problem import Problem

HERE = Path(__file__).parent
FRONTS = "best_fronts.json"
ROBUST_FRONTS = "best_robust_fronts.json"
TSALBP_1 = "best_tsalbp1.json"
FILES = (FRONTS, ROBUST_FRONTS, TSALBP_1)
FIELDS = ("stations", "area", "proven", "bounds", "assignment")

Kept = dict[str, list[dict[str, Any]]]


def read(path: Path) -> Kept:
    return dict(json.loads(path.read_text("utf-8")))


def text_of(kept: Kept) -> str:
    """A line of text for each assembly line, so that a diff shows which ones changed."""
    text = json.dumps(dict(sorted(kept.items())), separators=(",", ":"))
    return text.replace("]},", "]},\n").replace("]}],", "]}],\n") + "\n"


@cache
def packaged(file: str) -> Kept:
    return read(HERE / file)


def name_of(benchmark: str, problem: Problem) -> str:
    return f"{benchmark}@{problem.cycle_time and plain(problem.cycle_time)}"


def problem_of(file: str, name: str) -> Problem:
    """The problem that an entry answers."""
    instance = load(name)
    if file == TSALBP_1:
        return Problem(instance, area=instance.cycle_time, minimize=["stations"])
    return Problem(instance, minimize=["stations", "area"], robust=file == ROBUST_FRONTS)


def lines_for(problem: Problem) -> list[dict[str, Any]]:
    """The packaged lines for a benchmark of this name and these limits. The checker has not seen them yet."""
    fronts = ROBUST_FRONTS if problem.robust else FRONTS
    file = TSALBP_1 if problem.area == problem.cycle_time else fronts if problem.area is None else None
    if lines := file and packaged(file).get(name_of(problem.instance.name, problem)):
        return lines
    raise InputError(
        f"no best-known line is kept for {problem.instance.name} ({problem}). There are some for Scholl's 269 "
        "instances with --area equal to the cycle time, for the ten of moaco-10 without --area, and for NTIGen's P1, "
        "P2 and P4 with --robust."
    )
