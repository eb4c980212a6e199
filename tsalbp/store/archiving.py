"""Packing a results folder into a zip file that may be passed on."""

import base64
import json
import os
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from tsalbp.files import replace
from tsalbp.instances import benchmarks
from tsalbp.model.errors import InputError, count, require
from tsalbp.store.folder import REFERENCES, Folder
from tsalbp.store.parts import PENDING, read_parts, unmerged
from tsalbp.store.withdrawn import UNSOUND
from tsalbp.store.withheld import benchmark_in, note_of
from tsalbp.version import __version__

# Only what is listed is packed: any other file, such as a page of `show`, might hold a benchmark's data.
_VERBATIM = (
    *("study.json", "plan.parquet", "matched.json", REFERENCES),
    *("solvers/*.py.txt", "published/*.csv", "tuned.yaml"),
)
_CODE = ("solvers/*.json", "programs/*.json")
_OTHERS = ("problems.json", "instances/*", "runs/*", PENDING)
_MARK = b"tsalbp archive"


class Packed(NamedTuple):
    runs: int
    kept: int
    withheld: int
    """Instances, as `kept` is."""


def archive(path: Path, target: Path, warn: Callable[[str], None]) -> Packed:
    """The folder is only read, and the zip file is whole or absent."""
    folder = Folder.existing(path)
    if sentence := unmerged(folder):
        raise InputError(sentence)
    require(target.suffix.lower() == ".zip", f"--out must end in .zip, not {target.name}.")
    require(target.parent.is_dir(), f"--out: there is no folder {target.parent}.")
    require(not target.exists() or _is_archive(target), f"--out would overwrite {target}. Give another name.")
    partial = target.with_name(f"{target.name}.{os.getpid()}.partial")
    try:
        with folder.at_rest(), zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as packed:
            contents, checksums = _Contents(folder, warn), []
            for name, data in contents.files():
                packed.writestr(name, data)
                packed.getinfo(name).external_attr = 0o100644 << 16  # or only its owner could read it
                checksums.append(f"{sha256(data).hexdigest()}  {name}\n")
            packed.writestr("SHA256SUMS", "".join(checksums))
            packed.getinfo("SHA256SUMS").external_attr = 0o100644 << 16
            packed.comment = _MARK
        replace(partial, target)
    finally:
        partial.unlink(missing_ok=True)
    return Packed(contents.versions.total(), len(contents.kept), len(contents.notes))


def refuse_stored_path(folder: Folder, path: Path) -> None:
    """For `--out`, which must not land among the files that make up a results folder."""
    if path.resolve().is_relative_to(root := folder.path.resolve()):
        inner = path.resolve().relative_to(root)
        is_ours = any(inner.match(pattern) for pattern in (*_VERBATIM, *_CODE, *_OTHERS))
        require(not is_ours, f"--out would write over the results in {folder.path}. Give another name.")


def _is_archive(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as earlier:
            return earlier.comment == _MARK
    except (OSError, zipfile.BadZipFile):
        return False


class _Contents:
    def __init__(self, folder: Folder, warn: Callable[[str], None]) -> None:
        self.folder, self.warn = folder, warn
        self.versions: Counter[str | None] = Counter()
        """How many runs each set of versions made."""
        self.kept: set[str] = set()
        self.notes: dict[str, dict[str, Any]] = {}
        """By the id of each instance that is left out."""
        self.withdrawn: dict[str, set[tuple[str, int]]] = {}
        """By problem, the withdrawn revisions that ran on it."""

    def files(self) -> Iterator[tuple[str, bytes]]:
        self.folder.plan()  # refuses one that is damaged
        for name in self._named(_VERBATIM):
            yield name, (self.folder.path / name).read_bytes()
        for name in self._named(_CODE):
            yield name, json.dumps(_without_benchmarks(self.folder.read(name))).encode()
        yield from self._runs()
        yield from self._problems()
        yield "versions.txt", self._versions().encode()
        yield "README.md", self._readme().encode()

    def _named(self, patterns: tuple[str, ...]) -> list[str]:
        paths = (path for pattern in patterns for path in sorted(self.folder.path.glob(pattern)))
        return [path.relative_to(self.folder.path).as_posix() for path in paths if path.is_file()]

    def _runs(self) -> Iterator[tuple[str, bytes]]:
        def refuse(path: Path) -> None:
            raise InputError(f"{path} is damaged. `tsalbp run {self.folder.path}` redoes its runs; then archive it.")

        failed = 0
        for path, table in read_parts(self.folder, refuse):
            self.versions.update(table["versions"].to_pylist())
            failed += table["status"].to_pylist().count("failed")
            for run in table.group_by(["solver", "problem_id"]).aggregate([]).drop_null().to_pylist():
                solver = json.loads(run["solver"])
                if (revision := (solver["base"], solver["revision"])) in UNSOUND:
                    self.withdrawn.setdefault(run["problem_id"], set()).add(revision)
            yield f"runs/{path.name}", path.read_bytes()
        if failed:
            self.warn(f"Note: the archive holds {count(failed, 'failed run')}, which `tsalbp status` lists.")

    def _problems(self) -> Iterator[tuple[str, bytes]]:
        records = self.folder.read("problems.json")
        require(bool(records), f"{self.folder.path}/problems.json is missing. Run the study again.")
        self.notes = {each["instance_id"]: each["withheld"] for each in records.values() if "withheld" in each}
        for instance_id, record in {each["instance_id"]: each for each in records.values()}.items():
            if instance_id not in self.notes:
                document = self.folder.instance(record)
                if benchmark := benchmark_in(document):
                    self.notes[instance_id] = note_of(document, benchmark)
                else:
                    self.kept.add(instance_id)
                    yield f"instances/{instance_id}.json", json.dumps(document).encode()
        for problem_id, record in records.items():
            if record["instance_id"] in self.notes:
                record["withheld"] = self.notes[record["instance_id"]]
                for base, revision in self.withdrawn.get(problem_id, ()):
                    if (key := f"{base} {revision}") not in record.setdefault("misled", {}):
                        record["misled"][key] = UNSOUND[base, revision](self.folder.problem(record))
        yield "problems.json", json.dumps(records).encode()

    def _versions(self) -> str:
        rows = [f"{count(runs, 'run')}: {made or 'imported, or failed'}" for made, runs in self.versions.most_common()]
        return "\n".join([*rows, f"Archived by tsalbp {__version__}", ""])

    def _readme(self) -> str:
        study, names = self.folder.manifest().get("study", {}), sorted({n["benchmark"] for n in self.notes.values()})
        text = Path(__file__).with_name("archive_readme.md").read_text(encoding="utf-8")
        return text.format(
            name=study.get("name", "study"),
            runs=count(self.versions.total(), "run"),
            version=__version__,
            withheld=", ".join(names) or "none",
        )


def _without_benchmarks(code: dict[str, Any]) -> dict[str, Any]:
    """A solver may list a benchmark's file among its own."""
    for path, file in code.get("files", {}).items():
        data = file["text"].encode() if "text" in file else base64.b64decode(file.get("base64", ""))
        if name := benchmarks.named_by_content(data):
            code["files"][path] = {"benchmark": name}
    return code
