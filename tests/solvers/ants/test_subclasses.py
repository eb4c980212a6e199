"""A user's subclass of a colony, through the public names alone."""

import runpy
from dataclasses import dataclass, replace
from math import ceil
from pathlib import Path

import numpy as np
import pytest

import tsalbp
from tests.naive import instance_of, random_instance
from tsalbp.cli.main import main
from tsalbp.model.errors import SolverError
from tsalbp.solvers import registry

ROOT = Path(__file__).resolve().parents[3]
SIZE = 24
PROBLEM = tsalbp.Problem(random_instance(2, SIZE, density=0.1, decimals=True), cycle_time=2.1)
CHAIN = tsalbp.Problem(instance_of([4, 4, 4], [1, 2, 3], [(0, 1), (1, 2)]), cycle_time=10)
COLONIES = ("bic-0", "bic-1", "bic-2", "comp", "macs", "moaq", "mona", "paco")
every_colony = pytest.mark.parametrize("name", COLONIES)


def variant(name, parameters=None, **methods):
    kind, preset = registry.definition(name)
    return type("Mine", (getattr(tsalbp, kind.__name__),), methods)(**preset | (parameters or {}))


def example(file, name):
    return runpy.run_path(ROOT / "examples/colonies" / file)[name]


def course(solver, iterations=40, seed=3, problem=PROBLEM):
    result = tsalbp.solve(problem, solver, iterations=iterations, seed=seed)
    return result.evaluations, [(found.iterations, found.line.assignment) for found in result.trace]


def last_lines(solver, iterations=40, chunk=1000):
    """What the ants built last, which any earlier difference in a weight or a draw would change."""
    search = solver.start(PROBLEM, tsalbp.Context(seed=3))
    while iterations:
        iterations -= search.advance(min(chunk, iterations)).iterations
    return getattr(search, "search", search).colony.ants.lines.tolist()


def published_heuristic(self, graph, rng):
    share = (graph.followers + 1) / (graph.followers.max() + 1)
    return graph.times / graph.times.max() * share, graph.areas / graph.areas.max() * share


def as_built_in(self, state):
    super(type(self), self).update_pheromone(state)


@every_colony
@pytest.mark.parametrize(
    "methods",
    [
        {"heuristic_information": published_heuristic},
        {"update_pheromone": as_built_in},
        {"local_search": lambda self, state, ant, line: (line, 0 * state.rng.integers(9))},
    ],
    ids=lambda methods: next(iter(methods)),
)
def test_a_method_that_does_what_the_colony_does_changes_nothing(name, methods):
    assert course(variant(name, **methods)) == course(name)
    assert last_lines(variant(name, **methods)) == last_lines(registry.create(name))


def by_origin(self, state):
    state.pheromone.evaporate(self.rho)
    for ant in state.nondominated:
        for matrix in (0, 1):
            amount = 1 / state.objectives[ant, matrix]
            state.pheromone.deposit(state.lines[ant], amount, colony=state.colony_of[ant], matrix=matrix)


def ranked(state, objective):
    return np.lexsort((state.objectives[:, 1 - objective], state.objectives[:, objective]))


def competing(self, state):
    state.pheromone.evaporate(self.rho)
    for colony in (0, 1):
        ants = [ant for ant in ranked(state, colony) if state.colony_of[ant] == colony]
        elite = ceil(self.elite_share * len(ants))
        for rank, ant in enumerate(ants[:elite]):
            state.pheromone.deposit(state.lines[ant], 1 - rank / elite, colony=colony)


def from_archive(self, state):
    tau0 = 1 / state.archive_objectives.mean(axis=0).prod()
    if tau0 > state.tau0:
        state.tau0 = tau0
        state.pheromone.write(tau0)
        return
    for line, objectives in zip(state.archive_lines, state.archive_objectives):
        state.pheromone.deposit(line, self.rho / objectives.prod(), keep=1 - self.rho)


