"""Tools: each takes its area once at every station that holds a task which needs it."""

from dataclasses import dataclass

from tsalbp.model.layout import Layout
from tsalbp.model.rules.rule import Column, Measured, Rule
from tsalbp.model.terms import Terms


@dataclass(frozen=True, kw_only=True)
class Measures:
    tool_units: int | None = None
    tool_area: float | None = None
    """The floor that those units take, over the whole line."""


def units(layout: Layout) -> set[tuple[int, int]]:
    """Pairs of a station and a tool that it has."""
    return {(station, tool) for station, tools in zip(layout.station, layout.scaled.needs) for tool in tools}


def names_by_station(layout: Layout) -> list[list[str]]:
    names: list[list[str]] = [[] for _ in range(layout.stations)]
    for station, tool in sorted(units(layout)):
        names[station - 1].append(layout.terms.instance.tools[tool].name)
    return names


def occupy(layout: Layout) -> None:
    for station, tool in units(layout):
        layout.used[station - 1] += layout.scaled.tool_areas[tool]


def measure(layout: Layout) -> Measured:
    placed = units(layout)
    area = layout.space(sum(layout.scaled.tool_areas[tool] for _, tool in placed))
    return Measured({"tool_units": len(placed), "tool_area": area}, {"tool_units": len(placed)})


def applies(terms: Terms) -> bool:
    return bool(terms.instance.needs)


RULE = Rule(
    applies=applies,
    features={"tools": applies},
    tie_breaks=lambda terms: ["tool_units"],
    occupy=occupy,
    measure=measure,
    columns=lambda layout: [Column("tools", list(map(", ".join, names_by_station(layout))), numeric=False)],
)
