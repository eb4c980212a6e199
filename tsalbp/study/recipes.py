"""A Recipe: all that a worker on another machine needs to make a solver."""

import json
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from tsalbp.model.errors import InputError, InputWarning, require, suggestion
from tsalbp.model.identity import digest
from tsalbp.model.settings import build, setting_types
from tsalbp.solvers import registry
from tsalbp.solvers.contract import Solver
from tsalbp.solvers.user_code.code import Code
from tsalbp.solvers.user_code.declarations import DECORATOR, ignored_defaults
from tsalbp.solvers.user_code.finding import Found, find_class_code, find_program_code, is_interpreter
from tsalbp.solvers.user_code.loading import load_class, load_module
from tsalbp.solvers.user_code.tracebacks import CodeError, code_error, user_spot, user_traceback
from tsalbp.study.external import External, checksum
from tsalbp.study.parameters import changed_parameters, recorded_parameters
from tsalbp.study.targets import file_and_class, installed_class, is_foreign

COMMAND = "command"


@dataclass(frozen=True, eq=False)
class Recipe:
    name: str
    """What the study calls it."""
    base: str
    """A built-in algorithm, `command`, the dotted name of an installed class, or the name of a class in `code`."""
    parameters: dict[str, Any] = field(default_factory=dict)
    code: Code | None = None
    """A user's files. A program has them only if they are more than its command names."""
    home: str = "."
    """Where a command's relative paths start."""
    listed: list[str] | None = None
    """What the study lists as a program's code."""
    checksums: dict[str, str] = field(default_factory=dict)
    """Of a program's files when the study was planned, by their full paths."""

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return Recipe, tuple(getattr(self, each.name) for each in fields(self))

    @cached_property
    def kind(self) -> type[Solver]:
        if self.base == COMMAND:
            return External
        if self.code:
            return load_class(self.code, self.base)
        return installed_class(self.base) if "." in self.base else registry.definition(self.base)[0]

    @property
    def keys(self) -> list[str]:
        """The names of its parameters."""
        kind: type = self.kind
        try:
            return list(setting_types(kind))
        except NameError as error:  # a type in quotes, or under `from __future__ import annotations`
            raise code_error(error, f"the types of the parameters of {self.base}") from None

    @cached_property
    def solver(self) -> Solver:
        if self.code and self.base != COMMAND:
            return self._users_solver()
        builtin = self.base != COMMAND and "." not in self.base
        preset = registry.definition(self.base)[1] if builtin else {}
        solver = build(self.kind, preset | self.parameters, f"algorithm.{self.name}")
        return solver.rooted(Path(self.home)) if isinstance(solver, External) else solver

    def _users_solver(self) -> Solver:
        kind, where = self.kind, f"algorithm.{self.name}"
        for key in sorted(self.parameters.keys() - self.keys):
            way_out = f"To make it one, give it a type, and put {DECORATOR} above the class."
            require(not hasattr(kind, key) or hasattr(Solver, key), f"{where}: {key} is not a parameter. {way_out}")
        try:
            return build(kind, self.parameters, where)
        except InputError as error:
            # `build` words any ValueError as a refusal. Only an InputError is sure to be meant as one.
            original = error.__context__
            if original and not isinstance(original, InputError) and user_spot(original):
                raise CodeError(f"{error}\n{user_traceback(original)}") from None
            raise
        except (Exception, SystemExit) as error:
            raise code_error(error, where) from None

    @cached_property
    def code_id(self) -> str | None:
        """Stands for a user's code, so that editing it makes new runs."""
        if isinstance(self.solver, External):
            named = [self.checksums.get(str(path)) or checksum(path) for path in self.solver.files]
            return digest(named, self.code.fingerprint) if self.code else digest(named)
        return digest(self.code.fingerprint) if self.code else None

    def id_of(self, solver: Solver) -> str:
        return digest(self._name_of(solver), solver.revision, changed_parameters(solver, self.parameters), self.code_id)

    def _name_of(self, solver: Solver) -> str:
        """Classes that one function makes, or that come from two modules, may share their `__name__`."""
        name = type(solver).__name__
        if is_foreign(self.base):
            return f"{type(solver).__module__}.{name}"
        if self.code and self.code.entry and type(solver) is self.kind and name != self.base:
            return (
                name if getattr(load_module(self.code, self.base), name, None) is self.kind else f"{self.base}={name}"
            )
        return name

    @cached_property
    def id(self) -> str:
        return self.id_of(self.solver)

    @cached_property
    def record(self) -> str:
        """The `solver` column."""
        parameters = recorded_parameters(self.solver, self.parameters)
        described = {"base": self.base, "parameters": parameters, "revision": self.solver.revision}
        return json.dumps(described | ({"code": self.code_id} if self.code_id else {}), default=repr)

    def with_parameters(self, changes: dict[str, Any]) -> "Recipe":
        changed = replace(self, parameters=self.parameters | changes)
        return _with_program_code(changed) if self.base == COMMAND and COMMAND in changes else changed

    def refuse_changed_files(self) -> None:
        """A program runs from the worker's disk, so what lies there must be what its runs are named after."""
        for file, planned in self.checksums.items():
            if not Path(file).is_file() or checksum(Path(file)) != planned:
                raise RuntimeError(f"{file} is not as it was when the study started. Run the study again.")


