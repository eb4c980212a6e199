"""A results folder and its small files. Nothing read here is ever run."""

import json
import os
import re
import warnings
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from tsalbp.files import write_atomically
from tsalbp.instances.formats.document import from_document
from tsalbp.locking import LEASE_SECONDS, Busy, held_alone
from tsalbp.model.errors import InputError, InputWarning, require
from tsalbp.model.problem import Problem
from tsalbp.store.withheld import restored

FORMAT_VERSION = 2
"""Version 2 gave lines further measures. `RunWriter` adds them, as nulls, to the runs of an older folder."""
REPRODUCTION = "reproduction.txt"
"""Marks the tables that a checkout keeps in results/STUDY, beside which a campaign may write."""
SUBMISSIONS = "slurm"
REFERENCES = "references.json"
"""The copy of what `analysis.reference_from` names: `from` where, and by problem a `front` and a `point`."""
# Parquet's own checksums leave out the footer and the page headers. Ours covers the file, and sits in its metadata.
_SEAL = b"crc32 of the rest: "


def parquet_bytes(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    table = table.combine_chunks().replace_schema_metadata()
    with pq.ParquetWriter(sink, table.schema, compression="zstd") as writer:
        writer.write_table(table)
        writer.add_key_value_metadata({"tsalbp": _SEAL + b"0" * 8})
    return _sealed(bytes(sink.getvalue()))


def _sealed(data: bytes) -> bytes:
    before, seal, after = data.rpartition(_SEAL)
    return before + seal + b"%08x" % zlib.crc32(after[8:], zlib.crc32(before)) + after[8:] if seal else data


def read_parquet(path: Path, columns: list[str] | None = None) -> pa.Table:
    """Raises ValueError if the file is damaged. It is read in one go, as a campaign may be replacing it."""
    data = path.read_bytes()
    if _sealed(data) != data:
        raise ValueError("its checksum is wrong")
    try:
        table = pq.ParquetFile(pa.BufferReader(data)).read(columns).replace_schema_metadata()
        table.validate(full=True)
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise ValueError(str(error)) from None
    return table


class Taken(InputError):
    """Another process holds the folder."""


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._is_lost: Callable[[], bool] = lambda: False

    @classmethod
    def existing(cls, path: Path) -> "Folder":
        if not (path / "study.json").is_file():
            raise InputError(f"{path} is not a results folder: it has no study.json. `tsalbp run` makes one.")
        folder = cls(path)
        folder.manifest()
        return folder

    def manifest(self) -> dict[str, Any]:
        """The format version, the resolved study, and which columns are swept."""
        manifest = self.read("study.json")
        version = manifest.get("format_version", FORMAT_VERSION)
        if not isinstance(version, int) or version > FORMAT_VERSION:
            raise InputError(
                f"{self.path} has format version {version}, and this tsalbp reads up to {FORMAT_VERSION}. "
                "Upgrade tsalbp. The folder was not touched."
            )
        return manifest

    def mark_upgraded(self) -> None:
        """Before its runs take the present shape, which an older tsalbp would take for damage."""
        if (manifest := self.manifest()) and manifest.get("format_version") != FORMAT_VERSION:
            self.write("study.json", manifest | {"format_version": FORMAT_VERSION})

    def read(self, name: str) -> dict[str, Any]:
        path = self.path / name
        try:
            values = json.loads(path.read_bytes()) if path.exists() else {}
        except (ValueError, RecursionError):
            values = None
        if not isinstance(values, dict):
            raise InputError(f"{path} is damaged. Restore it from a copy, or delete it and run the study again.")
        return values

    def write(self, name: str, values: dict[str, Any]) -> None:
        self.write_bytes(name, json.dumps(values, indent=1 if name == "study.json" else None).encode())

    def write_bytes(self, name: str, data: bytes) -> None:
        path = self.path / name
        if not path.is_file() or path.read_bytes() != data:
            self.refuse_if_lost()
            write_atomically(path, data)

    def plan(self) -> pa.Table:
        """One row per run that the study asks for. A run that waits for another stage has no id yet."""
        try:
            return read_parquet(self.path / "plan.parquet")
        except (ValueError, FileNotFoundError):
            raise InputError(f"{self.path}/plan.parquet is missing or damaged. Run the study again.") from None

    def instance(self, record: dict[str, Any]) -> dict[str, Any]:
        """The instance behind an entry of problems.json: its copy, or the benchmark that an archive left out."""
        name = f"instances/{checked_id(record['instance_id'])}.json"
        if (self.path / name).exists():
            return self.read(name)
        try:
            return restored(record)
        except InputError as error:
            raise InputError(f"{self.path} holds no copy of {record['instance']}, and {error}") from None

    def problem(self, record: dict[str, Any]) -> Problem:
        """The problem behind an entry of problems.json."""
        document = self.instance(record)
        try:
            return Problem(from_document(document, record["instance"]), **record["arguments"])
        except InputError as error:
            raise InputError(f"{self.path}: the stored copy of {record['instance']} is damaged: {error}") from None

    def refuse_foreign(self) -> None:
        self.manifest()
        ours = any((self.path / name).exists() for name in (".lock", "study.json", REPRODUCTION))
        if self.path.exists() and not ours and (not self.path.is_dir() or any(self.path.iterdir())):
            raise InputError(f"{self.path} exists and is not a results folder. Choose another with out=...")

    @contextmanager
    def at_rest(self) -> Iterator[None]:
        """Keep writers out while the folder is read as a whole. It may be one that we cannot write to."""
        lock = self.path / ".lock"
        with self.writing() if os.access(lock, os.W_OK) else nullcontext():
            yield

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Hold the folder alone. The lock of a process that has died is taken over."""
        self.refuse_foreign()
        self.path.mkdir(parents=True, exist_ok=True)

        def on_wait(host: str) -> None:
            note = f"{self.path} is locked from {host}, which has gone silent. Waiting {LEASE_SECONDS:g} s to be sure."
            warnings.warn(note, InputWarning, stacklevel=2)

        with ExitStack() as held:
            try:
                self._is_lost = held.enter_context(held_alone(self.path / ".lock", on_wait))
            except Busy:
                raise Taken(f"another tsalbp is writing to {self.path}. Wait for it, or use another folder.") from None
            yield

    def refuse_if_lost(self) -> None:
        """A writer that was cut off for long may have been taken for dead."""
        require(not self._is_lost(), f"the lock on {self.path} was lost. What was saved is intact: run this again.")

    def shards(self) -> list["Folder"]:
        """The folders in which Slurm's jobs keep their runs until those are merged into this one."""
        return [Folder(path) for path in sorted((self.path / SUBMISSIONS).glob("*/shard-*")) if path.is_dir()]


def refuse_unrelated(source: str, references: Collection[str], problems: Collection[str]) -> None:
    require(
        not set(references).isdisjoint(problems),
        f"analysis.reference_from: {source} has a front for none of this study's problems. "
        "Their instances, limits and objectives must be the same.",
    )


def checked_id(text: object) -> str:
    """An id from a stored file, safe to use in a path."""
    if not isinstance(text, str) or not re.fullmatch("[0-9a-f]{8,64}", text):
        raise InputError(f"the results folder is damaged: {text!r} is not an id.")
    return text
