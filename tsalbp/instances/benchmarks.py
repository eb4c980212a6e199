"""The public benchmark sets: their names, and getting their files."""

import hashlib
import os
import re
import sys
import uuid
import zipfile
import zlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from tsalbp import locations
from tsalbp.files import replace
from tsalbp.model.errors import InputError, suggestion

SETS = ("scholl", "ntigen", "otto")

_GITHUB = "https://raw.githubusercontent.com"
_PEREIRA = f"{_GITHUB}/jordipereiragude/salbp2instances/844e6372da359b1b53f933e7f6e7051b08a414f1"
_MONCAYO = f"{_GITHUB}/LuisMoncayo/Quantum_Line_Balancing/ac86c470c69f416bbb3e5c9f04644ae11204ee0d"
_SOURCES = {
    "scholl": f"{_PEREIRA}/scholl",
    "otto": f"{_PEREIRA}/otto",
    "ntigen": f"{_MONCAYO}/Instances_Data/NTIGen_instances_scenarios",
}
_NTIGEN = ("100tasks", "original", "190tasks", "220tasks", "280tasks", "320tasks", "376tasks", "420tasks")


@cache
def _checksums() -> dict[str, str]:
    """The SHA-256 of each file, by its path within the data folder."""
    lines = Path(__file__).with_name("checksums.txt").read_text(encoding="utf-8").splitlines()
    return {path: digest for digest, path in map(str.split, lines)}


@cache
def catalogue() -> dict[str, str]:
    """The path of each benchmark instance within the data folder, by name."""
    paths = {f"scholl/{Path(path).stem}": path for path in _checksums() if path.startswith("scholl/")}
    paths |= {f"ntigen/P{n}": f"ntigen/nissan_tsalbp_{size}_plans.dat" for n, size in enumerate(_NTIGEN, 1)}
    otto = [(int(m[1]), int(m[2]), path) for path in _checksums() if (m := re.search(r"n=(\d+)_(\d+)\.alb", path))]
    return paths | {f"otto/n{size}-{number}": path for size, number, path in sorted(otto)}


@cache
def _spellings() -> dict[str, str]:
    return {name.lower(): name for name in catalogue()} | {"nissan": "ntigen/P2"}


def canonical(name: str) -> str | None:
    return _spellings().get(name.lower())


def _downloads() -> Path:
    return locations.cache() / "data"


def local_file(name: str) -> Path | None:
    roots = [Path(root) for root in (os.environ.get("TSALBP_DATA"), _downloads()) if root]
    return next((path for root in roots if (path := root / catalogue()[name]).is_file()), None)


def fetch(name: str) -> Path:
    """The instance's file: under $TSALBP_DATA, else in the cache, else downloaded into the cache."""
    if found := local_file(name):
        return found
    from tsalbp.instances.download import DownloadError, download

    path = catalogue()[name]
    family, _, inner = path.partition("/")
    mirror = os.environ.get("TSALBP_MIRROR")
    url = f"{mirror.rstrip('/')}/{path}" if mirror else f"{_SOURCES[family]}/{inner}"
    print(f"Downloading {name} from {url}", file=sys.stderr)
    try:
        data = download(url)
        if not _is_intact(path, data):
            raise DownloadError("the file that came has the wrong checksum")
    except DownloadError as error:
        raise InputError(
            f"{name} could not be downloaded ({error}). Without a network, copy the files here and run "
            "`tsalbp data import FOLDER_OR_ZIP`, or set TSALBP_DATA to their folder."
        ) from None
    return _keep(path, data)


def _is_intact(path: str, data: bytes) -> bool:
    return hashlib.sha256(data).hexdigest() == _checksums()[path]


def _keep(path: str, data: bytes) -> Path:
    """Put a file into the cache, which other users and hosts may be filling too."""
    target = _downloads() / path
    partial = target.with_name(f"{target.name}.{uuid.uuid4().hex[:12]}.partial")  # mkstemp would ignore the umask
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(data)
            return replace(partial, target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{target} cannot be written: {error.strerror}. Set TSALBP_CACHE to a folder that you can write to."
        ) from None


def names_in(wanted: str) -> list[str]:
    """The instances of a set (`scholl`), of one size of Otto's (`otto/n100`), or a single one."""
    if name := canonical(wanted):
        return [name]
    if names := [name for name in catalogue() if re.match(rf"{re.escape(wanted)}[/-]", name, re.IGNORECASE)]:
        return names
    raise InputError(f'there is no benchmark "{wanted}". {suggestion(wanted, [*SETS, *catalogue()])}')


def import_files(source: Path) -> tuple[int, list[str]]:
    """Copy the benchmark files in a folder or zip to the cache. Gives their count, and those that were altered."""
    paths = {Path(path).name.lower(): path for path in _checksums()}
    imported, altered = 0, []
    try:
        for name, data in _files_named(source, paths):
            path = paths[name.lower()]
            # Git on Windows rewrites line ends.
            unix = data.replace(b"\r\n", b"\n")
            forms = (data, unix, unix.replace(b"\n", b"\r\n"))
            intact = [form for form in forms if _is_intact(path, form)]
            if not intact:
                altered.append(name)
                continue
            _keep(path, intact[0])
            imported += 1
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise InputError(f"{source} is neither a folder nor an intact zip file.") from None
    except RuntimeError:
        raise InputError(f"{source} is encrypted or packed in an unusual way. Unpack it and give the folder.") from None
    except OSError as error:
        raise InputError(f"{error.filename or source}: {error.strerror or error}. Check the path.") from None
    if not imported and not altered:
        raise InputError(f"{source} holds no benchmark file, such as ARC111.IN2. docs/data.md says where they are.")
    return imported, altered


def _files_named(source: Path, names: dict[str, str]) -> Iterator[tuple[str, bytes]]:
    if source.is_dir():
        yield from ((p.name, p.read_bytes()) for p in source.rglob("*") if p.name.lower() in names and p.is_file())
        return
    with zipfile.ZipFile(source) as archive:
        for member in archive.infolist():
            if (name := Path(member.filename).name).lower() in names and not member.is_dir():
                with archive.open(member) as file:
                    yield name, file.read(2**22)


def named_by_content(data: bytes) -> str | None:
    """The benchmark whose file this is."""
    return _names_by_checksum().get(hashlib.sha256(data).hexdigest())


@cache
def _names_by_checksum() -> dict[str, str]:
    return {_checksums()[path]: name for name, path in catalogue().items()}
