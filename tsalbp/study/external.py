"""Any executable as a solver: it is given the problem as a file, and answers in JSON."""

import hashlib
import json
import os
import shutil
import tempfile
import time
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from tsalbp.instances.formats.document import to_document
from tsalbp.model.checker import InvalidLine, placement_of
from tsalbp.model.errors import require
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.solvers.contract import Context, Solver, Step
from tsalbp.study.processes import started

MAX_OUTPUT = 50 * 2**20
MAX_COMPLAINT = 4000  # room for a traceback


@dataclass(frozen=True, kw_only=True)
class External(Solver):
    own_clock = True

    command: tuple[str, ...]
    """The program and its arguments; no shell reads them. The problem's file is added at the end."""
    grace_seconds: float = 1.0
    """How far past its budget it may run before it is killed."""
    home: Path = field(default=Path(), init=False)

    def __post_init__(self) -> None:
        require(bool(self.command), "command must name a program.")

    def rooted(self, home: Path) -> "External":
        """The same, with relative paths that start at `home`."""
        solver = replace(self)
        object.__setattr__(solver, "home", home)
        require(bool(shutil.which(solver.arguments[0])), f'there is no program "{self.command[0]}" that can be run.')
        return solver

    @property
    def files(self) -> list[Path]:
        return self.files_from(self.home)

    def files_from(self, home: Path) -> list[Path]:
        return [home / word for word in self.command if os.path.isfile(home / word)]  # noqa: PTH113

    @property
    def arguments(self) -> list[str]:
        files = self.files
        return [str(self.home / word) if self.home / word in files else word for word in self.command]

    def refuses(self, problem: Problem) -> None:
        """Nothing: the checker will tell."""

    def start(self, problem: Problem, context: Context) -> "_Call":
        return _Call(self, problem, context)


def checksum(file: Path) -> str:
    """Asked for around every run, so a file that has long been untouched is read only once."""
    state = file.stat()
    settled = time.time() - max(state.st_mtime, state.st_ctime) > 3  # some file systems keep coarse times
    read = _checksum if settled else _checksum.__wrapped__
    return read(file, state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns)


@cache
def _checksum(file: Path, *state: int) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@dataclass
class _Call:
    solver: External
    problem: Problem
    context: Context

    def advance(self, iterations: int) -> Step:
        budget = self.context.budget
        request = {
            "instance": to_document(self.problem.instance),
            "problem": self.problem.arguments(),
            "seed": self.context.seed,
            "budget": {name: getattr(budget, name, None) for name in ("seconds", "iterations", "evaluations")},
        }
        # Windows cannot delete the files of a killed process until that is quite gone.
        with tempfile.TemporaryDirectory(prefix="tsalbp-", ignore_cleanup_errors=True) as scratch:
            folder = Path(scratch)
            (folder / "problem.json").write_text(json.dumps(request), encoding="utf-8")
            trouble = self._run(folder)
            answers = (folder / "stdout").read_bytes()[:MAX_OUTPUT].strip().splitlines(keepends=True)
            complaint = (folder / "stderr").read_bytes()[-MAX_COMPLAINT:].decode(errors="replace").strip()
        # One JSON object, or one per row as the search improves; then the last whole one counts.
        for text in (b"".join(answers), *answers[:-3:-1]):
            try:
                answer = json.loads(text)
            except ValueError:
                continue
            if isinstance(answer, dict) and isinstance(answer.get("lines"), list) and trouble in (None, _LATE):
                placements = [self._placement(line) for line in answer["lines"]]
                return Step(1, int(answer.get("evaluations", len(placements))), placements, finished=True)
        last_row = complaint.rpartition("\n")[2][-300:]
        error = RuntimeError(f"{self.solver.command[0]} {trouble or 'printed no JSON with lines'}. {last_row}".strip())
        error.add_note(complaint if complaint != last_row else "")
        raise error

    def _run(self, folder: Path) -> str | None:
        """Run it to its end or its budget's, and say what went wrong."""
        budget, began = self.context.budget, time.monotonic()
        allowed = self.context.seconds_left() + self.solver.grace_seconds
        by_cpu = budget is not None and budget.clock == "cpu"
        with started([*self.solver.arguments, str(folder / "problem.json")], folder) as program:
            while (code := program.exit_code()) is None:
                wall = time.monotonic() - began
                if wall > allowed and (not by_cpu or wall > 3 * allowed or program.cpu_seconds() > allowed):
                    return _LATE
                if max((folder / name).stat().st_size for name in ("stdout", "stderr")) > MAX_OUTPUT:
                    return f"printed more than {MAX_OUTPUT >> 20} MB"
                time.sleep(min(0.05, 0.001 + wall / 20))
            return f"ended with code {code}" if code else None

    def _placement(self, line: object) -> Placement:
        if not isinstance(line, dict) or "assignment" not in line:
            raise InvalidLine(['each of "lines" must be an object with an "assignment"'])

        tasks = self.problem.instance.tasks
        fields = {key: list(map(value.get, tasks)) if isinstance(value, dict) else value for key, value in line.items()}
        return placement_of(self.problem, fields)


_LATE = "ran past its budget and was killed"
