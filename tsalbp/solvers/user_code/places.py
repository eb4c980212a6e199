"""Where Python would find a module, and whether it is the user's own. Nothing is imported to find out."""

import sys
import sysconfig
from collections.abc import Iterable
from functools import cache
from importlib import machinery, metadata
from pathlib import Path
from typing import NamedTuple

_KINDS = (
    (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES),
    (machinery.SourceFileLoader, machinery.SOURCE_SUFFIXES),
    (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
)


class Place(NamedTuple):
    file: Path | None
    """None for a namespace package."""
    folders: tuple[Path, ...] = ()
    """Where a package's modules are."""

    @property
    def paths(self) -> tuple[Path, ...]:
        """What stands for it in the folder that it was found in."""
        return self.folders or ((self.file,) if self.file else ())


def is_given(name: str) -> bool:
    """Whether a top-level name always means Python's own module, or tsalbp."""
    return name in sys.stdlib_module_names or name in ("tsalbp", "__main__")


def first_of(places: Iterable[Place | None]) -> Place | None:
    """Python's rule: the first with a file wins, and failing that all plain folders form one namespace package."""
    folders: list[Path] = []
    for place in filter(None, places):
        if place.file:
            return place
        folders += place.folders
    return Place(None, tuple(dict.fromkeys(folders))) if folders else None


def in_folders(name: str, folders: Iterable[Path]) -> Place | None:
    # New finders each time, since those that Python keeps can miss a file that was just written.
    return first_of(_place(machinery.FileFinder(str(folder), *_KINDS).find_spec(name)) for folder in folders)


def on_path(name: str) -> Place | None:
    """By `sys.path`, and by the finders of editable installs. What is imported already plays no part."""
    finders = [each for each in sys.meta_path if not type(each).__module__.startswith(f"{__package__}.")]
    return first_of(_place(finder.find_spec(name, None)) for finder in finders if hasattr(finder, "find_spec"))


def _place(spec: machinery.ModuleSpec | None) -> Place | None:
    if spec is None:
        return None
    file = Path(spec.origin).absolute() if spec.has_location and spec.origin else None
    return Place(file, tuple(Path(folder).absolute() for folder in spec.submodule_search_locations or ()))


def is_own(place: Place) -> bool:
    """Whether a top-level module has a part that is neither Python's nor an ordinary installed distribution's."""
    own = [path for path in place.paths if not _is_installed(path.resolve())]
    # Any folder passes for a namespace package, even one of data that happens to have a library's name.
    return any(place.file or any(file.suffix in (".py", ".so", ".pyd") for file in path.rglob("*")) for path in own)


def is_library(name: str) -> bool:
    """Whether an installed distribution has a top-level module of that name."""
    place = on_path(name)
    return bool(place and place.paths and not is_own(place))


def _is_installed(path: Path) -> bool:
    if {"site-packages", "dist-packages"} & set(path.parts) or path.is_relative_to(_standard_library()):
        return True
    # As after `pip install --target`. An editable install has no record of its sources.
    records = (each.read_text("RECORD") or "" for each in metadata.distributions(path=[str(path.parent)]))
    return any(row.startswith((f"{path.name}/", f"{path.name},")) for text in records for row in text.splitlines())


@cache
def _standard_library() -> Path:
    return Path(sysconfig.get_path("stdlib")).resolve()
