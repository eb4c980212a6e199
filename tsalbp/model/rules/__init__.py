"""The optional rules, one module each. To add one, list its `RULE` here, and its `Measures` if it has any."""

from dataclasses import dataclass

from tsalbp.model.rules import demand, sharing, tools, workers

RULES = [sharing.RULE, tools.RULE, workers.RULE, demand.RULE]


@dataclass(frozen=True, kw_only=True)
class RuleMeasures(demand.Measures, workers.Measures, tools.Measures, sharing.Measures):
    """The fields of a Line that rules add. Python takes them from the last class first, so a new one goes in front."""
