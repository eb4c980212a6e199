"""Zones: tasks of different zones never share a station. A task with no zone goes anywhere."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tsalbp.model.errors import listed, quoted
from tsalbp.model.layout import Layout
from tsalbp.model.rules.rule import Column, Placing, Restriction, Rule
from tsalbp.model.terms import Terms


@dataclass(frozen=True)
class Zone(Restriction):
    task: int
    name: str

    def words(self, names: Sequence[str]) -> str:
        return f"{quoted(names[self.task])} needs a station in the zone {quoted(self.name)}"


def applies(terms: Terms) -> bool:
    return terms.instance.data_of(Zone) is not None


def placing(terms: Terms) -> Placing:
    members = defaultdict(list)
    for zone in terms.instance.all_of(Zone):
        members[zone.name].append(zone.task)
    return Placing(separations=[list(map(tuple, members.values()))])


def _by_station(layout: Layout) -> list[dict[str, int]]:
    """Each station's zones, with the first task of each."""
    zones: list[dict[str, int]] = [{} for _ in range(layout.stations)]
    for zone in layout.terms.instance.all_of(Zone):
        zones[layout.station[zone.task] - 1].setdefault(zone.name, zone.task)
    return zones


def faults(layout: Layout) -> Iterator[str]:
    for station, zones in enumerate(_by_station(layout), 1):
        if len(zones) > 1:
            mixed = (f"{quoted(name)} (task {quoted(layout.names[task])})" for name, task in zones.items())
            yield f"station {station} mixes the zones {listed(mixed)}"


RULE = Rule(
    applies=applies,
    features={"zones": applies},
    wording=lambda terms: ["zones"],
    placing=placing,
    faults=faults,
    columns=lambda layout: [Column("zone", list(map(", ".join, _by_station(layout))), numeric=False)],
)
