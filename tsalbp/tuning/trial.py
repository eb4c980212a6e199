"""A Trial: one setting of the parameters, and how far it got."""

from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from tsalbp.study.recipes import Recipe


@dataclass(eq=False)
class Trial:
    number: int
    parameters: dict[str, Any]
    recipe: Recipe
    scores: list[float] = field(default_factory=list)
    """On the first so many training problems."""
    error: str | None = None
    stopped: bool = False
    repeats: "Trial | None" = None
    """An earlier trial with the same parameters. Its runs and its result stand for this one's."""

    @property
    def state(self) -> str:
        if self.repeats:
            return "repeat"
        return "failed" if self.error else "stopped" if self.stopped else "complete"

    def score(self, problems: int | None = None) -> float:
        # Rounded, so that the order of a sum cannot break a tie.
        return round(fmean(self.scores[:problems]), 12)

    def record(self) -> dict[str, Any]:
        shown = self.repeats or self
        return {
            "trial": self.number,
            "state": self.state,
            "score": shown.score() if shown.scores else None,
            "instances": len(shown.scores),
            "parameters": self.parameters,
            "note": f"the same as trial {shown.number}" if self.repeats else self.error,
        }
