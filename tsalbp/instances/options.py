"""What a user can say about how a file is to be read."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Reading:
    ignore_sections: bool = False
    columns: dict[str, str] = field(default_factory=dict)
    """The header or number of a table's column, by its role."""
    sheet: str | None = None
    decimal: Literal[".", ","] | None = None
    demand: str | None = None
    """A file with the demand table."""
    precedences: str | None = None
    """A file with the precedences, as pairs, lists or a matrix."""
    encoding: str | None = None
    allowance: float | str | None = None
    """The share by which all task times are raised: 0.12 or "12%"."""
