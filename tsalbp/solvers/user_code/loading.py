"""From a Code to its solver class."""

import sys
import tempfile
from functools import cache
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import Any

from tsalbp.model.errors import InputError, suggestion
from tsalbp.solvers.contract import Solver
from tsalbp.solvers.user_code.code import Code
from tsalbp.solvers.user_code.importer import COPIES, Copy
from tsalbp.solvers.user_code.tracebacks import code_error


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
        raise code_error(error, _entry_file(code)) from None
    finally:
        sys.path[:] = search_path  # what one solver adds must not lead the next to its files


def load_class(code: Code, name: str) -> type[Solver]:
    module = load_module(code, name)
    kind: Any = getattr(module, name, None)
    if not _is_solver(kind):
        own = [key for key, value in vars(module).items() if _is_solver(value) and value.__module__ == module.__name__]
        hint = suggestion(name, own) if own else "Write one as `class Name(tsalbp.Solver)`."
        raise InputError(f'{_entry_file(code)} has no subclass of tsalbp.Solver called "{name}". {hint}')
    return kind


def _is_solver(kind: object) -> bool:
    return isinstance(kind, type) and issubclass(kind, Solver)


def _entry_file(code: Code) -> str:
    path = code.modules[str(code.entry)]
    return code.origins.get(path, path)
