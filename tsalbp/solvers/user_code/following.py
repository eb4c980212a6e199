"""Following imports from file to file, in the order in which Python would meet them."""

import importlib
import os
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from tsalbp.solvers.user_code.places import Place, first_of, in_folders, is_given, is_library, is_own, on_path
from tsalbp.solvers.user_code.reading import Import, PathEdit, Reading, read


class Module(NamedTuple):
    place: Place
    near: bool
    """Whether it moves with the solver's file. One that was found through PYTHONPATH, say, does not."""


class Follower:
    """Names are looked up in `first`, then where this Python looks, then in `last`."""

    def __init__(self, first: Sequence[Path], last: Sequence[Path], near: Sequence[Path], *, program: bool) -> None:
        importlib.invalidate_caches()
        self.first, self.last, self.near = list(first), list(last), set(near)
        self.modules: dict[str, Module] = {}
        self.sources: dict[Path, bytes] = {}
        self.readings: dict[Path, Reading] = {}
        self.notes: list[str] = []
        self.overreaching: set[str] = set()
        """Modules with a relative import that leads above their top package."""
        self.unimportable: set[Path] = set()
        """Files that an import of their name does not mean."""
        self._program = program
        self._added: list[Path] = []
        self._later: deque[tuple[str, Import | PathEdit]] = deque()

    def locate(self, name: str) -> Place | None:
        """The user's own top-level module of that name."""
        # A program's folder comes even before the standard library. A class lives in our process, where it cannot.
        if is_given(name) and not (self._program and name != "tsalbp" and self._file_ahead(name)):
            return None
        place = first_of([in_folders(name, self.first), on_path(name), in_folders(name, self.last)])
        return place if place and is_own(place) and place.file not in self.unimportable else None

    def add(self, name: str, place: Place, *, near: bool, source: bytes | None = None) -> None:
        """Take in a module, and all that it imports at once."""
        self.modules[name] = Module(place, near)
        if file := place.file:
            self.sources[file] = file.read_bytes() if source is None else source
            if file.suffix == ".py" or source is not None:
                reading = self.readings[file] = read(self.sources[file], file)
                self._later += [(name, step) for step in reading.later]
                for step in reading.at_once:
                    self._take(name, step)

    def follow(self, name: str) -> Module | None:
        """Take in a dotted name and the packages above it, if they are the user's own."""
        parent, _, last = name.rpartition(".")
        package = self.follow(parent) if parent else None
        if name not in self.modules and last:
            if package and (place := in_folders(last, package.place.folders)):
                self.add(name, place, near=package.near)
            elif not parent:
                place = self.locate(name)
                self._note_rivals(name, place)
                if place:
                    self.add(name, place, near=all(path.parent in self.near for path in place.paths))
        return self.modules.get(name)

    def finish(self) -> None:
        """Take in what functions import."""
        while self._later:
            self._take(*self._later.popleft())

    def _take(self, importer: str, step: Import | PathEdit) -> None:
        place, near = self.modules[importer]
        if isinstance(step, PathEdit):
            self._added.append(step.folder)
            (self.first if step.first else self.last).insert(0, step.folder)
            if near and place.file and self.readings[place.file].texts is not None:
                self.near.add(step.folder)
            return
        name = step.module
        if step.level:
            package = importer.split(".")[: None if place.folders else -1]
            if step.level > len(package):
                self.overreaching.add(importer)
                return
            name = ".".join(filter(None, [*package[: len(package) - step.level + 1], name]))
        module = self.follow(name)
        if module and module.place.folders:
            reading = self.readings.get(module.place.file or Path())
            for member in reading.exported if reading and step.names == ("*",) else step.names:
                self.follow(f"{name}.{member}")

    def _file_ahead(self, name: str) -> Path | None:
        place = in_folders(name, self.first)
        return place.file if place else None

    def _note_rivals(self, name: str, place: Place | None) -> None:
        """Say so where the user may well have meant another file than the one that is taken."""
        if place is None and name != "tsalbp" and is_given(name):
            if (file := self._file_ahead(name)) and file not in self.sources:
                self.notes.append(f'"{name}" is imported from the standard library. To use {file}, rename it.')
        elif place and place.file and is_library(name) and not self._program:
            self.notes.append(f'"{name}" is taken to be {place.file}, not the library. Rename it to be sure.')
        elif place and place.file and any(path.parent in self._added for path in place.paths):
            rivals = [in_folders(name, [folder]) for folder in (*self.first, *self._added)]
            if others := [each.file for each in rivals if each and each.file not in (None, place.file)]:
                self.notes.append(f'"{name}" is taken to be {place.file}, not {others[0]}. Rename one to be sure.')

    def doubts(self) -> list[str]:
        """A sentence for each place in the code that may lead to files which were not found."""
        found = []
        for file, reading in self.readings.items():
            found += [f"{file}, line {row} {what}" for row, what in reading.doubts]
            named = [file.parent / text for text in sorted(reading.texts or ())]
            unseen = [path for path in named if os.path.isfile(path) and path not in self.sources]  # noqa: PTH113
            found += [f"{file} names the file {path}" for path in unseen]
        return found