def used_cells(self, state):
    levels, tasks = state.pheromone.read(), np.arange(state.graph.size)
    levels[:, :, state.lines, tasks] *= 1 - self.rho_area
    for line, objectives in zip(state.lines, state.objectives):
        levels[0][:, line, tasks] += self.deposit / objectives[:, None]
    state.pheromone.write(levels)


def two_best(self, state):
    state.pheromone.evaporate(self.rho)
    for matrix in (0, 1):
        for ant in ranked(state, matrix)[:2]:
            state.pheromone.deposit(state.lines[ant], self.rho / state.objectives[ant, matrix], matrix=matrix)


RESTATED = {"bic-0": by_origin, "bic-1": by_origin, "comp": competing, "macs": from_archive}
RESTATED |= {"mona": used_cells, "paco": two_best}


@pytest.mark.parametrize("name", RESTATED)
def test_the_published_update_written_anew_gives_the_built_in_run(name):
    assert last_lines(variant(name, update_pheromone=RESTATED[name])) == last_lines(registry.create(name))


@every_colony
def test_pheromone_behaves_as_a_plain_array(name):
    def update(self, state):
        pheromone, rng, tasks = state.pheromone, state.rng, np.arange(SIZE)
        plain = pheromone.read()
        for action in rng.choice(5, 6, p=[0.4, 0.3, 0.1, 0.1, 0.1]):
            if action == 0:
                pheromone.evaporate(rate := rng.choice([0, 0.3, 1 - 1e-15, 1]))
                plain *= 1 - rate
            elif action == 1:
                line, amounts, (colony, matrix) = rng.permutation(SIZE), rng.random(SIZE), rng.integers(plain.shape[:2])
                pheromone.deposit(line, amounts, keep=0.5, colony=colony, matrix=matrix)
                plain[colony, matrix, line, tasks] = 0.5 * plain[colony, matrix, line, tasks] + amounts
            elif action == 2:
                pheromone.clip(0.05, 0.4)
                plain = plain.clip(0.05, 0.4)
            else:
                plain[:] = levels = rng.random(plain.shape if action == 3 else None)
                pheromone.write(levels)
            plain = np.maximum(plain, self.floor)
            np.testing.assert_allclose(pheromone.read(), plain, rtol=1e-9)
        as_built_in(self, state)

    course(variant(name, update_pheromone=update), 15)


@every_colony
@pytest.mark.parametrize("level", [1e-3, 1e20])
def test_ants_follow_what_was_deposited(name, level):
    """With nothing to close a station early, only the pheromone decides which two of the tasks come first."""
    problem, seen = tsalbp.Problem(instance_of([1] * 4, [1] * 4, []), cycle_time=2), []

    def update(self, state):
        seen.append(state.lines.tolist())
        state.pheromone.evaporate(1)
        state.pheromone.deposit([1, 0, 1, 0], level)

    parameters = {"thresholds": (1.0,)} | ({"rho": 0} if name in ("macs", "moaq", "paco") else {})
    course(variant(name, parameters, update_pheromone=update), 3, problem=problem)
    assert {tuple(line) for line in seen[-1]} == {(1, 0, 1, 0)}


@every_colony
@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_ants_follow_a_heuristic_of_any_scale(name, scale):
    problem = tsalbp.Problem(instance_of([1] * 6, [1] * 6, []), cycle_time=1)
    wanted = scale * 100.0 ** np.array([0, 1, 0, 2, 0, 0]) * [0, 1, 0, 1, 1, 0]
    for returned in (wanted, (wanted, wanted)):
        solver = variant(name, {"beta": 3}, heuristic_information=lambda *_, returned=returned: returned)
        line = course(solver, 1, problem=problem)[1][0][1]
        assert (line[3], line[1], line[4]) == (1, 2, 3)


@every_colony
def test_the_blind_variant_is_the_built_in_one_and_is_paced_by_its_twin(name):
    blind = variant(name, {"heuristic": False}, heuristic_information=lambda *_: 1 / 0)
    assert course(blind) == course(f"{name}-blind")
    assert blind.pacer == replace(blind, heuristic=True)


