"""Making an individual keep the cycle time again."""

from tsalbp.solvers.evolution.population import Population, add_load, fits
from tsalbp.solvers.kernels.graph import Graph, allowed_stations
from tsalbp.solvers.kernels.jit import flat, inlined, kernel, short_loop
from tsalbp.solvers.kernels.rng import below


@inlined
def overloaded(graph: Graph, people: Population, station: int) -> bool:
    rows, over = people.loads.shape[1], False
    for row in range(rows):
        short_loop()
        over |= flat(people.loads)[station * rows + row] > graph.cycle_time
    return over


@inlined
def move_away(graph: Graph, people: Population, task: int, stations: int) -> None:
    """To a station where precedence and time allow it, looking from a random one onward."""
    line = people.scratch[0]
    low, high = allowed_stations(graph, line, task, stations)
    station = low + below(people.rng, high - low + 1)
    for _ in range(high - low + 1):
        if station != flat(line)[task] and fits(graph, people, station, task):
            add_load(people, flat(line)[task], task, 1, -1)
            add_load(people, station, task, 1, 1)
            flat(line)[task] = station
            return
        station = station + 1 if station < high else low


@kernel
def repair(graph: Graph, people: Population, one: int) -> None:
    """Move tasks out of each overloaded station, split it if that fails, and drop empty stations."""
    order, opens, size = flat(people.orders[one]), flat(people.opens[one]), graph.size
    line, starts, tasks = flat(people.scratch[0]), flat(people.scratch[1]), flat(people.scratch[2])
    station, broken = -1, False
    for i in range(size):
        station += opens[i]
        line[order[i]], tasks[i], starts[station + 1] = station, order[i], i + 1
        add_load(people, station, order[i], 1 - opens[i], 1)
    stations, starts[0] = station + 1, 0
    for station in range(stations):
        if overloaded(graph, people, station):
            broken, held = True, starts[station + 1] - starts[station]
            offset = below(people.rng, held)
            for turn in range(held):
                move_away(graph, people, order[starts[station] + (offset + turn) % held], stations)
                if not overloaded(graph, people, station):
                    break
    if not broken:
        return
    # A stable sort by station keeps the order feasible.
    for station in range(stations + 1):
        starts[station] = 0
    for task in range(size):
        starts[line[task] + 1] += 1
    for station in range(stations):
        starts[station + 1] += starts[station]
    for i in range(size):
        station = line[tasks[i]]
        order[starts[station]] = tasks[i]
        starts[station] += 1
    station = -1
    for i in range(size):
        opens[i] = (line[order[i]] != station) | (not fits(graph, people, 0, order[i]))
        station = line[order[i]]
        add_load(people, 0, order[i], 1 - opens[i], 1)
