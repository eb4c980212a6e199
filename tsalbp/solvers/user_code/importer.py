"""Importing a copy of a user's code, apart from all other code in the process.

Each copy is a package with a name of its own, so two solvers can each have a `helper`. Its modules get their own
`__import__`, which turns `import helper` into an import from that package, however late it is executed.
"""

import builtins
import importlib
import importlib.util
import sys
from collections.abc import Sequence
from importlib.machinery import BYTECODE_SUFFIXES, EXTENSION_SUFFIXES, ModuleSpec, SourceFileLoader
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any

from tsalbp.solvers.user_code.code import Code
from tsalbp.solvers.user_code.places import Place, is_given, is_own, on_path

WAY_OUT = "list it in the study, beside _target_: code: [FILE] (without a study: --set code=[FILE])"


class Copy:
    def __init__(self, code: Code, folder: Path) -> None:
        """Writes the files. The folder's name becomes the package's."""
        self.code, self.folder, self.package = code, folder, folder.name
        for path, data in code.files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_bytes(data)
            (folder / path).chmod(0o700)  # a listed file may be a program
        self.builtins = vars(builtins) | {"__import__": self._import}
        self._allowed = {self.package}
        self._importlib = ModuleType("importlib")
        vars(self._importlib).update(
            import_module=self.import_module, __import__=self._import, __getattr__=lambda name: getattr(importlib, name)
        )
        COPIES[self.package] = self
        if _FINDER not in sys.meta_path:
            sys.meta_path.insert(0, _FINDER)

    def import_module(self, name: str, package: str | None = None) -> ModuleType:
        return importlib.import_module(self._real_name(importlib.util.resolve_name(name, package)))

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Sequence[str] = (), level: int = 0
    ) -> ModuleType:
        real = name if level else self._real_name(name)
        module = builtins.__import__(real, globals, locals, fromlist, level)
        if real != name and not fromlist:
            return sys.modules[f"{self.package}.{name.partition('.')[0]}"]
        return self._importlib if module is importlib else module

    def _real_name(self, name: str) -> str:
        top = name.partition(".")[0]
        if top in self.code.modules:
            return f"{self.package}.{name}"
        if top not in self._allowed and not is_given(top):
            place = on_path(top)
            if file := getattr(sys.modules.get(top), "__file__", None):
                place = Place(Path(file), (Path(file).parent,) if Path(file).stem == "__init__" else ())
            if place is None and top not in sys.modules:
                raise ModuleNotFoundError(f"No module named {top!r}. Install it, or if it is yours {WAY_OUT}", name=top)
            _refuse_own(top, place)
        self._allowed.add(top)
        return name

    def spec(self, name: str) -> ModuleSpec | None:
        """For a module by the name that the user knows it by. The empty name is the copy's package."""
        real = f"{self.package}.{name}".rstrip(".")
        path = self.code.modules.get(name)
        if name and path is None:
            raise ModuleNotFoundError(f"No module named {name!r} in the solver's code. To add it, {WAY_OUT}", name=real)
        if path not in self.code.files:
            spec = ModuleSpec(real, None, is_package=True)
            spec.submodule_search_locations = [str(self.folder / (path or ""))]
            return spec
        file = str(self.folder / path)
        compiled = file.endswith((*EXTENSION_SUFFIXES, *BYTECODE_SUFFIXES))
        return importlib.util.spec_from_file_location(real, file, loader=None if compiled else _Loader(real, file))


COPIES: dict[str, Copy] = {}
"""By their packages' names."""


def _refuse_own(name: str, place: Place | None) -> None:
    """A file of the user's that was not hashed must not run. To the solver it is absent, as on any other machine."""
    if place and is_own(place):
        where = place.file or place.folders[0]
        raise ModuleNotFoundError(
            f"{name!r} ({where}) is not part of the solver's code. To use it, {WAY_OUT}", name=name
        )


class _Loader(SourceFileLoader):
    """Runs a module once, with its copy's `__import__`, even if it is asked for under two names."""

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return sys.modules.get(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        if "__builtins__" not in vars(module):
            vars(module)["__builtins__"] = COPIES[self.name.partition(".")[0]].builtins
            super().exec_module(module)


class _Finder:
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, rest = name.partition(".")
        if package in COPIES:
            return COPIES[package].spec(rest)
        # A library that imports for the solver, such as pkgutil, does not use the solver's `__import__`.
        if not rest and not is_given(name) and (copy := _calling_copy()):
            place = on_path(name)
            if name in copy.code.modules and (place is None or is_own(place)):
                return copy.spec(name)
            _refuse_own(name, place)
        return None


_FINDER = _Finder()


def _calling_copy() -> Copy | None:
    frame: FrameType | None = sys._getframe()
    while frame:
        if copy := COPIES.get(str(frame.f_globals.get("__name__")).partition(".")[0]):
            return copy
        frame = frame.f_back
    return None
