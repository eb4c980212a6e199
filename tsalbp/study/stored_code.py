"""A user's code in a results folder. Reading it runs none of it."""

import base64
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from tsalbp import locations
from tsalbp.files import write_atomically
from tsalbp.instances import benchmarks
from tsalbp.model.errors import InputError, InputWarning
from tsalbp.model.identity import digest
from tsalbp.solvers.user_code.code import Code
from tsalbp.store.folder import Folder, checked_id
from tsalbp.study.recipes import Recipe


def write_code(folder: Folder, code_id: str, code: Code) -> None:
    # Several files are kept as one, which is whole or absent after a crash, and whose paths the system never sees.
    if code.text is None:
        folder.write(f"solvers/{code_id}.json", code.to_document())
    else:
        folder.write_bytes(f"solvers/{code_id}.py.txt", code.text.encode())


def read_code(folder: Folder, code_id: object) -> Code:
    """The code of a solver class."""
    name = f"solvers/{checked_id(code_id)}"
    single, several = folder.path / f"{name}.py.txt", folder.path / f"{name}.json"
    way_out = "Restore it from a copy, or run the study again."
    if not (single.is_file() or several.is_file()):
        raise InputError(f"the code of that run's solver is missing from {single.parent}. {way_out}")
    try:
        if single.is_file():
            code = Code.of_text(single.read_text(encoding="utf-8"))
            if digest(code.fingerprint) != code_id:  # plain text, which a reader may well have mended on purpose
                warnings.warn(f"{single} was edited after the runs were made.", InputWarning, stacklevel=2)
            return code
        code = Code.from_document(_with_benchmarks(folder.read(f"{name}.json")))
        if code.entry is None or digest(code.fingerprint) != code_id:
            raise ValueError("it is not the code that the run was made with")
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{single if single.is_file() else several} is damaged: {error}. {way_out}") from None
    return code


def write_program(folder: Folder, recipe: Recipe) -> None:
    """Its files by their paths from the study's folder. Those elsewhere belong to the machine, and stay there."""
    name, paths = f"programs/{recipe.code_id}.json", map(Path, recipe.checksums)
    near = {path.relative_to(recipe.home).as_posix(): path for path in paths if path.is_relative_to(recipe.home)}
    if near and not (folder.path / name).exists():
        with suppress(ValueError):  # a path that leads out of that folder, or that other systems cannot spell
            folder.write(name, Code({key: path.read_bytes() for key, path in near.items()}, {}, None).to_document())


def unpacked_program(folder: Folder, code_id: str) -> Path:
    """The folder in the cache from which a stored program's command runs."""
    name = f"programs/{checked_id(code_id)}.json"
    document = _with_benchmarks(folder.read(name))
    try:
        code = Code.from_document(document)
    except ValueError as error:
        raise InputError(f"{folder.path / name} is damaged: {error}. Restore it from a copy.") from None
    home = locations.cache() / "programs" / digest(code.fingerprint)
    for path, data in code.files.items():
        if not (home / path).is_file() or (home / path).read_bytes() != data:
            write_atomically(home / path, data)
            (home / path).chmod(0o755)
    return home


def _with_benchmarks(document: dict[str, Any]) -> dict[str, Any]:
    """An archive names a benchmark's file where the solver had a copy of it."""
    files = document.get("files")
    for file in files.values() if isinstance(files, dict) else ():
        if isinstance(file, dict) and file.get("benchmark") in benchmarks.catalogue():
            file["base64"] = base64.b64encode(benchmarks.fetch(file["benchmark"]).read_bytes()).decode()
    return document
