"""How often an ant builds each line, against the probabilities that the published weights give."""

from collections import Counter
from math import sqrt

import numpy as np
import pytest

from tests.naive import instance_of, levels
from tsalbp.model.checker import check
from tsalbp.model.errors import InputError
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem
from tsalbp.solvers import registry
from tsalbp.solvers.ants.competants import enlist
from tsalbp.solvers.ants.construction import build_all
from tsalbp.solvers.contract import Context

TIMES, AREAS, ARCS, FOLLOWERS, CYCLE_TIME = (4, 7, 3, 2), (5, 2, 6, 3), ((2, 0), (0, 3)), (1, 0, 2, 0), 10
PROBLEM = Problem(instance_of(TIMES, AREAS, ARCS), cycle_time=CYCLE_TIME)
THRESHOLDS = (0.2, 0.4, 0.6, 0.7, 0.9)
DRAWS = 2500


def published(name, solver, ant, mix, spy):
    """An ant's threshold, and its weight as a function of both levels and both heuristics."""
    alpha, beta, lam = getattr(solver, "alpha", 1), solver.beta, ant % 10 / 9
    threshold = THRESHOLDS[ant % 5 if name in ("comp", "moaq") else ant % 10 // 2]
    if name in ("bic-1", "bic-2"):
        low, high = ant // 10 / 11, (ant // 10 + 2) / 11
        lam = low + lam * (high - low)
    return threshold, {
        "bic": lambda tau, eta: np.prod((tau**alpha * eta**beta) ** np.array([lam, 1 - lam])),
        "comp": lambda tau, eta: (tau.mean() if spy else tau[ant // 10]) ** alpha * eta[ant // 10] ** beta,
        "macs": lambda tau, eta: tau[0] * eta[0] ** (lam * beta) * eta[1] ** ((1 - lam) * beta),
        "moaq": lambda tau, eta: tau[0] ** alpha * eta[ant // 5] ** beta,
        "mona": lambda tau, eta: eta.prod() ** beta * tau[0] ** solver.alpha_stations * tau[1] ** solver.alpha_area,
        "paco": lambda tau, eta: (mix[0] * tau[0] + (1 - mix[0]) * tau[1]) ** alpha * eta.prod() ** beta,
    }[name.partition("-")[0]]


def chances(solver, tau, threshold, weight):
    found, q0 = Counter(), getattr(solver, "q0", 0)

    def walk(placed, station, load, chance):
        if len(placed) == len(TIMES):
            found[tuple(placed[task] for task in sorted(placed))] += chance
            return
        blocked = {*placed, *(after for before, after in ARCS if before not in placed)}
        options = [task for task, time in enumerate(TIMES) if task not in blocked and load + time <= CYCLE_TIME]
        if not options:
            return walk(placed, station + 1, 0, chance)
        weights = {}
        for task in options:
            share = (FOLLOWERS[task] + 1) / (max(FOLLOWERS[other] for other in options) + 1)
            eta = np.array([TIMES[task] / CYCLE_TIME, AREAS[task] / sum(AREAS)]) * share
            weights[task] = weight(tau[station, task], eta if solver.heuristic else np.ones(2))
        for task in options:
            chosen = q0 * (task == max(weights, key=weights.get)) + (1 - q0) * weights[task] / sum(weights.values())
            fill = (load + TIMES[task]) / CYCLE_TIME
            closing = fill if fill >= threshold else 0
            walk(placed | {task: station}, station + 1, 0, chance * chosen * closing)
            walk(placed | {task: station}, station, load + TIMES[task], chance * chosen * (1 - closing))

    walk({}, 0, 0, 1.0)
    return found


@pytest.mark.parametrize(
    ("name", "parameters", "spy"),
    [
        ("bic-0", {}, False),
        ("bic-0", {"heuristic": False}, False),
        ("bic-0", {"alpha": 2.5, "beta": 0.5, "floor": 0.09}, False),
        ("bic-1", {"beta": 2}, False),
        ("comp", {}, False),
        ("comp", {"alpha": 0.5, "beta": 2}, True),
        ("macs", {"beta": 2}, False),
        ("moaq", {"alpha": 2, "q0": 0.6}, False),
        ("mona", {"alpha_stations": 0.3, "alpha_area": 0.1}, False),
        ("paco", {}, False),
        ("paco", {"alpha": 1.5, "beta": 0, "q0": 0, "floor": 0.09}, False),
    ],
)
def test_lines_come_as_often_as_the_published_weights_and_closing_rule_say(name, parameters, spy):
    solver = registry.create(name, parameters)
    search = solver.start(PROBLEM, Context(seed=1))
    for _ in range(2):
        search.advance(1)
    if name == "comp":
        search.rules.border[1], search.rules.spying[:] = 10, spy
        enlist(search.colony, search.rules)
    ants, tau, lines = search.colony.ants, levels(search.colony.pheromone), []
    for _ in range(DRAWS):
        build_all(search.graph, search.colony)
        lines.append(ants.lines.copy())
    for ant in range(0, len(ants.lines), 7 if name == "bic-1" else 1):
        seen = Counter(map(tuple, np.array(lines)[:, ant].tolist()))
        nest = ant // 10 if name == "bic-1" else 0
        expected = chances(solver, tau[:, nest], *published(name, solver, ant, ants.mix[ant], spy))
        assert all(expected[line] for line in seen)
        for line, chance in expected.items():
            assert abs(seen[line] - DRAWS * chance) <= 2 + 4.5 * sqrt(DRAWS * chance * abs(1 - chance))


@pytest.mark.parametrize("name", ["bic-2", "comp", "macs", "moaq", "mona", "paco"])
@pytest.mark.parametrize("area", [1e-9, 1e5])
@pytest.mark.parametrize("rho", [0, 0.999])
def test_weights_stay_finite_and_positive_at_the_ends_of_every_range(name, area, rho):
    """The roulette has no bound of its own: an infinite weight would take it past the end of its array."""
    ends = {"alpha": 10, "alpha_stations": 10, "alpha_area": 0, "beta": 10, "floor": 1e-20, "initial": 1e-100}
    ends |= {"rho": rho, "rho_stations": rho, "deposit": 1000, "tau0": 1e9, "gamma": 1}
    solver = registry.create(name, {key: value for key, value in ends.items() if hasattr(registry.create(name), key)})
    problem = Problem(instance_of([0, 1000, 1, 500], [0, area, 0, area], ARCS), cycle_time=1000)
    search = solver.start(problem, Context(seed=1))
    for _ in range(40):
        search.advance(5)
        weights = search.colony.weights[0]
        assert np.isfinite(weights).all() and weights[0] > 0
    assert all(check(problem, Placement(line + 1)).stations >= 2 for line in search.colony.ants.lines)


@pytest.mark.parametrize("parameters", [{"ants": 1}, {"rho": 1}, {"floor": 0}, {"alpha": 11}, {"thresholds": []}])
def test_parameters_that_would_break_a_kernel_are_refused(parameters):
    with pytest.raises(InputError, match=next(iter(parameters))):
        registry.create("paco", parameters)
