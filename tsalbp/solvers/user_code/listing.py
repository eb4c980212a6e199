"""The files that a user lists because no import leads to them."""

import glob
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from tsalbp.model.errors import InputError

# A results folder or a virtual environment among the listed files would rename the runs every time.
_MARKS_OF_OUTPUT = (("study.json", "plan.parquet"), ("pyvenv.cfg",))


class Listed(NamedTuple):
    file: Path
    relative: bool
    """Whether it was named from the study's folder, and so moves with it."""


def listed_files(patterns: Sequence[str], home: Path) -> list[Listed]:
    """Each pattern is a file, a folder, or has wildcards."""
    home, listed = home.resolve(), []
    for pattern in patterns:
        written = os.path.expanduser(pattern)  # noqa: PTH111  (pathlib's raises on an unknown user)
        if os.path.exists(home / written):  # noqa: PTH110  (pathlib's raises on a name that is too long)
            paths = [home / written]
        else:
            matches = sorted(glob.glob(written, root_dir=home, recursive=True))  # noqa: PTH207
            paths = [home / match for match in matches if not _lies_in_output(Path(match), home)]
        files = [file for path in paths for file in _files(Path(os.path.normpath(path)), ())]
        if not files:
            raise InputError(f'code lists "{pattern}", which matches no file. Paths start at {home}.')
        listed += [Listed(file, not Path(written).is_absolute()) for file in files]
    return list(dict.fromkeys(listed))


def _files(path: Path, above: tuple[Path, ...]) -> Iterator[Path]:
    if path.is_file():
        yield path
    elif path.is_dir() and path.resolve() not in above:  # a link may lead in a circle
        for child in sorted(path.iterdir()):
            if not child.name.startswith(".") and not _is_output(child):
                yield from _files(child, (*above, path.resolve()))


def _lies_in_output(match: Path, home: Path) -> bool:
    return any(_is_output(home / path) for path in (match, *match.parents[:-1]))


def _is_output(path: Path) -> bool:
    return path.name == "__pycache__" or any(all((path / n).is_file() for n in names) for names in _MARKS_OF_OUTPUT)
