"""How one attempt scores and cuts. No setting suits all instances, so they are drawn, and winners drawn again."""

from random import Random
from typing import NamedTuple

import numpy as np

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.bounds.question import Question
from tsalbp.solvers.beam.direction import ORDERS, Direction


class Tactics(NamedTuple):
    backward: bool
    order: int
    steps: int
    children: int
    focus: float
    """How much more the tighter resource counts."""
    lean: float
    """A further factor on the area's weight."""
    bounds: float
    """The weight of the other bounds beside time and area."""
    bulk: float
    """The bonus for placing large tasks, which are the hardest to fit later."""
    urgency: float
    """The bonus for placing tasks with much work behind them."""
    carry: float
    """What space passed on is worth, against space filled."""


def draw(rng: Random, winners: list[Tactics]) -> Tactics:
    def between(low: float, high: float) -> float:
        return float(low * (high / low) ** rng.random())

    fresh = Tactics(
        backward=rng.random() < 0.5,
        order=int(rng.random() * ORDERS),
        steps=int(between(50, 5000)),
        children=int(between(3, 40)),
        focus=1.2 * rng.random(),
        lean=between(0.6, 1.6),
        bounds=between(0.02, 1) * (rng.random() < 0.6),
        bulk=between(0.01, 3),
        urgency=between(0.002, 1) * (rng.random() < 0.85),
        carry=rng.random(),
    )
    if not winners or rng.random() < 0.4:
        return fresh
    winner = winners[-1 - int(min(len(winners), 8) * rng.random())]
    mixed = Tactics._make(new if rng.random() < 0.25 else old for old, new in zip(winner, fresh))
    return mixed._replace(bulk=mixed.bulk * between(0.7, 1.4), urgency=mixed.urgency * between(0.7, 1.4))


def values_of(tactics: Tactics, question: Question, direction: Direction) -> tuple[Array, float]:
    """What placing each task is worth, and a unit of space passed on or a worker saved."""
    shares = question.shares
    slack = (question.stations - shares.sum(axis=0)).clip(0)
    weights = (slack + 0.1) ** -tactics.focus
    weights[1] *= tactics.lean * question.with_areas
    weights[2:] *= tactics.bounds / len(weights[2:])
    weights /= weights.sum()
    bulk = (shares[:, :2] ** 2 * np.sqrt(weights[:2])).sum(axis=1)
    values = (shares * weights).sum(axis=1) + tactics.bulk * bulk + tactics.urgency * direction.urgency
    if question.workers:
        # A worker saved is worth at most an average worker's load, and little where there are many to spare.
        needed = max(shares[:, 0].sum() * question.crew, 1)
        worth = 1 - 0.6 * tactics.carry**2 if question.workers < 1.1 * needed + 2 else (1 - tactics.carry) ** 2
        return values, worth * values.sum() / needed
    return values, tactics.carry * weights[1] / max(question.area, 1)
