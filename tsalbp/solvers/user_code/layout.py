"""Arranging the files that were found in one folder, such that paths from `__file__` still lead where they did."""

import os
import posixpath
from collections.abc import Sequence
from pathlib import Path

from tsalbp.model.errors import InputError, require
from tsalbp.solvers.user_code.code import Code
from tsalbp.solvers.user_code.following import Follower, Module
from tsalbp.solvers.user_code.listing import Listed

MAX_BYTES = 100 * 2**20  # every worker is sent a copy
ELSEWHERE = "_elsewhere"
"""Holds, under their import names, the modules that do not move with the solver, so that their place does not count."""


def arranged(found: Follower, listed: Sequence[Listed], root: Path, entry: str | None) -> Code:
    modules = {name: _position(name, module, root) for name, module in found.modules.items()}
    origins = {modules[name]: place.file for name, (place, _) in found.modules.items() if place.file}
    for index, each in enumerate(listed):
        positions = [_relative(each.file, root)] if each.relative or each.file.is_relative_to(root) else []
        positions += _beside_far_modules(each.file, root, found, modules)
        for position in positions or [f"{ELSEWHERE}/{index}/{each.file.name}"]:
            origins.setdefault(position, each.file)
    _refuse_vast(list(origins.values()))
    # What lies above the root must still lie inside the copy, so the root is put that many folders deep.
    depth = max((position.split("/").count("..") for position in (*origins, *modules.values())), default=0)

    def inside(position: str) -> str:
        return posixpath.normpath("_/" * depth + position)

    files = {inside(position): found.sources.get(file) or file.read_bytes() for position, file in origins.items()}
    names = {name: inside(position) for name, position in modules.items()}
    try:
        return Code(files, names, entry, origins={inside(position): str(file) for position, file in origins.items()})
    except ValueError as error:
        raise InputError(f"{error}, so it cannot be copied to other machines. Rename it.") from None


def _refuse_vast(files: Sequence[Path]) -> None:
    sizes = {file: file.stat().st_size for file in files}
    largest = max(sizes, key=sizes.__getitem__, default=None)
    limit = f"the solver's files come to more than {MAX_BYTES >> 20} MB"
    require(sum(sizes.values()) <= MAX_BYTES, f"{limit}, and the largest is {largest}. List fewer under code.")


def _relative(path: Path, root: Path) -> str:
    return Path(os.path.relpath(path, root)).as_posix()


def _position(name: str, module: Module, root: Path) -> str:
    file, folders = module.place
    if module.near and (position := _relative(file or folders[0], root)).strip("./"):
        return position
    parts = name.split(".") if folders else name.split(".")[:-1]
    return "/".join([ELSEWHERE, *parts, *([file.name] if file else [])])


def _beside_far_modules(file: Path, root: Path, found: Follower, positions: dict[str, str]) -> list[str]:
    """Where a listed file must lie for the nearest of the modules in `ELSEWHERE` to find it."""
    copies: dict[Path, str] = {}
    for name, (place, near) in found.modules.items():
        if not near:
            copy = posixpath.dirname(positions[name]) if place.file else positions[name]
            copies |= dict.fromkeys([place.file.parent] if place.file else place.folders, copy)
    for folder in file.parents:
        if folder == root:
            break
        if folder in copies:
            return [f"{copies[folder]}/{_relative(file, folder)}"]
    return []
