"""From a Code to its solver class, and from an error in it back to the user's file."""

import re
import sys
import tempfile
import traceback
from functools import cache
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from tsalbp.model.errors import InputError
from tsalbp.solvers.contract import Solver
from tsalbp.solvers.user_code.code import Code
from tsalbp.solvers.user_code.importer import COPIES, WAY_OUT, Copy


class Spot(NamedTuple):
    file: str
    line: int | None
    function: str


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="tsalbp-")


def load_module(code: Code, name: str) -> ModuleType:
    """The solver's module, run once per process for each class `name`, so that two classes share no state."""
    # Real files, since numba and tracebacks read them. Any edit gives another folder, and with it an empty cache for
    # numba, which by itself would miss a change to a callee in another file.
    key = sha256(repr((code.fingerprint, code.entry, sorted(code.modules.items()), name)).encode()).hexdigest()
    package, search_path = f"user_code_{key[:20]}", list(sys.path)
    try:
        copy = COPIES.get(package) or Copy(code, Path(_scratch().name) / package)
        copy.code = code  # the same files may now come from another place
        return copy.import_module(str(code.entry))
    except (Exception, SystemExit) as error:
        spot = user_spot(error)
        where = f"{spot.file}, line {spot.line}" if spot else _entry_file(code)
        raise InputError(f"{where}: {type(error).__name__}: {user_message(error)}") from None
    finally:
        sys.path[:] = search_path  # what one solver adds must not lead the next to its files


def load_class(code: Code, name: str) -> type[Solver]:
    kind = getattr(load_module(code, name), name, None)
    if not (isinstance(kind, type) and issubclass(kind, Solver)):
        raise InputError(f'{_entry_file(code)} has no subclass of tsalbp.Solver called "{name}".')
    return kind


def _entry_file(code: Code) -> str:
    path = code.modules[str(code.entry)]
    return code.origins.get(path, path)


def user_file(file: str) -> str | None:
    """The user's name for a file in a copy, or None for any other file."""
    for copy in COPIES.values():
        if Path(file).is_relative_to(copy.folder):
            path = Path(file).relative_to(copy.folder).as_posix()
            return copy.code.origins.get(path, path)
    return None


def user_spot(error: BaseException) -> Spot | None:
    """The last row of a user's code that an error passed through."""
    spots = [Spot(frame.filename, frame.lineno, frame.name) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename:
        spots.append(Spot(error.filename, error.lineno or 1, "<module>"))
    return next((spot._replace(file=file) for spot in spots[::-1] if (file := user_file(spot.file))), None)


def user_message(error: BaseException) -> str:
    """An error's text without the names of our copies, and with the way out if it is about a file that they lack."""
    text = str(error.msg if isinstance(error, SyntaxError) else error)
    in_copy = re.escape(_scratch().name) + r"[\\/]*(user_code_\w+[\\/]*(_[\\/]+)*)?" if COPIES else None
    if in_copy and isinstance(error, OSError) and re.search(in_copy, text):
        text += f". A solver runs from a copy of its files. To add one, {WAY_OUT}"
    return re.sub(r"user_code_[0-9a-f]{20}\.", "", re.sub(in_copy, "", text)) if in_copy else text
