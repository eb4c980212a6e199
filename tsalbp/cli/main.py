"""The entry point: it turns errors into one message and an exit code."""

import argparse
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from tsalbp.cli.common import BAD_INPUT, INTERRUPTED, RUNS_FAILED, complain
from tsalbp.model.errors import InputError, InputWarning, SolverError
from tsalbp.model.failure import colourless
from tsalbp.version import __version__

COMMANDS = (
    *("solve", "check", "check_solver", "init", "completion", "export", "info"),
    *("run", "plan", "tune", "status", "report", "show", "replay", "merge", "import_", "archive"),
    *("list", "data", "generate"),
)
"""Each is a module with a summary as its docstring, `options(parser)` and `main(arguments)`.

It imports what is heavy inside its functions, so that --help is instant.
"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would become ambiguous with the next new option.
        super().__init__(allow_abbrev=False, **options)
        self._is_looking_further = False

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """argparse takes the words up to the first option for all that there are, unless asked to look further."""
        parsed, left = super().parse_known_args(args, namespace)
        if not left or self._subparsers or self._is_looking_further:
            return parsed, left
        self._is_looking_further = True
        try:
            return self.parse_known_intermixed_args(args, namespace)
        finally:
            self._is_looking_further = False

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See `{self.prog} --help`.\n")


def parser() -> argparse.ArgumentParser:
    main = _Parser(
        prog="tsalbp", description="Balance assembly lines in time and space, and compare algorithms for it."
    )
    main.add_argument("--version", action="version", version=f"tsalbp {__version__}")
    commands = main.add_subparsers(title="commands", metavar="COMMAND")

    for name in COMMANDS:
        module = import_module(f"tsalbp.cli.{name}")
        command = commands.add_parser(
            name.rstrip("_").replace("_", "-"), help=module.__doc__, description=module.__doc__
        )
        command.set_defaults(handler=module.main, parser=main)
        module.options(command)
    return main


def _escape_what_cannot_be_printed() -> None:
    """Redirected output on Windows is in a code page that lacks most letters. They are shown as \\u0142 instead."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _handle(arguments: argparse.Namespace) -> int:
    """Whichever command runs a user's code, an error in that code is shown as theirs."""
    try:
        return int(arguments.handler(arguments) or 0)
    except (InputError, BrokenPipeError):
        raise
    except (Exception, SystemExit) as error:
        from tsalbp.solvers.user_code.tracebacks import describe, user_spot

        if not user_spot(error):
            raise
        complain(f"tsalbp: the solver failed: {describe(error)}")
        return RUNS_FAILED


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # the process is ours, and collecting while numba is imported costs a fifth of the start-up
        gc.set_threshold(50_000)
    _escape_what_cannot_be_printed()
    commands = parser()
    arguments = commands.parse_args(argv)
    if "handler" not in arguments:
        commands.print_help()
        return BAD_INPUT
    return run_command(arguments)


def run_command(arguments: argparse.Namespace) -> int:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = lambda message, *_, **__: complain(f"Note: {colourless(str(message))}")
            return _handle(arguments)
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
