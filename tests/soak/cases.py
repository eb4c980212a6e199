"""One seeded generator of small problems, over every variant, rule and magnitude of numbers."""

from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from random import Random

from tests.soak.plants import in_a_plant
from tsalbp.model.errors import InputError
from tsalbp.model.instance import Instance, Plan, Tool
from tsalbp.model.problem import Problem

# The largest value in steps, and the size of a step.
MAGNITUDES = [
    (3, Fraction(1)),
    (9, Fraction(1)),
    (9, Fraction(1, 10)),
    (60, Fraction(1, 3)),
    (10**3, Fraction(1)),
    (2 * 10**4, Fraction(1)),
    (10**5, Fraction(1, 100)),
    (9 * 10**5, Fraction(1, 10**4)),
    (5 * 10**7, Fraction(1)),
    (10**9, Fraction(1, 10**9)),
    (10**13, Fraction(1, 10**6)),
]
RULE_CHANCES = {"sharing": 0.2, "tools": 0.2, "workers": 0.15, "plans": 0.15}
PLANT_CHANCE = 0.5


class Numbers:
    """The values of one resource."""

    def __init__(self, rng):
        self.rng = rng
        self.largest, self.step = rng.choice(MAGNITUDES)
        self.zeros, self.alike = rng.random() < 0.2, rng.random() < 0.2

    def value(self):
        if self.zeros and self.rng.random() < 0.3:
            return Fraction(0)
        if self.alike:  # sums then differ in their last digit only, which is where tolerances fail
            return (self.largest // self.rng.randint(1, 3) + self.rng.randint(0, 1)) * self.step
        return self.rng.randint(1, self.largest) * self.step

    def limit(self, values):
        """What some tasks need together, or a little less or more."""
        some = sum(self.rng.sample(values, min(len(values), self.rng.randint(2, 4))))
        nearby = some + self.rng.choice([0, 0, -1, -1, 1, Fraction(-1, 2)]) * self.step
        return max(nearby, self.step, max(values) * (self.rng.random() < 0.95))


def case(seed):
    rng = Random(f"soak {seed}")
    while True:
        with suppress(InputError):  # its numbers have too many digits to add exactly, or its terms make no sense
            problem = _drawn(rng)
            problem = in_a_plant(rng, problem) if rng.random() < PLANT_CHANCE else problem
            if problem.scaled:
                return problem


def _drawn(rng):
    rules = {rule for rule, chance in RULE_CHANCES.items() if rng.random() < chance}
    has_areas = bool(rules & {"sharing", "tools"}) or rng.random() < 0.7
    measures = ["stations", "cycle_time", *["area"] * has_areas, *["workers"] * ("workers" in rules)]
    minimize = rng.sample(measures, min(len(measures), rng.choice([0, 1, 1, 1, 1, 1, 2, 2, 2, 3])))
    size = _size(rng, rules, minimize)
    time, space = Numbers(rng), Numbers(rng)
    instance = _instance(rng, size, rules, time, space if has_areas else None)
    footprints = [
        area + sum(instance.tools[tool].area for tool in tools)
        for area, tools in zip(instance.areas or (), instance.needs or [()] * size)
    ]
    limits = {
        "stations": rng.randint(max(1, size // 3), size // 2 + 2),
        "cycle_time": time.limit(instance.times),
        "area": space.limit(footprints) if has_areas else None,
    }
    # Mostly a measure is either minimised or limited, but it can be both, and some can be neither.
    options = {name: limit for name, limit in limits.items() if (name in minimize) == (rng.random() < 0.1)}
    if "cycle_time" not in minimize:
        options["cycle_time"] = limits["cycle_time"]
    if "sharing" in rules:
        options |= _sharing(rng, space, limits, options, minimize, size)
    if "workers" in rules:
        options["max_workers"] = rng.choice([2, 2, 3])
    elif "plans" in rules:
        options["robust"] = rng.random() < 0.8
    return Problem(instance, minimize=minimize, **options)


def _size(rng, rules, minimize):
    """As large as enumeration can bear, and now and then beyond."""
    if rules & {"sharing", "workers"}:
        return rng.randint(1, 4 if "sharing" in rules else 5)
    if len(minimize) > 1:
        return rng.randint(2, 8 - len(minimize))
    return rng.choice([1, 3, 4, 5, 5, 6, 6, 7, 7, 8, 9, 10, 11, 13])


def _instance(rng, size, rules, time, space):
    density = rng.choice([0, 0.15, 0.3, 0.6] if size < 9 else [0.2, 0.3, 0.5])
    arcs = [arc for arc in combinations(rng.sample(range(size), size), 2) if rng.random() < density]
    times = tuple(time.value() for _ in range(size))
    kinds = range(rng.randint(1, 3) if "tools" in rules else 0)
    return Instance(
        "soak",
        tuple(f"t{task}" for task in range(size)),
        times,
        tuple(arcs),
        tuple(space.value() for _ in times) if space else None,
        tools=tuple(Tool(f"tool{kind}", space.value()) for kind in kinds),
        needs=tuple(tuple(kind for kind in kinds if rng.random() < 0.4) for _ in times),
        plans=tuple(
            Plan(f"plan{plan}", tuple(time.value() if rng.random() < 0.4 else usual for usual in times))
            for plan in range(2 if "plans" in rules else 0)
        ),
    )


def _sharing(rng, space, limits, options, minimize, size):
    """Stations that only lend space can be very many, unless something keeps them few."""
    area = limits["area"] * rng.choice([1, 1, Fraction(1, 2)])
    reach = rng.randint(1, max(1, int(area / space.step))) * space.step
    sharing = {"space_limit": reach, "squared_sharing": rng.random() < 0.3 and space.largest < 10**7}
    if "area" not in minimize:
        return sharing | {"area": area}
    if size <= 2 and space.largest < 10:
        return sharing | {"space_limit": rng.randint(1, 3) * space.step}
    return sharing | {"stations": options.get("stations", size + 1)}
