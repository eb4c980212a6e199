"""A Code: the files of a user's solver as plain data, free of the machine that they came from."""

import base64
import posixpath
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from typing import Any

NAMELESS = "__solver__"
"""The module name of a solver's file whose own name is unknown, taken, or not one that Python can import."""


@dataclass(frozen=True, eq=False)
class Code:
    files: dict[str, bytes]
    """By their paths in a copy: relative, with forward slashes."""
    modules: dict[str, str]
    """For each name that can be imported, its file. A namespace package has its folder."""
    entry: str | None
    """The module that holds the solver's class. A program has none."""
    text: str | None = None
    """Set if the solver is one file, which is then named and stored by this text alone."""
    origins: dict[str, str] = field(default_factory=dict)
    """Where the user keeps each file. For messages: it is neither hashed nor stored."""

    def __post_init__(self) -> None:
        for path in (*self.files, *self.modules.values()):
            if {"", ".", ".."} & set(path.split("/")) or set(path) & set("\\:\0"):
                raise ValueError(f"{path!r} is not a plain path inside a folder")
        if self.entry is not None and self.modules.get(self.entry) not in self.files:
            raise ValueError("the solver's own file is missing")

    @classmethod
    def of_text(cls, text: str, name: str = "solver.py", origin: str | None = None) -> "Code":
        return cls({name: text.encode()}, {NAMELESS: name}, NAMELESS, text, {name: origin} if origin else {})

    @cached_property
    def fingerprint(self) -> object:
        """All that tells this code from other code, to be hashed as JSON. A change here would orphan stored runs."""
        if self.text is not None:
            return self.text
        # Paths start at the solver's folder, so that the names of the folders around it do not count.
        folder, name = posixpath.split(self.modules[self.entry] if self.entry else "")
        paths = {path: posixpath.relpath(f"/{path}", f"/{folder}") for path in self.files}
        return [name, {paths[path]: _checksum(path, data) for path, data in sorted(self.files.items())}]

    def to_document(self) -> dict[str, Any]:
        files = {path: _spelled(data) for path, data in sorted(self.files.items())}
        return {"entry": self.entry, "modules": dict(sorted(self.modules.items())), "files": files}

    @classmethod
    def from_document(cls, document: dict[str, Any]) -> "Code":
        """Raises ValueError if it is not what `to_document` gives."""
        try:
            files = {
                path: file["text"].encode() if "text" in file else base64.b64decode(file["base64"], validate=True)
                for path, file in document["files"].items()
            }
            return cls(files, dict(document["modules"]), document["entry"])
        except (KeyError, TypeError, AttributeError):
            raise ValueError("it does not list a solver's files") from None


def _checksum(path: str, data: bytes) -> str:
    # Python reads both line ends alike, and git changes them between systems.
    return sha256(data.replace(b"\r\n", b"\n") if path.endswith(".py") else data).hexdigest()


def _spelled(data: bytes) -> dict[str, str]:
    try:
        return {"text": data.decode()}
    except UnicodeDecodeError:
        return {"base64": base64.b64encode(data).decode()}
