"""Keeping users' text from acting as anything else."""

import re

FORMULA_START = r"^([=+\-@\t\r])"


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def inert(text: str) -> str:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    return re.sub(FORMULA_START, r"'\1", text)
