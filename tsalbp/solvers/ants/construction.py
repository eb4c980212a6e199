"""How an ant builds a line: the one kernel that all eight colonies share."""

from typing import NamedTuple

import numpy as np

from tsalbp.solvers.ants.state import Colony
from tsalbp.solvers.arrays import Array
from tsalbp.solvers.kernels.graph import Graph
from tsalbp.solvers.kernels.jit import flat, inlined, kernel, short_loop
from tsalbp.solvers.kernels.pheromone import cell_of, open_row
from tsalbp.solvers.kernels.powers import ONE, exp2, log2
from tsalbp.solvers.kernels.rng import closing_load, uniform


class Reader(NamedTuple):
    """What one ant needs to weigh a cell, gathered once per line: in fixed point for logs, else as floats."""

    exponents: tuple[int, int]
    log_floors: tuple[int, int]
    log_scale: int
    shares: tuple[float, float]
    floors: tuple[float, float]


@inlined
def reader_of(colony: Colony, ant: int) -> Reader:
    scale, (first, second) = colony.pheromone.scale, (colony.ants.mix[ant, 0], colony.ants.mix[ant, 1])
    floors = (colony.pheromone.floor / scale[0], colony.pheromone.floor / scale[1])
    exponents = (int(first * ONE + 0.5), int(second * ONE + 0.5))
    log_scale = exponents[0] * log2(scale[0]) + exponents[1] * log2(scale[1])
    shares = (first * scale[0], second * scale[1])
    return Reader(exponents, (log2(floors[0]), log2(floors[1])), log_scale, shares, floors)


@inlined
def attraction(colony: Colony, reader: Reader, cell: int, by_logs: bool) -> float:
    """The pheromone's factor in a candidate's weight."""
    if by_logs:
        logs, (first, second) = flat(colony.pheromone.logs), reader.log_floors
        first, second = max(logs[cell], first), max(logs[cell + 1], second)
        return exp2(reader.exponents[0] * first + reader.exponents[1] * second + reader.log_scale)
    stored, floors = flat(colony.pheromone.stored), reader.floors
    level = reader.shares[0] * max(stored[cell], floors[0]) + reader.shares[1] * max(stored[cell + 1], floors[1])
    return level if colony.alpha == 1.0 else exp2(int(colony.alpha * ONE) * log2(level))


@inlined
def fitting_weight(colony: Colony, place: int, room: float) -> float:
    """A ready task's weight, which is positive, or 0 if it does not fit."""
    # Times are held as floats, exactly. To choose a float by a test of integers takes a branch, often guessed wrong.
    weight = flat(colony.weights[0])[place]
    return weight if flat(colony.weights[2])[place] <= room else 0.0


@inlined
def level_of(colony: Colony, row: int, place: int) -> float:
    return flat(colony.pheromone.stored)[row + 2 * flat(colony.tasks[1])[place]]


@inlined
def weigh_all(colony: Colony, reader: Reader, eta: Array, row: int, count: int, by_logs: bool) -> tuple[float, float]:
    """Weigh the ready tasks for an empty station, where all fit. Gives the wheel's total, and their highest level."""
    ready, weight, wheel = flat(colony.tasks[1]), flat(colony.weights[0]), flat(colony.weights[1])
    total, highest = 0.0, colony.pheromone.floor
    for i in range(count):
        short_loop()
        highest = max(highest, level_of(colony, row, i))
        weight[i] = attraction(colony, reader, row + 2 * ready[i], by_logs) * eta[ready[i]]
        wheel[i] = total = total + weight[i]
    return total, highest


@inlined
def sum_fitting(colony: Colony, row: int, count: int, room: float) -> tuple[float, float]:
    """The same for those that still fit. Placing others at a station does not change their weights there."""
    wheel, total, highest = flat(colony.weights[1]), 0.0, colony.pheromone.floor
    for i in range(count):
        short_loop()
        weight, level = fitting_weight(colony, i, room), level_of(colony, row, i)
        wheel[i] = total = total + weight
        highest = max(highest, level if weight > 0.0 else 0.0)
    return total, highest


@inlined
def heaviest_fitting(colony: Colony, row: int, count: int, room: float) -> tuple[int, float, float]:
    """For a greedy step, which needs no wheel: the place of the heaviest, its weight, and the highest level."""
    chosen, heaviest, highest = 0, 0.0, colony.pheromone.floor
    for i in range(count):
        short_loop()
        weight, level = fitting_weight(colony, i, room), level_of(colony, row, i)
        heaviest, chosen = max(heaviest, weight), (i if weight > heaviest else chosen)
        highest = max(highest, level if weight > 0.0 else 0.0)
    return chosen, heaviest, highest


