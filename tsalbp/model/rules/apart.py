"""Apart: no two tasks of a group share a station."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tsalbp.model.errors import listed, quoted
from tsalbp.model.layout import Layout
from tsalbp.model.rules.rule import Placing, Restriction, Rule
from tsalbp.model.terms import Terms


@dataclass(frozen=True)
class Apart(Restriction):
    tasks: tuple[int, ...]

    def words(self, names: Sequence[str]) -> str:
        return f"{listed(quoted(names[task]) for task in self.tasks)} must be at different stations"


def applies(terms: Terms) -> bool:
    return terms.instance.data_of(Apart) is not None


def placing(terms: Terms) -> Placing:
    return Placing(separations=[[(task,) for task in group.tasks] for group in terms.instance.all_of(Apart)])


def faults(layout: Layout) -> Iterator[str]:
    for group in layout.terms.instance.all_of(Apart):
        for station, tasks in layout.grouped(group.tasks).items():
            if len(tasks) > 1:
                yield f"tasks {Apart(tuple(tasks)).words(layout.names)}, but share station {station}"


RULE = Rule(
    applies=applies,
    features={"tasks kept apart": applies},
    wording=lambda terms: ["tasks kept apart"],
    placing=placing,
    faults=faults,
)
