"""Together: the tasks of a group share one station."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tsalbp.model.errors import listed, quoted
from tsalbp.model.layout import Layout
from tsalbp.model.rules.rule import Placing, Restriction, Rule
from tsalbp.model.terms import Terms


@dataclass(frozen=True)
class Together(Restriction):
    tasks: tuple[int, ...]

    def words(self, names: Sequence[str]) -> str:
        first, *others = (quoted(names[task]) for task in self.tasks)
        return f"{first} must share a station with {listed(others)}"


def applies(terms: Terms) -> bool:
    return terms.instance.data_of(Together) is not None


def faults(layout: Layout) -> Iterator[str]:
    for group in layout.terms.instance.all_of(Together):
        if len(stations := sorted({layout.station[task] for task in group.tasks})) > 1:
            yield f"task {group.words(layout.names)}, but they are at stations {listed(stations)}"


RULE = Rule(
    applies=applies,
    features={"tasks kept together": applies},
    wording=lambda terms: ["tasks kept together"],
    placing=lambda terms: Placing(together=[group.tasks for group in terms.instance.all_of(Together)]),
    faults=faults,
)
