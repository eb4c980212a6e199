"""A Result: what one run of one solver found."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from tsalbp.model.checker import layout_of, per_task_of
from tsalbp.model.line import Line
from tsalbp.model.numbers import written
from tsalbp.model.problem import Problem
from tsalbp.model.rules.allowance import share_of
from tsalbp.model.rules.evenness import smoothness

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Improvement(NamedTuple):
    """A line that entered the front, and when."""

    seconds: float
    iterations: int
    evaluations: int
    line: Line


@dataclass(frozen=True, kw_only=True)
class Result:
    problem: Problem = field(repr=False)
    status: Status
    """`optimal` means that the front is complete and proven; `unknown`, that no line was found or ruled out."""
    lines: tuple[Line, ...]
    iterations: int
    evaluations: int
    """Complete lines built."""
    seconds: float
    """Spent in the solver, without start-up, compiling and checking."""
    reason: str | None = None
    """Why there is no line."""
    interrupted: bool = False
    trace: tuple[Improvement, ...] = field(default=(), repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `tsalbp solve --json` prints."""
        allowance = share_of(self.problem.instance)
        return {
            "status": self.status,
            "iterations": self.iterations,
            "evaluations": self.evaluations,
            "seconds": round(self.seconds, 6),
            "lines": [self._named(line) for line in self.lines],
            **({"reason": self.reason} if self.reason else {}),
            **({"allowance": written(allowance)} if allowance else {}),
        }

    def _named(self, line: Line) -> dict[str, Any]:
        fields = line_fields(self.problem, line)
        for name in ("assignment", *(column.name for column in per_task_of(self.problem))):
            fields[name] = dict(zip(self.problem.instance.tasks, fields[name]))
        layout = layout_of(self.problem, line)
        for rule in self.problem.rules:
            fields |= rule.printed(layout)
        return fields | {"smoothness": smoothness(layout)}


def line_fields(problem: Problem, line: Line) -> dict[str, Any]:
    """All that is known of a line, as JSON values."""
    known = {name: value for name, value in vars(line).items() if value is not None and not name.startswith("_")}
    for rule in problem.rules:
        known |= rule.details(layout_of(problem, line)) if rule.details else {}
    return {name: list(value) if isinstance(value, tuple) else value for name, value in known.items()}
