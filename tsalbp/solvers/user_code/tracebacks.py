"""From an error in a copy of a user's code back to the user's own files."""

import re
from pathlib import Path
from traceback import FrameSummary, StackSummary, TracebackException, extract_tb
from typing import NamedTuple

from tsalbp.model.checker import InvalidLine
from tsalbp.model.errors import InputError, SolverError
from tsalbp.model.failure import colourless
from tsalbp.model.knowledge import FalseProof
from tsalbp.solvers.user_code.importer import COPIES, WAY_OUT

MAX_HEADLINE = 1000
MAX_TRACEBACK = 8000  # every failed run stores one
_OURS = Path(__file__).parents[2]


class CodeError(InputError):
    """A user's code failed before any run: on import, or while its class took its parameters."""


class Spot(NamedTuple):
    file: str
    line: int | None
    function: str


def user_file(file: str) -> str | None:
    """The user's name for a file in a copy, or None for any other file."""
    for copy in COPIES.values():
        if Path(file).is_relative_to(copy.folder):
            path = Path(file).relative_to(copy.folder).as_posix()
            return copy.code.origins.get(path, path)
    return None


def user_spot(error: BaseException) -> Spot | None:
    """The last row of a user's code that an error passed through."""
    spots = [Spot(frame.filename, frame.lineno, frame.name) for frame in extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename:
        spots.append(Spot(error.filename, error.lineno or 1, "<module>"))
    return next((spot._replace(file=file) for spot in spots[::-1] if (file := user_file(spot.file))), None)


def user_text(text: str) -> str:
    """Plain text in which the user's names stand for those of our copies."""
    text = colourless(text)
    for copy in COPIES.values():
        if copy.package in text:
            # numba names a file by its path from the working folder.
            folder = rf"""(?:{re.escape(str(copy.folder))}|[^\s"'(]*{copy.package})[\\/]+"""
            for path, origin in sorted(copy.code.origins.items(), reverse=True):
                file = re.escape(path).replace("/", r"[\\/]+")
                text = re.sub(folder + file + r"\b", origin.replace("\\", r"\\"), text)
            text = re.sub(folder + r"(_[\\/]+)*", "", text).replace(f"{copy.package}.", "")
    return text


def user_message(error: BaseException) -> str:
    """The start of an error's text on one row, with the way out if it is about a file that the copy lacks."""
    text = str(error.msg if isinstance(error, SyntaxError) else error)
    first_paragraph = re.split(r"\n\s*\n", user_text(text).strip())[0]
    message = " ".join(first_paragraph.split())[:MAX_HEADLINE]
    if isinstance(error, OSError) and any(package in text for package in COPIES):
        message += f". A solver runs from a copy of its files. To add one, {WAY_OUT}"
    return message


def user_traceback(error: BaseException) -> str:
    """As Python would print it, less our frames. Empty if the error never passed through a user's code."""
    if not user_spot(error):
        return ""
    whole = TracebackException.from_exception(error)
    parts = [whole]
    for part in parts:
        part.stack = StackSummary.from_list(_users_frames(part.stack))
        parts += filter(None, [part.__cause__, part.__context__, *(part.exceptions or ())])
    text = user_text("".join(whole.format())).rstrip()
    if len(text) > MAX_TRACEBACK:
        return f"{text[: MAX_TRACEBACK // 2]}\n[...]\n{text[-MAX_TRACEBACK // 2 :]}"
    return text


def _users_frames(stack: StackSummary) -> list[FrameSummary]:
    """The user's own, and those of the libraries that they call, except the machinery that imports and compiles."""
    kept: list[FrameSummary] = []
    for frame in stack:
        path = Path(frame.filename)
        machinery = path.is_relative_to(_OURS) or path.name.startswith("<") or {"numba", "importlib"} & {*path.parts}
        if user_file(frame.filename) or (kept and not machinery):
            kept.append(frame)
    return kept


def code_error(error: BaseException, file: str) -> CodeError:
    """`file` is named if the error has no place of its own."""
    spot = user_spot(error)
    where = f"{spot.file}, line {spot.line}" if spot else file
    return CodeError(f"{where}: {type(error).__name__}: {user_message(error)}\n{user_traceback(error)}".rstrip())


def describe(error: BaseException) -> str:
    """A run's failure, safe to store and to print whatever a solver put in its message. See model/failure.py."""
    text = user_message(error)
    if isinstance(error, InvalidLine):
        return f"invalid line: {text}"
    if isinstance(error, FalseProof):
        return f"false proof: {text}"
    said = f"{type(error).__name__}: {text}"
    if spot := user_spot(error):
        place = colourless(f"in {spot.function}, line {spot.line} of {Path(spot.file).name}")
        return f"{said} ({place})\n{user_traceback(error)}"
    if notes := getattr(error, "__notes__", None):  # a program's standard error
        return colourless("\n".join([said, *notes])).rstrip()
    if isinstance(error, SolverError):  # it names the fault; the place is only that of our check
        return colourless(text)
    frame = extract_tb(error.__traceback__)[-1]
    return f"{said} (in {frame.name}, line {frame.lineno})"
