"""Allowed stations: a task may go only to those that it lists. Stations then keep their numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from tsalbp.model.errors import listed, quoted
from tsalbp.model.layout import Layout
from tsalbp.model.rules.rule import Placing, Restriction, Rule
from tsalbp.model.terms import Terms


@dataclass(frozen=True)
class Allowed(Restriction):
    task: int
    stations: tuple[int, ...]
    """From 1, in order."""

    def words(self, names: Sequence[str]) -> str:
        return f"{quoted(names[self.task])} must be at station {listed(_in_runs(self.stations), 'or')}"


def _in_runs(stations: Sequence[int]) -> Iterator[str]:
    for _, pairs in groupby(enumerate(stations), lambda pair: pair[1] - pair[0]):
        run = [str(station) for _, station in pairs]
        yield from [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run


def applies(terms: Terms) -> bool:
    return terms.instance.data_of(Allowed) is not None


def placing(terms: Terms) -> Placing:
    allowed = [(each.task, each.stations) for each in terms.instance.all_of(Allowed)]
    return Placing(allowed=allowed, last_named=max(stations[-1] for _, stations in allowed))


def faults(layout: Layout) -> Iterator[str]:
    for allowed in layout.terms.instance.all_of(Allowed):
        if (station := layout.station[allowed.task]) not in allowed.stations:
            yield f"task {allowed.words(layout.names)}, but is at station {station}"


RULE = Rule(
    applies=applies,
    features={"allowed stations": applies},
    wording=lambda terms: ["allowed stations"],
    placing=placing,
    faults=faults,
)