def recipe_for(name: str, defined: dict[str, dict[str, Any]], home: Path) -> Recipe:
    """`defined` is the study's `algorithm` section."""
    parameters = written_out(name, defined)
    if target := parameters.pop("_target_", None):
        return _class_recipe(name, str(target), parameters, home)
    if COMMAND in parameters:
        with _about(name):
            listed = _patterns(parameters.pop("code", None))
        return _with_program_code(Recipe(name, COMMAND, parameters, home=str(home.resolve()), listed=listed))
    base = str(parameters.pop("base", name))
    if base not in registry.names():
        known = [*registry.names(), *(other for other in defined if other != name)]
        raise InputError(f'there is no algorithm "{base}". {suggestion(base.replace("*", "-blind"), known)}')
    if base != name and (apart := sorted(defined.get(base, {}).keys() - parameters.keys() - {"base", "_target_"})):
        note = f"{name} is based on the built-in {base}, so it does not get the study's algorithm.{base}.{apart[0]}."
        warnings.warn(f"{note} Set algorithm.{name}.{apart[0]} too, if it should.", InputWarning, stacklevel=2)
    return Recipe(name, base, parameters)


def solver_named(algorithm: str, parameters: Mapping[str, Any]) -> Solver:
    """Outside a study: a built-in algorithm, or whatever a `_target_` may name."""
    if not {":", "."} & set(algorithm):
        return registry.create(algorithm, parameters)
    # Asked here first, since the refusals read better without a study's keys before them.
    if file_and_class(algorithm, Path()) is None:
        installed_class(algorithm)
    name = algorithm.replace(":", ".").rpartition(".")[2]
    return _class_recipe(name, algorithm, dict(parameters), Path()).solver


def written_out(name: str, defined: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """An algorithm's keys over those of the study's algorithms that it is based on.

    As a base, a built-in name always means the built-in algorithm. Beside `_target_`, `base` is the class's parameter.
    """
    keys, chain = dict(defined.get(name, {})), [name]
    while "base" in keys and "_target_" not in keys:
        base = str(keys["base"])
        if base in registry.names() or base not in defined:
            break
        loop = " -> ".join([*chain, base])
        require(base not in chain, f"algorithm.{name}: its bases form a loop: {loop}. Base one on another algorithm.")
        chain.append(base)
        del keys["base"]
        keys = defined[base] | keys
    if len(chain) > 1 and not keys.keys() & {"base", "_target_", COMMAND}:
        raise InputError(f"algorithm.{chain[-1]} needs a base, a _target_ or a command.")
    return keys


def _class_recipe(name: str, target: str, parameters: dict[str, Any], home: Path) -> Recipe:
    with _about(f"{name}._target_"):
        place = file_and_class(target, home)
        if place is None:
            installed_class(target)
            return Recipe(name, target, parameters)
    path, kind = place
    # A class that has a parameter called `code` keeps it, and lists its files as `_code_`.
    key = "code" if "code" in parameters and "_code_" not in parameters else "_code_"
    if key == "code" and _takes_code(path, kind, home, parameters["code"]):
        key = "_code_"
    with _about(name):
        found = find_class_code(path, home, _patterns(parameters.pop(key, None)))
    recipe = Recipe(name, kind, parameters, found.code)
    clash = "code" in recipe.keys and key == "code"
    require(not clash, f"algorithm.{name}: {kind} has a parameter called code. List its files as _code_: [...].")
    _tell(found)
    for note in ignored_defaults(recipe.kind):
        warnings.warn(note, InputWarning, stacklevel=2)
    return recipe


def _takes_code(path: Path, kind: str, home: Path, value: object) -> bool:
    try:
        return any(each.name == "code" for each in fields(load_class(find_class_code(path, home).code, kind)))
    except InputError:
        # It may need the listed files to load. If `value` lists none, its own fault is the one to report.
        with suppress(InputError):
            find_class_code(path, home, _patterns(value))
            return False
        return not isinstance(value, list)


def _with_program_code(recipe: Recipe) -> Recipe:
    command, home = recipe.parameters[COMMAND], Path(recipe.home)
    if not (command and isinstance(command, list | tuple) and all(isinstance(word, str) for word in command)):
        return recipe  # building its solver will say what is wrong
    with _about(recipe.name):
        found = find_program_code(command, home, recipe.listed)
    _tell(found)
    named, files = External(command=tuple(command)).files_from(home), list(map(Path, found.code.origins.values()))
    has_more = bool({file.resolve() for file in files} - {file.resolve() for file in named})
    # Each machine may have its own build of Python.
    checksums = {str(file): checksum(file) for file in (*named, *files) if not is_interpreter(str(file))}
    return replace(recipe, code=found.code if has_more else None, checksums=checksums)


def _patterns(value: object) -> list[str] | None:
    patterns = [value] if isinstance(value, str) else value
    if patterns is None or (isinstance(patterns, list) and all(isinstance(each, str) and each for each in patterns)):
        return patterns
    raise InputError(f"code must list files, folders or patterns, such as [tables/*.csv], not {value!r}.")


@contextmanager
def _about(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"algorithm.{name}: {error}") from None


def _tell(found: Found) -> None:
    for note in found.notes:
        warnings.warn(note, InputWarning, stacklevel=2)
