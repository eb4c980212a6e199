"""A file that is being read: its bytes, its text, and the notes about it."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from tsalbp.instances.encoding import decoded, is_utf8
from tsalbp.instances.text import read_bytes
from tsalbp.model.errors import InputError, InputWarning


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes
    encoding: str | None = None

    @classmethod
    def companion(cls, path: Path, encoding: str | None) -> "Source":
        """A file beside the instance. It may share the instance's code page, or be UTF-8, as those that we write."""
        data = read_bytes(path)
        return cls(path.name, data, None if is_utf8(data) else encoding)

    @property
    def is_workbook(self) -> bool:
        if self.data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("it is an old or password-protected Excel file. Save it as .xlsx or CSV.")
        return self.data.startswith(b"PK\x03\x04")

    @cached_property
    def text(self) -> str:
        text, guess = decoded(self.data, self.encoding)
        if guess:
            self.note(f"guessed that its text is in {guess}. If names look wrong, give --encoding NAME.")
        return text

    def note(self, message: str) -> None:
        warnings.warn(f"{self.name}: {message}", InputWarning, stacklevel=2)


@contextmanager
def about(what: str) -> Iterator[None]:
    """Says in an error which of several files it is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
