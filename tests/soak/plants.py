"""What a plant adds to a drawn problem: restrictions, and today's line."""

from dataclasses import replace

from tsalbp.model.problem import Problem
from tsalbp.model.rules.allowed import Allowed
from tsalbp.model.rules.apart import Apart
from tsalbp.model.rules.together import Together
from tsalbp.model.rules.zones import Zone

RULE_CHANCES = {"allowed": 0.35, "together": 0.35, "apart": 0.35, "zones": 0.3, "today": 0.45}


def in_a_plant(rng, problem):
    """Both lie near one random line, so that most problems still have a line."""
    rules = {rule for rule, chance in RULE_CHANCES.items() if rng.random() < chance}
    instance, options = problem.instance, problem.arguments()
    size = len(instance.tasks)
    stations = problem.stations or rng.randint(max(1, size // 3), size // 2 + 2)
    order = instance.precedence.ordered_by([rng.random() for _ in range(size)])
    near = {task: 1 + place * stations // size for place, task in enumerate(order)}
    instance = replace(instance, rule_data=tuple(_restrictions(rng, rules, order, near, stations)))
    if "today" in rules:
        strayed = {task: rng.randint(1, stations + 1) if rng.random() < 0.2 else near[task] for task in order}
        today = {instance.tasks[task]: strayed[task] for task in order if task == order[0] or rng.random() < 0.9}
        options["from_line"] = today | ({"dropped": stations} if rng.random() < 0.2 else {})
        options["max_moves"] = rng.randint(0, size // 2 + 1) if rng.random() < 0.4 else None
        if rng.random() < 0.5:
            options["minimize"] = [*options["minimize"][: 2 if size < 7 else 1], "moves"]
    return Problem(instance, **options)


def _restrictions(rng, rules, order, near, stations):
    size = len(order)
    for task in rng.sample(order, rng.randint(1, (size + 2) // 3)) if "allowed" in rules else ():
        others = rng.sample(range(1, stations + 2), rng.randint(0, 2))
        yield Allowed(task, tuple(sorted({near[task] + (rng.random() < 0.2), *others})))
    for _ in range(rng.randint(1, 2) if "together" in rules and size > 1 else 0):
        first = rng.randrange(size - 1)
        neighbours = order[first : first + 3]
        yield Together(tuple(rng.sample(neighbours, len(neighbours) if rng.random() < 0.15 else 2)))
    for _ in range(rng.randint(1, 2) if "apart" in rules and size > 1 else 0):
        yield Apart(tuple(rng.sample(order, min(size, rng.choice([2, 2, 3])))))
    for task in order if "zones" in rules else ():
        if rng.random() < 0.5:
            yield Zone(task, rng.choice(["top", "top", "under", "side"]))
