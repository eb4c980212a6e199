"""The trials run in a process of their own, so that a solver which hangs or crashes only ends that."""

import multiprocessing
import re
import signal
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import IO, Any

import psutil

from tsalbp.campaign.conformance.findings import Breach, Finding, Note, Refusal, Trying
from tsalbp.model.errors import InputError, InputWarning
from tsalbp.model.failure import headline, traceback_of
from tsalbp.solvers.user_code.tracebacks import CodeError, user_text
from tsalbp.study.recipes import solver_named

HANG_SECONDS = 15.0
_LAST_WORDS = "last-words.txt"


def check_solver(algorithm: str, parameters: dict[str, Any]) -> Iterator[Finding]:
    """What is found, as it is found."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    with tempfile.TemporaryDirectory(prefix="tsalbp-", ignore_cleanup_errors=True) as scratch:
        process = context.Process(target=_serve, args=(theirs, algorithm, parameters, Path(scratch), HANG_SECONDS))
        process.start()
        theirs.close()
        where = ""
        try:
            for finding in _received(ours, process):
                if finding is None:
                    return
                where = f"On {finding.problem}: " if isinstance(finding, Trying) else where
                yield finding
            process.join(5)
        finally:
            _end(process)
        yield _death(Path(scratch, _LAST_WORDS), where, process.exitcode)


def _received(pipe: Connection, process: BaseProcess) -> Iterator[Finding | None]:
    # The pipe alone would not tell of a death while a process that the solver forked holds it open.
    with suppress(EOFError, BrokenPipeError):  # the second is how Windows tells of a closed pipe
        while process.is_alive() or pipe.poll():
            if pipe.poll(0.2):
                yield pipe.recv()


def _end(process: BaseProcess) -> None:
    if process.is_alive():
        with suppress(psutil.Error):
            for child in psutil.Process(process.pid).children(recursive=True):
                child.kill()
        process.kill()
    process.join()


def _death(last_words: Path, where: str, code: int | None) -> Breach:
    text = last_words.read_text(encoding="utf-8", errors="replace") if last_words.exists() else ""
    frames = re.findall(r'File ".*user_code_\w+[\\/](?:_[\\/])*(.*)", line (\d+) in (.*)', text)
    stack = "\n".join(f'File "{file}", line {line}, in {function}' for file, line, function in reversed(frames))
    if text.startswith("Timeout"):
        remedy = "Return from every call soon. Look for a loop that cannot end, such as one with no task that fits."
        return Breach("Hangs", f"{where}a call did not return within {HANG_SECONDS:g} s.", remedy, stack)
    how = re.sub("^(Fatal Python error|Windows fatal exception): ", "", text.partition("\n")[0]) or f"exit code {code}"
    remedy = "Look for an index out of range in compiled code. NUMBA_BOUNDSCHECK=1 makes numba tell where."
    return Breach("Crashes", f"{where}it ended its process ({how}).", remedy, stack)


def _serve(pipe: Connection, algorithm: str, parameters: dict[str, Any], scratch: Path, patience: float) -> None:
    """In the new process. None says that it reached its end."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tempfile.tempdir = str(scratch)  # so that what it leaves is removed, however it ends
    warnings.showwarning = lambda message, *_, **__: pipe.send(Note(user_text(str(message))))
    with (scratch / _LAST_WORDS).open("w", encoding="utf-8") as last_words:
        _check(algorithm, parameters, last_words, patience, pipe.send)
    sys.stdout.flush()
    pipe.send(None)


def _check(
    algorithm: str, parameters: dict[str, Any], last_words: IO[str], patience: float, tell: Callable[[Finding], None]
) -> None:
    from tsalbp.campaign.conformance.trials import Trials
    from tsalbp.campaign.conformance.watch import Watch

    watch = Watch(last_words, patience)
    warnings.filterwarnings("ignore", ".* which has no effect", InputWarning)  # it is told as a breach
    try:
        with watch.call(loads=True):
            solver = solver_named(algorithm, parameters)
    except CodeError as error:
        tell(Breach("Error", headline(str(error)), "Mend the code.", traceback_of(str(error))))
    except InputError as error:
        tell(Refusal(str(error)))
    else:
        Trials(solver, watch, tell).run()
