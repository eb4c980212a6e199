"""What commands share: exit codes, messages, and common options."""

import re
import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tsalbp.model.errors import require

RUNS_FAILED, BAD_INPUT, NO_LINE, INTERRUPTED = 1, 2, 3, 130


def complain(message: object) -> None:
    print(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", str(message)), file=sys.stderr)


@contextmanager
def sigterm_as_ctrl_c() -> Iterator[None]:
    theirs = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, theirs)


def parameters_of(arguments: Namespace) -> dict[str, Any]:
    """What --set gives."""
    from tsalbp.instances.text import parse_value

    for text in arguments.set:
        require("=" in text, f'--set takes KEY=VALUE, not "{text}".')
    return {key: parse_value(value) for key, _, value in (text.partition("=") for text in arguments.set)}


def add_folder(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")


def add_study(parser: ArgumentParser) -> None:
    parser.add_argument("study", metavar="STUDY", help="a name from `tsalbp list studies`, or a YAML file")
    parser.add_argument("overrides", nargs="*", metavar="key=value", help="such as seeds=3 budget.seconds=2 out=DIR")
