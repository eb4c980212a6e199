"""Choosing a gap's next attempt: its kind, its heuristic and its width."""

from dataclasses import dataclass
from math import inf
from random import Random
from typing import NamedTuple

import numpy as np

from tsalbp.model.box import Box
from tsalbp.model.line import point
from tsalbp.model.numbers import UNLIMITED
from tsalbp.solvers.beam.bounds.moves import Homes, homes_within
from tsalbp.solvers.beam.bounds.question import Question
from tsalbp.solvers.beam.bounds.station import StationBounds
from tsalbp.solvers.beam.kernel.loads import STEP_WORK
from tsalbp.solvers.beam.kernel.restrictions import Rules
from tsalbp.solvers.beam.kernel.row import AREA, OTHER_BOUNDS, TIME
from tsalbp.solvers.beam.kernel.state import Attempt, Memory, Tasks
from tsalbp.solvers.beam.strategy.cutting import MAX_CUTS, cuts_for, is_worthwhile
from tsalbp.solvers.beam.strategy.gaps import Gap, Kind, PartialSolution
from tsalbp.solvers.beam.strategy.heuristic import (
    Heuristic,
    draw_heuristic,
    fresh_heuristic,
    paced_idle,
    values_of,
)
from tsalbp.solvers.beam.strategy.neighbourhood import Incumbent, Segment, incumbent_for
from tsalbp.solvers.beam.strategy.shared import Shared
from tsalbp.solvers.chance import log_uniform

# How a stalled gap divides its work.
SHARES = {Kind.BEAM: 0.5, Kind.PROOF: 0.2, Kind.CLIMB: 0.15, Kind.NEIGHBOURHOOD: 0.25, Kind.PACKING: 0.3}
OVERHEAD = 15_000  # the work charged for a turn's Python, so that tiny attempts are not free
SKIP_DIVISOR = 20  # a kind with nothing to do is charged the gap's work over this, so that its turn comes ever rarer
PACKING_AFTER = 500_000  # work, so that an easy gap never pays for a linear program

BEAM_SHARE, MOVE_SHARE = 0.2, 0.02  # of the gap's work, the most for one attempt. It takes many moves to lower a line
NARROWEST = 0.03  # of the width that this allows, so that many narrow beams are tried between the wide ones
MIN_MOVE_WIDTH = 4  # a move has few levels, so even a young gap affords more than a greedy one
LEVELS_PER_BOUND = 2  # where the box allows far more stations than a line needs, expect twice the bound
PROMISING_CHANCE = 0.5  # that parents are the gap's own promising heuristics, and not the winners of all gaps
REDRAW_CHANCE = 0.5  # that a partial solution is completed by another heuristic than the one that got stuck
MAX_TIE_COST = 0.3  # a full station scores about 1, and a line must still be found; so the cost is mostly far lower

FIRST_PROOF_WORK = 5 * OVERHEAD
PROOF_GROWTH = {Kind.PROOF: 1, Kind.CLIMB: 0.7}  # a proof gets also this share of what the earlier ones had
PROOF_WORK_PER_STATE = 16  # about the least that a state costs: a proof should run out of work before width
MAX_STEPS = 20_000_000  # per state, as the kernel cannot pause within one
# Proofs that are still in the first tenth of the line after so much work seldom end, and keep this part of their share.
SHALLOW, SHALLOW_AFTER, SHALLOW_SHARE = 0.1, 15_000_000, 0.25
OTHER_DIRECTION_CHANCE = 0.3  # that a proof takes the direction that did worse, which may yet be the easier


class Plan(NamedTuple):
    kind: Kind
    question: Question
    heuristic: Heuristic
    tasks: Tasks
    attempt: Attempt
    rules: Rules | None
    cuts: int
    """How many the attempt starts with."""
    max_work: int = UNLIMITED
    adds_cuts: bool = False
    repairs: tuple[Incumbent, Segment] | None = None
    completes: PartialSolution | None = None