@every_colony
def test_random_methods_repeat_with_the_seed_however_iterations_are_split(name):
    solver = variant(
        name,
        heuristic_information=lambda self, graph, rng: rng.random(graph.size),
        local_search=lambda self, state, ant, line: (line, state.rng.integers(50)),
        update_pheromone=lambda self, state: state.pheromone.deposit(state.rng.choice(state.lines), 0.1),
    )
    assert last_lines(solver, 10, chunk=1) == last_lines(solver, 10, chunk=7)
    assert course(solver, 5) == course(solver, 5) != course(solver, 5, seed=4)


@every_colony
def test_a_local_search_feeds_the_archive_and_the_update_and_is_counted(name):
    """No ant builds this line, which is longer than theirs, and is given with gaps."""
    line, seen = 3 * np.argsort(tsalbp.graph_of(PROBLEM).order), []

    def update(self, state):
        as_built_in(self, state)
        after = state.pheromone.read()[:, :, -1].reshape(-1, SIZE)
        seen.append((state.lines[0].tolist(), state.objectives[0].tolist(), after))

    solver = variant(name, {"thresholds": (1.0,)}, local_search=lambda *_: (line, 7), update_pheromone=update)
    result = tsalbp.solve(PROBLEM, solver, iterations=3)
    assert result.evaluations == 3 * (1 + 7) * solver.lines_per_iteration
    assert list(result.lines[-1].assignment) == (line // 3 + 1).tolist()
    assert result.lines[0].stations < 10, "the ants' own lines count too"
    given, objectives, last_station = seen[-1]
    assert (given, objectives) == ((line // 3).tolist(), [SIZE, pytest.approx(0.9)])
    assert np.ptp(last_station, axis=1).any() and last_station.argmax() % SIZE == line.argmax()


def test_a_changed_line_counts_as_an_evaluation():
    solver = variant("macs", {"thresholds": (1.0,)}, local_search=lambda *_: ([0, 1, 2], 0))
    assert course(solver, 1, problem=CHAIN)[0] == 20


def test_a_budget_in_evaluations_ends_with_the_iteration_that_spends_it():
    costly = {"local_search": lambda self, state, ant, line: (line, 99)}
    assert tsalbp.solve(PROBLEM, variant("macs", **costly), evaluations=20_500).evaluations == 21_000
    declared = variant("macs", lines_per_iteration=1000, **costly)
    assert tsalbp.solve(PROBLEM, declared, evaluations=20_500).evaluations == 20_000


def returning(hook, value):
    return {hook: lambda *_: value}


def calling(method, *arguments, **options):
    return {"update_pheromone": lambda self, state: getattr(state.pheromone, method)(*arguments, **options)}


@pytest.mark.parametrize("name", ["bic-0", "macs"])
@pytest.mark.parametrize(
    ("methods", "message"),
    [
        (returning("heuristic_information", None), "Mine.heuristic_information must return an array of 3 .* not None"),
        (returning("heuristic_information", np.ones((3, 2))), r"shape \(3, 2\)"),
        (returning("heuristic_information", ([1, 2, 3], [1, 2])), "a tuple of 2"),
        (returning("heuristic_information", [1, np.nan, 1]), "nan at index 1"),
        (returning("heuristic_information", [1, 1, np.inf]), "inf at index 2"),
        (returning("heuristic_information", ([1, 1, 1], [-1, 1, 1])), "-1 at index 0"),
        (returning("local_search", None), r"Mine.local_search must return a pair \(line, evaluations\)"),
        (returning("local_search", np.arange(3)), "must return a pair"),
        (returning("local_search", ([0, 1], 1)), "a line of 3 whole numbers"),
        (returning("local_search", (np.arange(3.0), 1)), "not an array of float64"),
        (returning("local_search", ([0, 1, 2], -1)), "evaluations as a whole number"),
        (returning("local_search", ([-1, 0, 1], 1)), "station -1"),
        (returning("local_search", ([0, 0, 0], 1)), "station 1 takes 12, over the cycle time 10"),
        (returning("local_search", ([10**15, 0, 0], 1)), "ahead of its predecessor"),
        (returning("update_pheromone", np.ones(3)), "return nothing"),
        (calling("evaporate", 1.5), "rate must be a number from 0 to 1, not 1.5"),
        (calling("deposit", [0, 1, 3], 1), "stations must be from 0 to 2"),
        (calling("deposit", [0, -1, 2], 1), "stations must be from 0 to 2"),
        (calling("deposit", [0, 1], 1), "a line is 3 whole numbers"),
        (calling("deposit", [0, 1, 2], np.nan), "not nan"),
        (calling("deposit", [0, 1, 2], [1, -2, 1]), "not -2"),
        (calling("deposit", [0, 1, 2], 1, keep=2), "keep must be"),
        (calling("deposit", [0, 1, 2], 1, matrix=2), "matrix must be"),
        (calling("deposit", [0, 1, 2], 1, colony=-1), "colony must be 0"),
        (calling("deposit", [0, 1, 2], 1e20), "rose above"),
        (calling("clip", 2, 1), "low must be a number from 0 to 1"),
        (calling("write", np.ones((3, 3))), "an array of shape"),
        (calling("write", np.inf), "not inf"),
        ({"update_pheromone": lambda self, state: setattr(state, "pheromone", 1)}, "cannot be set"),
    ],
)
def test_a_bad_value_is_one_clear_error(name, methods, message):
    with pytest.raises(SolverError, match=message):
        course(variant(name, {"rho": 0}, **methods), problem=CHAIN)


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        ({"heuristic": published_heuristic}, r"Mine.heuristic is never called. Name it heuristic_information\(self, "),
        ({"update": as_built_in}, "Name it update_pheromone"),
        ({"update_pheromones": as_built_in}, "Name it update_pheromone"),
        ({"local_search": lambda self, line: line}, r"must be a method local_search\(self, state, ant, line\)"),
        ({"rho": 0.5}, "Mine.rho has no effect"),
    ],
)
def test_a_slip_that_would_run_the_built_in_colony_is_refused(methods, message):
    with pytest.raises(tsalbp.InputError, match=message):
        variant("macs", **methods)


def test_parameters_of_a_subclass_are_its_own_whatever_their_names():
    @dataclass(frozen=True, slots=True)
    class Mine(tsalbp.Macs):
        alpha: float = 50.0
        initial_temperature: float = 1e4
        beta_schedule: str = "linear"
        colonies: int = 0
        eta: float = 1.0
        search: str = "first"

    assert course(Mine()) == course("macs")


def test_a_subclass_cannot_switch_off_the_checks_that_kernels_rely_on():
    with pytest.raises(tsalbp.InputError, match="floor must be"):
        course(variant("paco", {"floor": 0}, __post_init__=lambda self: None))


def test_the_positional_example_weighs_all_followers():
    values = example("positional.py", "Positional")(share=0.5).heuristic_information(tsalbp.graph_of(CHAIN), None)
    assert np.array(values).tolist() == [[8, 6, 4], [3.5, 3.5, 3]]


def test_the_max_min_example_bounds_its_levels_and_restarts():
    spans = []

    class Watched(example("max_min.py", "MaxMin")):
        def update_pheromone(self, state):
            super().update_pheromone(state)
            spans.append((state.pheromone.read().min(), state.pheromone.read().max()))

    course(Watched(patience=30), 60, problem=CHAIN)
    assert min(spans) == (0.01, 1.0) and (1.0, 1.0) in spans


@pytest.mark.parametrize("target", ["max_min.py:MaxMin", "relieving.py:Relieving"])
def test_the_examples_keep_the_contract(target):
    assert main(["check-solver", f"{ROOT}/examples/colonies/{target}"]) == 0


def test_a_misspelt_default_is_refused():
    with pytest.raises(tsalbp.InputError, match="origin or region"):
        variant("bic-2", {"update": "regoin"})


def test_the_page_shows_the_examples_as_they_are():
    page = (ROOT / "docs/colonies.md").read_text(encoding="utf-8")
    for file in (ROOT / "examples/colonies").glob("*.py"):
        assert file.read_text(encoding="utf-8").partition("import tsalbp\n\n\n")[2] in page, file.name
