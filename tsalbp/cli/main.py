"""The entry point: it turns errors into one message and an exit code."""

import gc
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from tsalbp.cli.arguments import parser
from tsalbp.model.errors import InputError, InputWarning, SolverError

RUNS_FAILED, BAD_INPUT, NO_LINE, INTERRUPTED = 1, 2, 3, 130


def complain(message: object) -> None:
    print(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", str(message)), file=sys.stderr)


def _escape_what_cannot_be_printed() -> None:
    """Redirected output on Windows is in a code page that lacks most letters. They are shown as \\u0142 instead."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # the process is ours, and collecting while numba is imported costs a fifth of the start-up
        gc.set_threshold(50_000)
    _escape_what_cannot_be_printed()
    commands = parser()
    arguments = commands.parse_args(argv)
    if "handler" not in arguments:
        commands.print_help()
        return BAD_INPUT
    module, _, function = arguments.handler.partition(":")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = lambda message, *_, **__: complain(f"Note: {message}")
            return int(getattr(import_module(f"tsalbp.cli.{module}"), function)(arguments) or 0)
    except KeyboardInterrupt:
        complain("Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:  # the reader of our output, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except InputError as error:
        complain(f"tsalbp: {error}")
    except SolverError as error:
        complain(f"tsalbp: the solver is at fault, so its result is withheld: {error}. Try another --algorithm.")
        return RUNS_FAILED
    except MemoryError:
        complain("tsalbp: there is not enough memory for this algorithm on this instance. Try --algorithm auto.")
    except OSError as error:
        complain(f"tsalbp: {error.filename}: {error.strerror}." if error.filename else f"tsalbp: {error}.")
    return BAD_INPUT
