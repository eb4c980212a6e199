"""Algorithms by name. Each is a file in conf/algorithm that names a Solver class and its parameters."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import Any

import yaml

from tsalbp import locations
from tsalbp.model.errors import InputError, suggestion
from tsalbp.model.problem import Problem
from tsalbp.model.settings import build
from tsalbp.solvers.contract import Solver

DEFAULT = "auto"


@cache
def names() -> list[str]:
    return sorted(locations.shipped_files("conf", "algorithm"))


@cache
def _source(name: str) -> str:
    if name not in names():
        raise InputError(f'there is no algorithm "{name}". {suggestion(name.replace("*", "-blind"), names())}')
    return (locations.shipped("conf") / "algorithm" / f"{name}.yaml").read_text(encoding="utf-8")


def description(name: str) -> str:
    return _source(name).partition("\n")[0].lstrip("# ")


@cache
def definition(name: str) -> tuple[type[Solver], dict[str, Any]]:
    """The class behind a name, and the parameters that the name sets."""
    parameters = yaml.safe_load(_source(name))
    module, _, kind = parameters.pop("_target_").rpartition(".")
    return getattr(import_module(module), kind), parameters


def create(name: str, parameters: Mapping[str, Any] | None = None) -> Solver:
    kind, preset = definition(name)
    return build(kind, {**preset, **(parameters or {})}, f"algorithm.{name}")


def refuse_misfit(name: str, solver: Solver, problem: Problem) -> None:
    if reason := solver.refuses(problem):
        fallback = create(DEFAULT).refuses(problem)
        way_out = "Minimise other measures, or drop an option." if fallback else f'Try the algorithm "{DEFAULT}".'
        if not type(solver).__module__.startswith("tsalbp."):
            way_out = f"If it can, say so in the class's `objectives` or `features`. {way_out}"
        raise InputError(f"{name} cannot take {problem.instance.name} ({problem}): {reason}. {way_out}")
