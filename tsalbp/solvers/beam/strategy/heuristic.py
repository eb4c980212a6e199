"""How one attempt scores and cuts. No setting suits all instances, so they are drawn, and winners drawn again."""

from random import Random
from typing import NamedTuple

import numpy as np

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.beam.bounds.question import Question
from tsalbp.solvers.beam.direction import ORDERS, Direction
from tsalbp.solvers.beam.kernel.row import AREA, OTHER_BOUNDS, TIME
from tsalbp.solvers.chance import log_uniform

FRESH_CHANCE = 0.4  # of ignoring the parents, so that early luck does not fix the settings
RECENT_PARENTS = 8  # only the last so many, as the questions get harder
MUTATION_CHANCE = 0.25  # per field, so that a child keeps most of its parent
JITTER = (0.7, 1.4)  # a factor on a child's bonuses, so that it never just repeats its parent
PACING_CHANCE = 0.6  # pacing finds near-perfect packings sooner, but misses lines that must waste early
MAX_PACED = 1.0  # stations of slack. More is mostly waste that no pacing can avoid
SLACK_FLOOR = 0.1  # stations; keeps the weight of a bound with no slack finite
SCARCE_FACTOR, SCARCE_MARGIN = 1.1, 2  # workers are scarce below so many times those needed, plus so many
SCARCE_DISCOUNT = 0.6  # the most by which a scarce worker is undervalued, so that saving one always counts
LEAST_MOVE_VALUE, MOST_MOVE_VALUE = 0.02, 2.0  # of a move that is saved, where a full station scores about 1


class Heuristic(NamedTuple):
    backward: bool
    order: int
    max_steps: int
    max_children: int
    focus: float
    """How much more a bound counts for having little slack."""
    area_weight: float
    """A further factor on the area's weight."""
    tilt: float
    """How far the weight moves between time and area from one end of the line to the other."""
    bounds_weight: float
    """The weight of the other bounds beside time and area."""
    size_bonus: float
    """For placing large tasks, which are the hardest to fit later."""
    positional_bonus: float
    """For placing tasks with much work behind them."""
    dual_share: float
    """How far a task's worth is its dual in the packing program, which knows how awkward it is."""
    pacing: float
    """The share of the slack that is saved up for later stations, and not spent on bonuses at the first."""
    pacing_power: float
    """Below 1, more of it is saved for the very last."""
    reserve_weight: float
    """What the reserve is worth, such as space passed on against space filled."""


def fresh_heuristic(rng: Random) -> Heuristic:
    """The range of each setting. Two terms of the score are now and then switched off."""
    return Heuristic(
        backward=rng.random() < 0.5,
        order=int(rng.random() * ORDERS),
        max_steps=int(log_uniform(rng, 50, 5000)),
        max_children=int(log_uniform(rng, 3, 40)),
        focus=1.2 * rng.random(),
        area_weight=log_uniform(rng, 0.6, 1.6),
        tilt=max(0, 2 * rng.random() - 0.5),
        bounds_weight=log_uniform(rng, 0.02, 1) * (1 if rng.random() < 0.6 else 0),
        size_bonus=log_uniform(rng, 0.01, 3),
        positional_bonus=log_uniform(rng, 0.002, 1) * (1 if rng.random() < 0.85 else 0),
        dual_share=min(1, max(0, 1.6 * rng.random() - 0.4)),
        pacing=rng.random() ** 0.5 * (rng.random() < PACING_CHANCE),
        pacing_power=log_uniform(rng, 0.3, 1.5),
        reserve_weight=rng.random(),
    )


def draw_heuristic(rng: Random, parents: list[Heuristic]) -> Heuristic:
    """A fresh one, or a mutation of one of the last parents."""
    fresh = fresh_heuristic(rng)
    if not parents or rng.random() < FRESH_CHANCE:
        return fresh
    parent = parents[-1 - int(min(len(parents), RECENT_PARENTS) * rng.random())]
    child = Heuristic._make(new if rng.random() < MUTATION_CHANCE else old for old, new in zip(parent, fresh))
    child = child._replace(size_bonus=child.size_bonus * log_uniform(rng, *JITTER))
    return child._replace(positional_bonus=child.positional_bonus * log_uniform(rng, *JITTER))


def paced_idle(heuristic: Heuristic, question: Question, stations: int, to_place: Array, forced: Array) -> Array:
    """By a number of last stations, the time and area saved for them to waste, beyond what is `forced` on the line."""
    capacities, total = (
        question.bounds.capacities[:OTHER_BOUNDS],
        question.bounds.weights[to_place, :OTHER_BOUNDS].sum(axis=0),
    )
    slack = (stations * capacities.astype(float) - total - forced).clip(0, MAX_PACED * capacities) * (total > 0)
    return (heuristic.pacing * np.linspace(0, 1, stations + 1)[:, None] ** heuristic.pacing_power * slack).astype(
        np.int64
    )


def values_of(heuristic: Heuristic, question: Question, direction: Direction) -> tuple[Array, float]:
    """What placing each task is worth, and a unit of reserve."""
    shares = question.bounds.weights_in_stations
    slack = question.stations - shares.sum(axis=0)
    slack[:OTHER_BOUNDS] -= question.least_idle / question.bounds.capacities[:OTHER_BOUNDS]
    weights = (slack.clip(0) + SLACK_FLOOR) ** -heuristic.focus
    weights[AREA] *= heuristic.area_weight if question.with_areas else 0
    weights[OTHER_BOUNDS:] *= heuristic.bounds_weight / len(weights[OTHER_BOUNDS:])
    weights /= weights.sum()
    sizes = (shares[:, :OTHER_BOUNDS] ** 2 * np.sqrt(weights[:OTHER_BOUNDS])).sum(axis=1)
    values = (shares * weights).sum(axis=1)
    if question.with_areas:
        # Along a stretch whose tasks need more of one resource than of the other, that one is the scarce one.
        excess = shares[:, AREA] / max(shares[:, AREA].sum(), 1e-9) - shares[:, TIME] / max(shares[:, TIME].sum(), 1e-9)
        tilt = heuristic.tilt * np.sign(excess @ direction.places) * direction.places
        values += tilt.clip(-weights[AREA], weights[TIME]) * (shares[:, AREA] - shares[:, TIME])
    if (duals := question.bounds.duals) is not None:
        values += heuristic.dual_share * (duals - values)
    values += heuristic.size_bonus * sizes
    values += heuristic.positional_bonus * direction.positional_weights
    if question.homes:
        return values, LEAST_MOVE_VALUE * (MOST_MOVE_VALUE / LEAST_MOVE_VALUE) ** heuristic.reserve_weight
    if not question.workers:
        return values, heuristic.reserve_weight * weights[AREA] / max(question.area, 1)
    # A worker saved is worth at most an average worker's load, and little where there are many to spare.
    needed = max(shares[:, TIME].sum() * question.max_crew, 1)
    scarce = question.workers < SCARCE_FACTOR * needed + SCARCE_MARGIN
    worth = 1 - SCARCE_DISCOUNT * heuristic.reserve_weight**2 if scarce else (1 - heuristic.reserve_weight) ** 2
    return values, worth * values.sum() / needed
