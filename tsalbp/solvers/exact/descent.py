"""Driving a solver of one objective through fronts and tie-breaks: one box and one measure at a time."""

import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple, TypeVar

from tsalbp.model.bounds import most_stations
from tsalbp.model.box import Box
from tsalbp.model.checker import check
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.line import point
from tsalbp.model.numbers import UNLIMITED
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.solvers.contract import Context, Step
from tsalbp.solvers.greedy import greedy_line
from tsalbp.solvers.placements import lies_within, one_worker_each, todays_line
from tsalbp.solvers.windows import concrete

T = TypeVar("T")
FIRST_SLICE = 1.0


class Answer(NamedTuple):
    placement: Placement | None
    bound: int = 0
    """No line in the box has less of the measure; UNLIMITED if the box holds no line."""
    work: float = 0.0
    """What it took, in a unit of the oracle's own that no clock sways."""

    def empty_part(self, box: Box, measure: str | None) -> Box | None:
        """The part of the box in which the bound leaves no line."""
        if self.bound == UNLIMITED:
            return box
        return box.but(measure, min(self.bound - 1, box.of(measure))) if measure and self.bound else None


Oracle = Callable[[Problem, Box, str | None, Context], Answer]
"""Minimises a measure within a box of finite stations, cycle time and area, or finds any line there."""


def in_background(work: Callable[[], T], give_up: Callable[[], bool]) -> T | None:
    """Run a library's call on a thread, so that this one hears Ctrl-C. None if it was given up."""
    outcome: list[T | BaseException] = []

    def run() -> None:
        try:
            outcome.append(work())
        except BaseException as error:
            outcome.append(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive() and not give_up():
        thread.join(0.02)
    if outcome and isinstance(outcome[0], BaseException):
        raise outcome[0]
    return outcome[0] if outcome else None  # type: ignore[return-value]


@dataclass
class Descent:
    """An iteration is one call of the library. Each gets a slice of time, which doubles if it is asked again."""

    knowledge: Knowledge
    context: Context
    oracle: Oracle
    fixes_stations: bool
    """Ask for given numbers of stations, from the bound and from the best line, instead of minimising them."""
    by_clock: bool = True
    """False if the oracle limits its own effort."""
    _asked: Counter[tuple[Box, str | None]] = field(default_factory=Counter)

    def advance(self, iterations: int) -> Step:
        problem, questions = self.knowledge.problem, self._questions()
        if not questions:
            return Step(0, 0, finished=True)
        box, measure = min(questions, key=self._asked.__getitem__)
        if not self._asked and (line := self._first_line(box)):
            self._asked[Box(), None] = 1
            return self._learn(line, None)
        has_slices = self.by_clock and len(questions) > 1
        share = FIRST_SLICE * 2 ** self._asked[box, measure] * self.context.threads if has_slices else 1e9
        self._asked[box, measure] += 1
        kept = max(0.0, min(self.context.seconds_left(), 1e9) - share)
        context = replace(self.context, seconds_left=lambda: max(0.0, min(self.context.seconds_left(), 1e9) - kept))
        asked = concrete(problem, box).but("stations", most_stations(problem, box))
        answer = self.oracle(problem, asked, measure, context)
        empty = answer.empty_part(box, measure)
        if empty and most_stations(problem, empty) > asked.stations:
            # With less area a line may need more stations that only lend space, and those were not asked about.
            empty = empty.but("stations", asked.stations)
        return self._learn(answer.placement, empty)

    def _first_line(self, box: Box) -> Placement | None:
        """Today's or the greedy one, if it keeps the rules."""
        problem = self.knowledge.problem
        if len(self.knowledge.front):
            return None
        lines = (line for line in (todays_line(problem), greedy_line(problem, concrete(problem, box))) if line)
        return next(
            (line for line in map(partial(one_worker_each, problem), lines) if lies_within(problem, line, box)), None
        )

    def _learn(self, line: Placement | None, ruled_out: Box | None) -> Step:
        found, empty = [line] if line else [], [ruled_out] if ruled_out else []
        for placement in found:
            self.knowledge.add(check(self.knowledge.problem, placement))
        for each in empty:
            self.knowledge.rule_out(each)
        return Step(1, len(found), found, finished=self.knowledge.complete, empty=empty)

    def _questions(self) -> list[tuple[Box, str | None]]:
        """Polish the points that exist, last objective first; then look for new ones."""
        knowledge, problem = self.knowledge, self.knowledge.problem
        questions: list[tuple[Box, str | None]] = []
        for line in knowledge.front:
            around = knowledge.around(line)
            unsettled = [(name, around.but(name, point(line).of(name) - 1)) for name in reversed(problem.minimize)]
            unsettled = [(name, box) for name, box in unsettled if not knowledge.is_empty(box)]
            questions += [(box, name) for name, box in (unsettled or knowledge.open_ties(line))[:1]]
        questions += [(gap, problem.minimize[0] if problem.minimize else None) for gap in knowledge.gaps()]
        return list(dict.fromkeys(each for question in questions for each in self._stepped(*question)))

    def _stepped(self, box: Box, measure: str | None) -> list[tuple[Box, str | None]]:
        if measure != "stations" or not self.fixes_stations:
            return [(box, measure)]
        least, most = self.knowledge.least("stations", box), most_stations(self.knowledge.problem, box)
        counts = (min(most, 2 * least + 2), (least + min(most, 2 * least)) // 2, least)
        return [(box if count >= most else box.but("stations", count), None) for count in counts]
