"""Taking other people's results into a folder, from a CSV with a row per point of a front."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from tsalbp.campaign.records import table_of
from tsalbp.instances.encoding import decoded
from tsalbp.instances.tables.values import require_sound
from tsalbp.instances.text import read_bytes
from tsalbp.model.checker import InvalidLine, check, per_task_of, placement_of
from tsalbp.model.errors import InputError, require, suggestion
from tsalbp.model.identity import digest
from tsalbp.model.numbers import exact, plain
from tsalbp.model.problem import Problem
from tsalbp.model.result import line_fields
from tsalbp.store.folder import Folder
from tsalbp.store.parts import RunWriter

_WHOLE = ("stations", "workers", "tool_units", "seed")


class _NoInstance(InputError):
    """No fault of a row, and not worth another download for each."""


def import_results(path: Path, source: Path, warn: Callable[[str], None]) -> tuple[int, int]:
    """Gives how many runs came in, and how many of them are unchecked. One bad row keeps the whole file out."""
    folder = Folder.existing(path)
    with folder.writing():
        plan = folder.plan()
        try:
            text, guess = decoded(read_bytes(source))
            if guess:
                warn(f"{source}: guessed that its text is in {guess}. If names look wrong, save it as UTF-8.")
            rows = _Reader(folder, plan.to_pylist()).runs(text)
        except (InputError, csv.Error) as error:
            raise InputError(f"{source}: {error}") from None
        writer = RunWriter(folder, plan, warn)
        writer.remove({row["run_id"] for row in rows})
        writer.append(table_of(rows, writer.schema))
    return len(rows), sum(not row["checked"] for row in rows)


class _Reader:
    def __init__(self, folder: Folder, plan: list[dict[str, Any]]) -> None:
        self.folder, self.records = folder, folder.read("problems.json")
        self.swept = [name for name, kind in folder.manifest().get("swept", {}).items() if kind == "problem"]
        self.algorithms, self.first_stage = {cell["algorithm"] for cell in plan}, plan[0]["stage"]
        self.cases: dict[tuple[str, str], dict[str, dict[str, Any]]] = defaultdict(dict)
        for cell in plan:
            labels = {name: cell[name] for name in ("stage", "instance", "problem_id", *self.swept)}
            self.cases[cell["stage"], cell["instance"]][cell["problem_id"]] = labels
        self.problems: dict[str, Problem] = {}

    def runs(self, text: str) -> list[dict[str, Any]]:
        header = text.lstrip().partition("\n")[0]
        table = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=header.count))
        rows = (row for row in table if any(map(str.strip, row)))
        names = [re.sub(r"[ -]", "_", name.strip().lower()) for name in next(rows, [])]
        require(
            {"algorithm", "instance"} <= set(names), 'its first row must name the columns "algorithm" and "instance".'
        )
        runs: dict[str, dict[str, Any]] = {}
        errors = []
        for row in rows:
            try:
                require(not any(row[len(names) :]), "it has more cells than the header. Quote those that hold a comma.")
                self._add(runs, {name: cell.strip() for name, cell in zip(names, row) if cell.strip()})
            except _NoInstance:
                raise
            except (InputError, InvalidLine) as error:
                errors.append(f"row {table.line_num}: {error}")
        require(not errors, "\n  ".join(["nothing was imported.", *errors[:20]]))
        require(bool(runs), "it has no rows below its header.")
        return list(runs.values())

    def _add(self, runs: dict[str, dict[str, Any]], row: dict[str, str]) -> None:
        name, case, seed = row.get("algorithm"), self._case(row), _number(row.get("seed", "1"), "seed")
        require(name is not None, "the algorithm is missing.")
        require_sound(name or "", "the algorithm")
        require(name not in self.algorithms, f'the study has its own "{name}". Give the imported one another name.')
        run_id = digest("imported", case["stage"], case["problem_id"], name, seed)
        about = {"run_id": run_id, "algorithm": name, "seed": seed, "status": "done", "outcome": "feasible"}
        flags = {"imported": True, "checked": True, "finished": datetime.now(UTC), "front": [], "trace": []}
        run = runs.setdefault(run_id, case | about | flags)
        run["checked"] &= "assignment" in row
        run["seconds"] = _number(row["seconds"], "seconds") if "seconds" in row else run.get("seconds")
        objectives, line = self.records[case["problem_id"]]["objectives"], self._line(case["problem_id"], row)

        def covers(one: dict[str, Any], other: dict[str, Any]) -> bool:
            return all(one[objective] <= other[objective] for objective in objectives)

        if not any(covers(kept, line) for kept in run["front"]):
            front = [line, *(kept for kept in run["front"] if not covers(line, kept))]
            run["front"] = sorted(front, key=lambda each: [each[objective] for objective in objectives])

    def _case(self, row: dict[str, str]) -> dict[str, Any]:
        stage, instance = row.get("stage", self.first_stage), row.get("instance", "")
        if (stage, instance) not in self.cases:
            hint = suggestion(instance, {label for its_stage, label in self.cases if its_stage == stage})
            raise InputError(f'stage "{stage}" of the study has no instance "{instance}". {hint}')
        cases = list(self.cases[stage, instance].values())
        for name in (name for name in self.swept if name in row):
            cases = [case for case in cases if str(case[name]).lower() in (row[name].lower(), f"{row[name]}.0")]
        require(len(cases) == 1, f"give the swept values of one of the study's problems: {', '.join(self.swept)}.")
        return cases[0]

    def _line(self, problem_id: str, row: dict[str, str]) -> dict[str, Any]:
        objectives = self.records[problem_id]["objectives"]
        claimed = {name: _number(row[name], name) for name in objectives if name in row}
        if "assignment" not in row:
            require(len(claimed) == len(objectives), f"give {' and '.join(objectives)}, or an assignment.")
            return claimed | {"proven": False}
        if problem_id not in self.problems:
            try:
                self.problems[problem_id] = self.folder.problem(self.records[problem_id])
            except InputError as error:
                raise _NoInstance(f"nothing was imported. {error}") from None
        problem = self.problems[problem_id]
        fields: dict[str, Any] = {
            "assignment": _numbers(row["assignment"], "stations"),
            "stations": claimed.get("stations"),
        }
        for name, _, is_time in per_task_of(problem):
            fields[name] = _numbers(row.get(name, ""), name if is_time else f"{name}s")
        line = line_fields(problem, check(problem, placement_of(problem, fields)))
        for name, value in claimed.items():
            require(abs(line[name] - value) < 1e-6, f"it says that {name} is {value}, but its line has {line[name]}.")
        return line


def _numbers(text: str, name: str) -> list[float]:
    """Commas split the list, unless spaces already do: then they are decimal marks."""
    spaced = re.search(r"\d\s+\d", text) and not re.search(r",\s", text)
    return [_number(word, name) for word in re.findall(r"[^\s;\[\]]+" if spaced else r"[^\s,;\[\]]+", text)]


def _number(text: str, name: str) -> float:
    value = exact(text if re.fullmatch(r"\d+,\d{3}", text) else text.replace(",", "."), name)
    require(name not in _WHOLE or value.denominator == 1, f"{name} must be a whole number, not {text}.")
    return plain(value)