@dataclass
class Planner:
    shared: Shared
    rng: Random
    memory: Memory
    """Its size caps the width."""

    def plan(self, gap: Gap) -> Plan | StationBounds | None:
        """An attempt, or the bounds whose packing program is due. None if this turn needs neither."""
        shared = self.shared
        gap.turns += 1
        kind, box = self._choose(gap)
        gap.charge(kind, OVERHEAD)
        if kind is Kind.BEAM and gap.partial:
            return self._plan_completion(gap, gap.partial)
        question = shared.question(box)
        least = question.bounds.least_stations(*shared.directions)
        if least > question.stations:
            shared.rule_out(question.box.but("stations", max(question.box.stations, least - 1)))
            gap.stride = 2 * gap.stride + 1 if kind in (Kind.CLIMB, Kind.PACKING) else gap.stride
            return None
        if kind is Kind.PACKING:
            return question.bounds
        if kind is Kind.NEIGHBOURHOOD:
            return self._plan_move(gap, question)
        if kind is not Kind.BEAM:
            return self._plan_proof(gap, question, kind)
        heuristic, width = gap.winner or self._draw(gap, min(question.stations, LEVELS_PER_BOUND * least), BEAM_SHARE)
        tie_cost = MAX_TIE_COST * self.rng.random() ** 2 if gap.holds_a_line else 0.0
        return self._prepare(kind, question, heuristic, width, tie_cost)

    def _choose(self, gap: Gap) -> tuple[Kind, Box]:
        """The kind that is furthest behind its share, of those that have anything to do, and its box."""
        shared, shares = self.shared, dict(SHARES)
        if not gap.stalled or gap.holds_a_line:
            return Kind.BEAM, shared.gaps.aim(gap, self.rng)
        boxes = {Kind.PROOF: gap.box, Kind.CLIMB: shared.gaps.rung(gap), Kind.NEIGHBOURHOOD: gap.box}
        if boxes[Kind.CLIMB] == gap.box:
            shares[Kind.PROOF] += shares.pop(Kind.CLIMB)
        for kind in (Kind.PROOF, Kind.CLIMB):
            question = shared.question(boxes[kind])
            if not self._is_provable(question):
                shares.pop(kind, None)
                continue
            if (
                kind in shares
                and question.proof_work > SHALLOW_AFTER
                and question.deepest < SHALLOW * question.stations
            ):
                shares[kind] *= SHALLOW_SHARE
            if shared.programs.needs_work(question.bounds):
                boxes[Kind.PACKING] = boxes[kind]
        if Kind.PACKING not in boxes or gap.work < PACKING_AFTER:
            del shares[Kind.PACKING]
        kind = min(shares, key=lambda kind: gap.spent[kind] / shares[kind])
        return kind, shared.gaps.aim(gap, self.rng) if kind is Kind.BEAM else boxes[kind]

    def _is_provable(self, question: Question) -> bool:
        """Proofs ignore a limit on workers, so they cannot succeed where only that keeps a known line out."""
        box = question.box.but("workers", UNLIMITED)
        return question.is_provable and not any(point(line).within(box) for line in self.shared.knowledge.front)

    def _draw(self, gap: Gap, levels: int, share: float) -> tuple[Heuristic, int]:
        """A heuristic, and a width that will take up to this share of the gap's work so far."""
        promising = [heuristic for _, heuristic in gap.promising]
        heuristic = draw_heuristic(self.rng, promising if self.rng.random() < PROMISING_CHANCE else self.shared.winners)
        per_state = gap.work_per_state.get(heuristic.max_steps.bit_length(), STEP_WORK * heuristic.max_steps)
        width = int(share * log_uniform(self.rng, 1, NARROWEST) * gap.work / (per_state * levels))
        return heuristic, max(1, min(width, len(self.memory.history) // (levels + 1)))

    def _plan_proof(self, gap: Gap, question: Question, kind: Kind) -> Plan:
        """Forward first, then backward, later mostly in the direction that gets further."""
        progress, work = gap.proof_progress, int(PROOF_GROWTH[kind] * gap.spent[kind]) + FIRST_PROOF_WORK
        backward = progress.get(True, inf) > progress.get(False, inf)
        if len(progress) == 2 and self.rng.random() < OTHER_DIRECTION_CHANCE:
            backward = not backward
        gap.spent[kind] += work  # until it ends, so that no other thread starts the same
        steps = min(work // STEP_WORK, MAX_STEPS)
        heuristic = fresh_heuristic(self.rng)._replace(
            backward=backward, order=0, max_steps=steps, max_children=0, pacing=0
        )
        plan = self._prepare(kind, question, heuristic, work // PROOF_WORK_PER_STATE)
        attempt, adds_cuts = plan.attempt, is_worthwhile(question.bounds, question.stations)
        # A crew is taken for one worker with the time of all, who can do no chain longer than the cycle time.
        attempt = attempt._replace(cycle_time=question.cycle_time * question.max_crew, max_crew=1, workers=0)
        if not question.space_limit:
            attempt = attempt._replace(idle_found=np.zeros_like(attempt.idle))
        if adds_cuts:
            cuts = cuts_for(question.bounds, plan.tasks, growing=True)
            attempt = attempt._replace(cuts=cuts, cut_uses=np.zeros(MAX_CUTS, np.int64))
        return plan._replace(attempt=attempt, max_work=work, adds_cuts=adds_cuts)

    def _plan_completion(self, gap: Gap, partial: PartialSolution) -> Plan:
        """Bidirectional search: place the tasks that the partial solution left, from the other end of the line."""
        gap.partial = None
        question, backward = partial.question, not partial.heuristic.backward
        stations, to_place = question.stations - partial.stations, partial.line >= partial.stations
        heuristic, width = self._draw(gap, stations, BEAM_SHARE)
        if self.rng.random() >= REDRAW_CHANCE:
            heuristic = partial.heuristic._replace(max_steps=heuristic.max_steps)
        plan = self._prepare(Kind.BEAM, question, heuristic._replace(backward=backward), width)
        tails, order = question.bounds.tails_among(self.shared.directions[backward], to_place), plan.tasks.file_index
        attempt = plan.attempt._replace(
            stations=stations,
            to_place=to_place[order],
            tails=tails[order],
            idle=paced_idle(plan.heuristic, question, stations, to_place, question.idle[int(backward), stations]),
        )
        rest = range(partial.stations, question.stations) if backward else range(stations)
        attempt = attempt._replace(workers=question.workers - partial.workers)
        return plan._replace(attempt=attempt, rules=self._rules(plan.tasks, rest, backward), completes=partial)

    def _plan_move(self, gap: Gap, question: Question) -> Plan | None:
        """Large neighbourhood search: place the tasks of one segment, under a tighter limit."""
        measure = gap.measure
        gap.incumbent = incumbent_for(self.shared.knowledge, gap.box, measure, gap.incumbent) if measure else None
        if not gap.incumbent:
            gap.spent[Kind.NEIGHBOURHOOD] += gap.work // SKIP_DIVISOR
            return None
        if not (segment := gap.incumbent.segment(self.rng, question.stations)):
            return None
        plan = self._prepare(Kind.NEIGHBOURHOOD, question, *self._draw(gap, segment.stations, MOVE_SHARE))
        # The gap's bounds hold for a tighter limit too; its tails count tasks outside the segment.
        capacities = question.bounds.capacities.copy()
        if measure != "moves":
            capacities[AREA if measure == "area" else TIME] = max(1, segment.target)
        attempt = plan.attempt._replace(
            stations=segment.stations,
            cycle_time=segment.target if measure == "cycle_time" else question.cycle_time,
            area=segment.target if measure == "area" else question.area,
            to_place=segment.inside[plan.tasks.file_index],
            capacities=capacities,
            idle=np.zeros((segment.stations + 1, OTHER_BOUNDS), np.int64),
            tails=np.ones_like(plan.attempt.tails),
            width=max(plan.attempt.width, MIN_MOVE_WIDTH),
        )
        stations, homes = range(segment.first, segment.first + segment.stations), None
        if question.homes:
            inside = np.flatnonzero(segment.inside).tolist()
            homes = homes_within(question.problem, inside, stations, attempt.cycle_time, attempt.area)
            elsewhere = int(gap.incumbent.moved[~segment.inside].sum())
            moves = segment.target if measure == "moves" else question.box.moves - elsewhere
            attempt = attempt._replace(moves=moves - homes.forced)
        rules = self._rules(plan.tasks, stations, plan.heuristic.backward, homes)
        return plan._replace(attempt=attempt, rules=rules, repairs=(gap.incumbent, segment))

    def _rules(self, tasks: Tasks, stations: range, backward: bool, homes: Homes | None = None) -> Rules | None:
        maker = self.shared.rule_maker
        return maker.rules(tasks.file_index, stations, backward, homes) if maker else None

    def _prepare(self, kind: Kind, question: Question, heuristic: Heuristic, width: int, tie_cost: float = 0.0) -> Plan:
        if question.space_limit or question.workers:  # their slack lies in the reserve
            heuristic = heuristic._replace(pacing=0)
        direction, bounds = self.shared.directions[heuristic.backward], question.bounds
        tasks = direction.tasks(heuristic.order, question.with_areas, bool(question.homes))
        values, reserve_value = values_of(heuristic, question, direction)
        everything = np.ones(tasks.size, np.bool_)
        saved = paced_idle(heuristic, question, question.stations, everything, question.least_idle)
        attempt = Attempt(
            stations=question.stations,
            cycle_time=question.cycle_time,
            area=question.area,
            space_limit=question.space_limit,
            longest_chain=question.cycle_time,
            max_crew=question.max_crew,
            workers=question.workers,
            moves=question.box.moves - question.homes.forced if question.homes else 0,
            to_place=everything,
            weights=bounds.weights[tasks.file_index],
            capacities=bounds.capacities,
            idle=question.idle[int(not heuristic.backward)] + saved,
            idle_found=np.zeros((0, OTHER_BOUNDS), np.int64),
            cuts=cuts_for(bounds, tasks, growing=False),
            cut_uses=np.zeros(len(bounds.cuts), np.int64),
            tails=bounds.tails(direction)[tasks.file_index],
            values=values[tasks.file_index],
            reserve_value=float(reserve_value),
            tie_cost=tie_cost,
            width=min(width, self.memory.rows.shape[1] // 2),  # a level fills to twice the width
            max_steps=heuristic.max_steps,
            max_children=heuristic.max_children,
            exact=kind in PROOF_GROWTH,
        )
        rules = self._rules(tasks, range(question.stations), heuristic.backward, question.homes)
        return Plan(kind, question, heuristic, tasks, attempt, rules, len(bounds.cuts))
