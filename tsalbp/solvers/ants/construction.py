"""How an ant builds a line: the one kernel that all eight colonies share."""

from typing import NamedTuple

from tsalbp.solvers.ants.state import Colony
from tsalbp.solvers.kernels.graph import Graph
from tsalbp.solvers.kernels.jit import flat, inlined, kernel, short_loop
from tsalbp.solvers.kernels.pheromone import cell_of, open_row
from tsalbp.solvers.kernels.powers import ONE, exp2, log2
from tsalbp.solvers.kernels.rng import closes, uniform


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
def choose(colony: Colony, count: int, room: int, total: float) -> int:
    """A place among the ready tasks: the heaviest that fits with chance q0, else by roulette."""
    takes, weight, wheel, chosen = flat(colony.tasks[2]), flat(colony.weights[0]), flat(colony.weights[1]), 0
    if colony.q0 and uniform(colony.rng) < colony.q0:
        heaviest = 0.0
        for i in range(count):
            short_loop()
            fitting = weight[i] * (takes[i] <= room)
            heaviest, chosen = max(heaviest, fitting), (i if fitting > heaviest else chosen)
        return chosen
    # A search that branches beats one that counts: the processor goes ahead with its guess.
    spin = uniform(colony.rng) * total
    while wheel[chosen] <= spin:
        chosen += 1
    return chosen


@inlined
def fill_stations(graph: Graph, colony: Colony, ant: int, by_logs: bool) -> None:
    size, cycle_time, ants, pheromone = graph.size, graph.cycle_time, colony.ants, colony.pheromone
    times, first_successor, successors = flat(graph.times), flat(graph.first_successor), flat(graph.successors)
    waits, ready, takes = flat(colony.tasks[0]), flat(colony.tasks[1]), flat(colony.tasks[2])
    weight, wheel = flat(colony.weights[0]), flat(colony.weights[1])
    line, eta, reader = flat(ants.lines[ant]), flat(ants.eta[ant]), reader_of(colony, ant)
    nest, threshold = ants.nest[ant], ants.threshold[ant]
    for task in range(size):
        waits[task] = flat(graph.waits)[task]
    count = len(graph.sources)
    for i in range(count):
        ready[i], takes[i] = graph.sources[i], times[graph.sources[i]]
    station = area = 0
    last = -1
    while count:
        if station == pheromone.rows[0]:
            open_row(pheromone)
        row, room, space, total = cell_of(pheromone, nest, station, 0), cycle_time, 0, 0.0
        # A candidate is weighed once per station: placing others there does not change its weight.
        for i in range(count):
            short_loop()
            weight[i] = attraction(colony, reader, row + 2 * ready[i], by_logs) * eta[ready[i]]
            wheel[i] = total = total + weight[i]
        while total > 0.0:
            if not by_logs and ants.outlook.size and last >= 0:
                best = pheromone.floor
                for i in range(count):
                    short_loop()
                    best = max(best, flat(pheromone.stored)[row + 2 * ready[i]] * (takes[i] <= room))
                flat(ants.outlook)[ant * size + last] = best
            chosen = choose(colony, count, room, total)
            last = ready[chosen]
            line[last] = station
            room, space, count = room - takes[chosen], space + flat(graph.areas)[last], count - 1
            ready[chosen], weight[chosen], takes[chosen] = ready[count], weight[count], takes[count]
            for arc in range(first_successor[last], first_successor[last + 1]):
                short_loop()
                after = successors[arc]
                waits[after] -= 1
                if not waits[after]:
                    ready[count], takes[count] = after, times[after]
                    weight[count] = attraction(colony, reader, row + 2 * after, by_logs) * eta[after]
                    count += 1
            if closes(colony.rng, cycle_time - room, cycle_time, threshold):
                break
            total = 0.0
            for i in range(count):
                short_loop()
                wheel[i] = total = total + (weight[i] if takes[i] <= room else 0.0)
        station, area = station + 1, max(area, space)
    if ants.outlook.size:
        ants.outlook[ant, last] = 0.0
    ants.stations[ant], ants.area[ant] = station, area


@kernel
def build(graph: Graph, colony: Colony, ant: int) -> None:
    """Let one ant build a line."""
    # Inlined twice, so that the inner loops are free of this test.
    if colony.pheromone.logs.size:
        fill_stations(graph, colony, ant, True)
    else:
        fill_stations(graph, colony, ant, False)


@kernel
def build_all(graph: Graph, colony: Colony) -> None:
    for ant in range(len(colony.ants.stations)):
        build(graph, colony, ant)
