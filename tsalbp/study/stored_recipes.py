"""The solvers of a resumed study. Whatever code or command its folder names is touched only with trust."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from tsalbp.model.errors import InputError
from tsalbp.model.identity import digest
from tsalbp.model.problem import Problem
from tsalbp.solvers import registry
from tsalbp.solvers.contract import Solver
from tsalbp.store.folder import Folder
from tsalbp.study.recipes import COMMAND, Recipe, recipe_for, written_out
from tsalbp.study.stored_code import read_code, unpacked_program
from tsalbp.study.stored_study import ResumedStudy

Defined = dict[str, dict[str, Any]]

_NO_TRUST = "it is code that the folder holds or names. Add --trust (trust=True in Python) to run that code."
_AS_WRITTEN = ""


@dataclass(frozen=True)
class _Absent(Solver):
    def refuses(self, problem: Problem) -> None:
        """Nothing: it will not be run."""


@dataclass(frozen=True)
class _AbsentAndDeterministic(_Absent):
    deterministic = True


@dataclass(frozen=True, eq=False)
class Dormant(Recipe):
    """Stands in a plan for a solver that cannot run here, so that its finished runs keep their place."""

    reason: str = ""
    deterministic: bool = False
    swept: tuple[str, ...] = ()

    @property
    def keys(self) -> list[str]:
        return list(dict.fromkeys([*self.swept, *self.parameters]))

    @cached_property
    def solver(self) -> Solver:
        return _AbsentAndDeterministic() if self.deterministic else _Absent()

    def id_of(self, solver: Solver) -> str:
        return digest("dormant", self.name, repr(self.parameters))


class StoredRecipes:
    """A user's solver may have several origins: each stored code for a class, each likely folder for a program.

    The run ids tell which one is right.
    """

    def __init__(self, folder: Folder, study: ResumedStudy, codes: dict[str, list[str]]) -> None:
        """`codes` has the ids of the code that each algorithm's stored runs name."""
        self._folder, self._study, self._codes = folder, study, codes
        self._right: dict[str, str] = {}
        """The origin that gave the stored ids, by an algorithm's name and by its class or command."""
        self.reasons: dict[str, str] = {}
        """Why an algorithm's runs might not be made here."""

    def versions(self, name: str, defined: Defined) -> Iterator[tuple[str, Recipe]]:
        """Each origin from which the algorithm can be made, with what it makes."""
        keys = written_out(name, defined)
        if _mark(keys) and not self._study.trust:
            self.reasons[name] = _NO_TRUST
            return
        for origin in self._origins(name, keys):
            try:
                yield origin, self._made(name, defined, origin)
            except InputError as error:
                self.reasons.setdefault(name, str(error))

    def confirm(self, name: str, defined: Defined, origin: str) -> None:
        for key in (f"name {name}", _mark(written_out(name, defined))):
            self._right.setdefault(key, origin)

    def recorded(self, name: str, record: dict[str, Any]) -> Recipe | None:
        """From a stored run's `solver`, for one that no stored study defines."""
        is_builtin = record["base"] in registry.names() and "code" not in record
        if record["base"] == COMMAND or not (is_builtin or self._study.trust):
            return None
        code = read_code(self._folder, record["code"]) if "code" in record else None
        return Recipe(name, record["base"], record["parameters"], code)

    def current(self, name: str, *, is_planned: bool) -> Recipe | None:
        """Under the overrides. None if it is the user's solver, and cannot be had as its runs were made."""
        defined = self._study.algorithm
        mark = _mark(written_out(name, defined))
        if not mark or self._is_given(name):
            return recipe_for(name, defined, Path())
        origin = self._right.get(f"name {name}", None if is_planned else self._right.get(mark))
        if origin is not None:
            return self._made(name, defined, origin)
        if is_planned:
            return None
        for origin, recipe in self.versions(name, defined):
            is_unused = name not in self._codes and origin in (_AS_WRITTEN, ".")
            if is_unused or recipe.code_id in self._codes.get(name, ()):
                return recipe
        return None

    def reason(self, name: str) -> str:
        keys = written_out(name, self._study.before.algorithm)
        if self.reasons.get(name) != _NO_TRUST and COMMAND in keys and "_target_" not in keys:
            return (
                f"the files of its program, {keys[COMMAND]}, are absent or not as they were. Put them back in the "
                "working folder, or beside the results folder."
            )
        other = "its solver or its code is not the one that made the folder. Use the tsalbp that made it."
        return self.reasons.get(name, other)

    def _is_given(self, name: str) -> bool:
        """Whether its class or command comes from an override, and so from the user."""
        keys = written_out(name, self._study.algorithm)
        key = "_target_" if "_target_" in keys else COMMAND
        holders = [each for each, own in self._study.algorithm.items() if own.get(key) == keys[key]]
        spellings = ["algorithm", *(f"algorithm.{each}{end}" for each in holders for end in ("", f".{key}"))]
        return any(spelling in self._study.changed for spelling in spellings)

    def _origins(self, name: str, keys: dict[str, Any]) -> list[str]:
        if not _mark(keys):
            return [_AS_WRITTEN]
        is_class = "_target_" in keys
        files = sorted((self._folder.path / ("solvers" if is_class else "programs")).glob("*"))
        stored = [file.name.partition(".")[0] for file in files]
        named = [code for code in self._codes.get(name, ()) if code in stored]
        if is_class:
            return list(dict.fromkeys([*named, *stored, _AS_WRITTEN]))
        around = self._folder.path.resolve()
        return list(dict.fromkeys([*named, ".", *stored, *map(str, [*around.parents[:2], around])]))

    def _made(self, name: str, defined: Defined, origin: str) -> Recipe:
        keys = written_out(name, defined)
        if not re.fullmatch("[0-9a-f]+", origin):
            return recipe_for(name, defined, Path(origin))
        if "_target_" not in keys:
            return recipe_for(name, defined, unpacked_program(self._folder, origin))
        kind = re.split("[:.]", str(keys.pop("_target_")))[-1]
        recipe = Recipe(name, kind, keys, read_code(self._folder, origin))
        # These list its files, which the stored code already holds.
        for key in {"_code_", "code"} - set(recipe.keys):
            keys.pop(key, None)
        return recipe


def _mark(keys: dict[str, Any]) -> str:
    """The class or the command, for a user's solver."""
    if keys.get("_target_"):
        return f"class {keys['_target_']}"
    return f"command {keys[COMMAND]}" if COMMAND in keys else ""
