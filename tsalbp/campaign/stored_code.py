"""A user's code in a results folder. Reading it runs none of it."""

import warnings

from tsalbp.model.errors import InputError, InputWarning
from tsalbp.solvers.user_code.code import Code
from tsalbp.store.folder import Folder, checked_id
from tsalbp.study.identity import digest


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
        code = Code.from_document(folder.read(f"{name}.json"))
        if code.entry is None or digest(code.fingerprint) != code_id:
            raise ValueError("it is not the code that the run was made with")
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{single if single.is_file() else several} is damaged: {error}. {way_out}") from None
    return code