@inlined
def roulette(colony: Colony, spin: float) -> int:
    # A search that branches beats one that counts: the processor goes ahead with its guess. It learns of a wrong one
    # sooner from integers, and floats that are not negative are in the order of their bits.
    wheel, chosen = flat(colony.weights[1]), 0
    while np.float64(wheel[chosen]).view(np.int64) <= np.float64(spin).view(np.int64):
        chosen += 1
    return chosen


@inlined
def fill_stations(graph: Graph, colony: Colony, ant: int, reader: Reader, by_logs: bool, looks_ahead: bool) -> None:
    size, cycle_time, ants, pheromone = graph.size, float(graph.cycle_time), colony.ants, colony.pheromone
    times, first_successor, successors = flat(graph.times), flat(graph.first_successor), flat(graph.successors)
    waits, ready = flat(colony.tasks[0]), flat(colony.tasks[1])
    weight, takes = flat(colony.weights[0]), flat(colony.weights[2])
    line, eta = flat(ants.lines[ant]), flat(ants.eta[ant])
    nest, threshold = ants.nest[ant], ants.threshold[ant]
    for task in range(size):
        waits[task] = flat(graph.waits)[task]
    count = len(graph.sources)
    for i in range(count):
        short_loop()
        ready[i], takes[i] = graph.sources[i], times[graph.sources[i]]
    station = last = -1
    row = area = space = 0
    load, room, closed = 0.0, 0.0, True
    while count:
        # A step's draws come first, so that they are at hand after each branch that the processor guesses wrong.
        greedy = not by_logs and colony.q0 > 0.0 and uniform(colony.rng) < colony.q0
        spin = 0.0 if greedy else uniform(colony.rng)
        closes_above = closing_load(colony.rng, cycle_time, threshold)
        chosen, total, highest = 0, 0.0, 0.0
        if greedy and not closed:
            chosen, total, highest = heaviest_fitting(colony, row, count, room)
        elif not closed:
            total, highest = sum_fitting(colony, row, count, room)
        if total <= 0.0:
            station, area, space, load, room = station + 1, max(area, space), 0, 0.0, cycle_time
            if station == pheromone.rows[0]:
                open_row(pheromone)
            row = cell_of(pheromone, nest, station, 0)
            total, highest = weigh_all(colony, reader, eta, row, count, by_logs)
            if greedy:
                chosen = heaviest_fitting(colony, row, count, room)[0]
        if looks_ahead and last >= 0:
            flat(ants.outlook)[ant * size + last] = highest
        if not greedy:
            chosen = roulette(colony, spin * total)
        last = ready[chosen]
        line[last] = station
        load, space, count = load + takes[chosen], space + flat(graph.areas)[last], count - 1
        room, closed = cycle_time - load, load > closes_above
        ready[chosen], weight[chosen], takes[chosen] = ready[count], weight[count], takes[count]
        for arc in range(first_successor[last], first_successor[last + 1]):
            short_loop()
            # Each successor is written behind the ready tasks, but only counted if it is free. A branch costs more.
            after = successors[arc]
            waits[after] = left = waits[after] - 1
            ready[count], takes[count] = after, times[after]
            if not (by_logs and closed):  # only powers are dear enough to be worth this test
                weight[count] = attraction(colony, reader, row + 2 * after, by_logs) * eta[after]
            count += left == 0
    if looks_ahead:
        ants.outlook[ant, last] = 0.0
    ants.stations[ant], ants.area[ant] = station + 1, max(area, space)


@kernel
def build(graph: Graph, colony: Colony, ant: int) -> None:
    """Let one ant build a line."""
    reader = reader_of(colony, ant)
    # Inlined for each case, so that the inner loops are free of these tests, and of what only another case needs.
    if colony.pheromone.logs.size and colony.pheromone.scale[0] == 1.0:
        # Only a scale below 1 takes a level under the floor. The compiler drops a test against the least integer.
        unfloored = Reader(reader.exponents, (-(2**63), -(2**63)), reader.log_scale, reader.shares, reader.floors)
        fill_stations(graph, colony, ant, unfloored, True, False)
    elif colony.pheromone.logs.size:
        fill_stations(graph, colony, ant, reader, True, False)
    elif colony.ants.outlook.size:
        fill_stations(graph, colony, ant, reader, False, True)
    else:
        fill_stations(graph, colony, ant, reader, False, False)


@kernel
def build_all(graph: Graph, colony: Colony) -> None:
    for ant in range(len(colony.ants.stations)):
        build(graph, colony, ant)
