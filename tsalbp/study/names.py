"""Names that stand for several instances: a folder, a pattern, or a range."""

import glob
import re
import warnings
from collections import Counter
from fnmatch import fnmatchcase
from pathlib import Path, PurePath
from typing import NamedTuple

from tsalbp.instances import benchmarks
from tsalbp.instances.loading import is_generated, split_name
from tsalbp.model.errors import InputError, InputWarning, require

MAX_RANGE = 100_000

_RANGE = re.compile(r"(\d{1,9})\.\.(\d{1,9})(?:\.\.(\d{1,9}))?")
_WILDCARD = re.compile(r"[*?[]")
_INSTANCE_SUFFIXES = {"", ".alb", ".in2", ".dat", ".txt", ".yaml", ".yml", ".json", ".csv", ".tsv", ".xlsx", ".xlsm"}
_PAPERWORK = re.compile(r"(read_?me|licen[cs]e|copying|notice|notes|changelog|citation|makefile)(\.|$)|~\$", re.I)


class Named(NamedTuple):
    label: str
    """What the user would have typed for it alone."""
    name: str
    """What to load."""
    short: str
    """Without the folder that was named, which may be another on another machine."""


def expand(name: str, home: Path) -> list[Named]:
    """The instances that a name stands for. One that is not understood is left for loading to explain."""
    if (home / name).is_file():
        return [_single(name)]
    source, cycle_time = split_name(name)
    at = "" if cycle_time is None else f"@{cycle_time}"
    return [Named(*(part + at for part in each)) for each in _several(source, home) or [_single(source)]]


def _single(name: str) -> Named:
    return Named(name, name, PurePath(name).name)


def _exists(source: str, home: Path) -> bool:
    return (home / source).is_file() or Path(source).is_file() or bool(benchmarks.canonical(source))


def _several(source: str, home: Path) -> list[Named] | None:
    if not source or _exists(source, home) or is_generated(source):
        return None
    for root in (home, Path()):
        if (folder := root / _from_home(source)).is_dir():
            return _files(source, PurePath(source), folder, "*") or _empty(source)
    if span := _RANGE.search(source):
        return _range(source, span, home)
    return _pattern(source, home) if _WILDCARD.search(source) else None


def _from_home(path: str | PurePath) -> Path:
    return Path(path).expanduser() if PurePath(path).parts[:1] == ("~",) else Path(path)


def _empty(folder: str) -> list[Named]:
    raise InputError(f'instances: the folder "{folder}" holds no instance file. For its subfolders: "{folder}/**/*".')


def _range(source: str, span: re.Match[str], home: Path) -> list[Named]:
    numbers = range(int(span[1]), int(span[2]) + 1, int(span[3] or 1) or 1)
    require(bool(numbers) and int(span[3] or 1) > 0, f'instances: the range in "{source}" is empty. Write LOW..HIGH.')
    require(len(numbers) <= MAX_RANGE, f'instances: the range in "{source}" has more than {MAX_RANGE:,} numbers.')
    width = len(span[1]) if span[1].startswith("0") else 0
    found = []
    for number in numbers:
        member = f"{source[: span.start()]}{number:0{width}}{source[span.end() :]}"
        several = _several(member, home)
        if not (several or _exists(member, home) or is_generated(member)):
            raise InputError(f'instances: "{source}" includes "{member}", which is no file or benchmark.')
        found += several or [_single(member)]
    return found


def _pattern(source: str, home: Path) -> list[Named]:
    parts = PurePath(source).parts
    fixed = next(place for place, part in enumerate(parts) if _WILDCARD.search(part))
    folder, pattern = PurePath(*parts[:fixed]), "/".join(parts[fixed:])
    names = [name for name in benchmarks.catalogue() if fixed and fnmatchcase(name.lower(), source.lower())]
    for root in (home, Path()):
        if files := _files(source, folder, root / _from_home(folder), pattern):
            if names:
                _note(f'"{source}" means the files in {root / folder} here, not the benchmarks of that name.')
            return files
    if source.startswith("generated/"):
        raise InputError(f'instances: "{source}" would have no end. Give a range, such as generated/n50-1..20.')
    require(
        bool(names),
        f'instances: "{source}" matches no instance file, beside the study or in the working folder, and no benchmark. '
        "`tsalbp list instances` shows their names.",
    )
    return [_single(name) for name in sorted(names, key=_natural)]


def _files(source: str, written: PurePath, folder: Path, pattern: str) -> list[Named]:
    # Unlike pathlib's, this glob passes over hidden files, as a shell does.
    matches = {PurePath(path).as_posix() for path in glob.glob(pattern, root_dir=folder, recursive=True)}  # noqa: PTH207
    if "**" in pattern:
        matches = {match for match in matches if not (folder / match).is_dir()}
    any_suffix = pattern.endswith("*")
    taken = sorted((match for match in matches if _is_instance(folder / match, any_suffix)), key=_natural)
    if left := sorted(matches - set(taken), key=_natural):
        listed = ", ".join(left[:5]) + f" and {len(left) - 5:,} more" * (len(left) > 5)
        _note(f'"{source}" leaves out what is not named like an instance file: {listed}.')
    kinds = Counter(PurePath(match).suffix.lower() or "without a suffix" for match in taken)
    if any_suffix and len(kinds) > 1:
        listed = ", ".join(f"{number} {kind}" for kind, number in kinds.items())
        _note(f'"{source}" has files of several kinds ({listed}), all read as instances. A pattern can pick one kind.')
    return [Named((written / match).as_posix(), str((folder / match).absolute()), match) for match in taken]


def _is_instance(path: Path, any_suffix: bool) -> bool:
    if path.is_dir() or _PAPERWORK.match(path.name):
        return False
    return not any_suffix or path.suffix.lower() in _INSTANCE_SUFFIXES


def _natural(name: str) -> tuple[list[int | str], str]:
    """line2 comes before line10."""
    return [int(part) if place % 2 else part for place, part in enumerate(re.split(r"(\d+)", name.lower()))], name


def _note(message: str) -> None:
    warnings.warn(f"instances: {message}", InputWarning, stacklevel=2)
