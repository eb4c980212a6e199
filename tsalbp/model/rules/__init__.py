"""The optional rules, one module each. To add one, list its `RULE` here, and its `Measures` if it has any."""

from dataclasses import dataclass

from tsalbp.model.rules import (
    allowance,
    allowed,
    apart,
    demand,
    evenness,
    moves,
    sharing,
    together,
    tools,
    workers,
    zones,
)

RULES = [
    moves.RULE,
    sharing.RULE,
    tools.RULE,
    workers.RULE,
    demand.RULE,
    allowed.RULE,
    together.RULE,
    apart.RULE,
    zones.RULE,
    allowance.RULE,
    evenness.RULE,
]
"""Their tie-breaks count in this order."""


@dataclass(frozen=True, kw_only=True)
class RuleMeasures(moves.Measures, demand.Measures, workers.Measures, tools.Measures, sharing.Measures):
    """The fields of a Line that rules add. Python takes them from the last class first, so a new one goes in front."""
