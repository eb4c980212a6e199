"""What a `_target_` names: a class in a user's file, or one that is installed. Nothing else is ever called."""

import sys
from importlib import import_module
from pathlib import Path

from tsalbp.model.errors import InputError, require
from tsalbp.solvers.contract import Solver
from tsalbp.solvers.user_code.places import Place, is_own

_FORMS = 'Write "file.py:Class", or the dotted name of a subclass of tsalbp.Solver.'


def file_and_class(target: str, home: Path) -> tuple[Path, str] | None:
    """None for an installed class. A user's module is found as a file, so that editing it makes new runs."""
    if ":" in target:
        file, _, kind = target.rpartition(":")
        path = home / file if (home / file).is_file() else Path(file).expanduser()
        require(path.is_file(), f'there is no file "{file}". {_FORMS}')
        return path, kind
    require(not target.endswith(".py"), f'"{target}" lacks its class. Write "{target}:Class".')
    *modules, kind = parts = target.split(".")
    require(bool(modules) and all(map(str.isidentifier, parts)), f'"{target}" names no class. {_FORMS}')
    if modules[0] == "tsalbp" or modules[0] in sys.stdlib_module_names:
        return None
    for root in (home, Path(), *map(Path, sys.path)):
        module = root.joinpath(*modules)
        for path in (module / "__init__.py", module.with_suffix(".py")):
            if path.is_file():
                return (path, kind) if is_own(Place(path.resolve())) else None
    return None


def installed_class(target: str) -> type[Solver]:
    module, _, name = target.rpartition(".")
    refusal = f'"{target}" is not a subclass of tsalbp.Solver, so it is not called. {_FORMS}'
    # Importing these could act, and cannot lead to a solver.
    require(module.partition(".")[0] not in sys.stdlib_module_names and "__main__" not in module, refusal)
    try:
        kind = getattr(import_module(module), name, None)
    except ImportError as error:
        raise InputError(f'"{target}" cannot be imported: {error}. {_FORMS}') from None
    if not (isinstance(kind, type) and issubclass(kind, Solver)):
        raise InputError(refusal)
    return kind


def is_foreign(base: str) -> bool:
    """Whether a recipe's base is a class of another installed package."""
    return "." in base and not base.startswith("tsalbp.")
