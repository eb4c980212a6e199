"""Keeping the test instances apart from the training ones, by what they hold and not by their names."""

from collections.abc import Hashable, Sequence

from tsalbp.model.errors import InputError
from tsalbp.study.cases import Case


def check_overlap(training: Sequence[Case], test: Sequence[Case]) -> list[str]:
    """Refuses a problem that is in both. Gives warnings about those that are merely related."""
    problems = {_problem(case): case.label for case in training}
    if shared := {case.label: problems[key] for case in test if (key := _problem(case)) in problems}:
        raise InputError(
            f"tune.test_instances overlap the training instances: {_listed(shared)}. "
            "A test on what was tuned for would flatter the result. Keep each instance in one set only."
        )
    graphs = {_graph(case): case.label for case in training}
    related = {case.label: graphs[key] for case in test if (key := _graph(case)) in graphs}
    warning = (
        f"The same graph is in both sets, under other limits: {_listed(related)}. "
        "The test may flatter the tuned parameters."
    )
    return [warning] if related else []


def _listed(pairs: dict[str, str]) -> str:
    said = [one if one == other else f"{one} (trained on as {other})" for one, other in pairs.items()]
    return ", ".join(said[:3]) + f" and {len(said) - 3:,} more" * (len(said) > 3)


def _tasks(case: Case) -> list[tuple[Hashable, ...]]:
    """Neither the names of the tasks nor redundant arcs change this."""
    instance = case.problem.instance
    before, after = instance.precedence.reversed.followers, instance.precedence.followers
    return [(time, one.bit_count(), other.bit_count()) for time, one, other in zip(instance.times, before, after)]


def _graph(case: Case) -> tuple[object, ...]:
    return tuple(sorted(_tasks(case)))


def _problem(case: Case) -> tuple[object, ...]:
    problem, instance = case.problem, case.problem.instance
    areas_count = problem.area is not None or "area" in problem.minimize
    areas = instance.areas if areas_count and instance.areas else [0] * len(instance.tasks)
    return tuple(sorted(zip(_tasks(case), areas))), instance.needs, repr(problem.arguments())
