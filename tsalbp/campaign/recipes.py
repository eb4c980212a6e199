"""A Recipe: all that a worker on another machine needs to make a solver."""

import hashlib
import importlib.util
import json
import sys
import tempfile
import traceback
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from tsalbp.campaign.external import External
from tsalbp.campaign.identity import digest
from tsalbp.model.errors import InputError, suggestion
from tsalbp.model.settings import build, setting_types
from tsalbp.solvers import registry
from tsalbp.solvers.contract import Solver

COMMAND = "command"


@dataclass(frozen=True, eq=False)
class Recipe:
    name: str
    """What the study calls it."""
    base: str
    """A built-in algorithm, `command`, or the name of a class in `source`."""
    parameters: dict[str, Any] = field(default_factory=dict)
    source: str | None = None
    """The text of a user's file."""
    home: str = "."
    """Where a command's relative paths start."""

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return Recipe, (self.name, self.base, self.parameters, self.source, self.home)

    @property
    def kind(self) -> type[Solver]:
        if self.source is not None:
            return _user_class(self.source, self.base)
        return External if self.base == COMMAND else registry.definition(self.base)[0]

    @property
    def keys(self) -> list[str]:
        """The names of its parameters."""
        kind: type = self.kind
        return list(setting_types(kind))

    @cached_property
    def solver(self) -> Solver:
        builtin = self.source is None and self.base != COMMAND
        preset = registry.definition(self.base)[1] if builtin else {}
        solver = build(self.kind, preset | self.parameters, f"algorithm.{self.name}")
        return solver.rooted(Path(self.home)) if isinstance(solver, External) else solver

    @cached_property
    def code_id(self) -> str | None:
        """Stands for a user's code, so that editing it makes new runs."""
        if isinstance(self.solver, External):
            return digest([hashlib.sha256(path.read_bytes()).hexdigest() for path in self.solver.files])
        return self.source and digest(self.source)

    def id_of(self, solver: Solver) -> str:
        """Defaults are left out, so that a parameter added in a later release does not rename the runs."""
        changed = {
            f.name: getattr(solver, f.name)
            for f in fields(solver)
            if f.init
            and getattr(solver, f.name) != (f.default if f.default_factory is MISSING else f.default_factory())
        }
        text = json.dumps(changed, default=repr, sort_keys=True)
        return digest(type(solver).__name__, solver.revision, text, self.code_id)

    @cached_property
    def id(self) -> str:
        return self.id_of(self.solver)

    @cached_property
    def record(self) -> str:
        """The `solver` column."""
        parameters = {f.name: getattr(self.solver, f.name) for f in fields(self.solver) if f.init}
        described = {"base": self.base, "parameters": parameters, "revision": self.solver.revision}
        return json.dumps(described | ({"code": self.code_id} if self.code_id else {}), default=repr)

    def with_parameters(self, changes: dict[str, Any]) -> "Recipe":
        return replace(self, parameters=self.parameters | changes)


def recipe_for(name: str, defined: dict[str, dict[str, Any]], home: Path) -> Recipe:
    """`defined` is the study's `algorithm` section."""
    parameters = dict(defined.get(name, {}))
    if target := parameters.pop("_target_", None):
        file, _, kind = str(target).rpartition(":")
        path = home / file if (home / file).is_file() else Path(file)
        if not path.is_file():
            raise InputError(f'algorithm.{name}: _target_ must be "file.py:Class", and there is no file "{file}".')
        recipe = Recipe(name, kind, parameters, path.read_text(encoding="utf-8", errors="replace"))
        try:
            _user_class(str(recipe.source), kind)
        except InputError as error:
            raise InputError(f"{path}{error}") from None
        return recipe
    if COMMAND in parameters:
        return Recipe(name, COMMAND, parameters, home=str(home.resolve()))
    base = str(parameters.pop("base", name))
    if base not in registry.names():
        known = [*registry.names(), *(other for other in defined if other != name)]
        raise InputError(f'there is no algorithm "{base}". {suggestion(base.replace("*", "-blind"), known)}')
    return Recipe(name, base, parameters)


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="tsalbp-")


@cache
def _user_class(source: str, name: str) -> type[Solver]:
    # A real file, since numba and tracebacks both want to read the source.
    path = Path(_scratch().name) / f"user_solver_{digest(source, name)}.py"
    path.write_text(source, encoding="utf-8")
    spec = importlib.util.spec_from_file_location(path.stem, path)
    assert spec and spec.loader
    module = sys.modules[path.stem] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        line = lines[-1] if lines else getattr(error, "lineno", 1)
        raise InputError(f", line {line}: {type(error).__name__}: {getattr(error, 'msg', error)}") from None
    kind = getattr(module, name, None)
    if not (isinstance(kind, type) and issubclass(kind, Solver)):
        raise InputError(f' has no subclass of tsalbp.Solver called "{name}".')
    return kind
