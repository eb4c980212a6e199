"""Our own instance file, as JSON or YAML values. docs/formats.md describes it."""

from collections.abc import Collection
from fractions import Fraction
from math import lcm
from typing import Any

from tsalbp.instances.formats import restrictions
from tsalbp.model.errors import InputError, suggestion
from tsalbp.model.instance import Instance, Plan, Tool
from tsalbp.model.numbers import exact, scale_of, written
from tsalbp.model.rules.allowance import share_from, share_of, with_allowance

FORMAT_VERSION = 1

_LIMITS = ("cycle_time", "area", "space_limit")
_KEYS = (
    "format_version",
    "name",
    "description",
    *_LIMITS,
    "max_workers",
    "allowance",
    "tools",
    "plans",
    *restrictions.KEYS,
    "tasks",
)
_TASK_KEYS = ("name", "description", "time", "times", "plan_times", "area", "after", "tools", *restrictions.TASK_KEYS)


def from_document(document: Any, name: str) -> Instance:
    if not isinstance(document, dict) or not isinstance(document.get("tasks"), list):
        raise InputError('it needs a list of "tasks", each with a "name" and a "time".')
    if exact(document.get("format_version", 1), "format_version") > FORMAT_VERSION:
        raise InputError(f"it has format version {document['format_version']}, from a newer tsalbp. Upgrade tsalbp.")
    _only(document, _KEYS, "the file")
    entries = [_mapping(entry, f"task {number}") for number, entry in enumerate(document["tasks"], 1)]
    names = [_name(entry.get("name"), f"task {number}") for number, entry in enumerate(entries, 1)]
    tasks = [(f'task "{task}"', entry) for task, entry in zip(names, entries)]
    for task, entry in tasks:
        _only(entry, _TASK_KEYS, task)
    tools = [Tool(tool, area) for tool, area in _numbers(document.get("tools"), "tools").items()]
    position = {task: index for index, task in enumerate(names)}
    kinds = {tool.name: index for index, tool in enumerate(tools)}
    times, plans = _times(tasks, _mapping(document.get("plans") or {}, "plans"))
    with_areas = any("area" in entry for entry in entries)
    limits: dict[str, Any] = {key: exact(document[key], key) for key in _LIMITS if document.get(key) is not None}
    if document.get("max_workers") is not None:
        workers = exact(document["max_workers"], "max_workers")
        if workers < 1 or workers.denominator != 1:
            raise InputError(f"max_workers must be a whole number of at least 1, not {document['max_workers']}.")
        limits["max_workers"] = int(workers)
    instance = Instance(
        str(document.get("name") or name),
        tuple(names),
        times,
        tuple((i, j) for j, (task, entry) in enumerate(tasks) for i in _listed(entry, "after", position, task)),
        tuple(exact(entry.get("area", 0), f"the area of {task}") for task, entry in tasks) if with_areas else None,
        tools=tuple(tools),
        needs=tuple(_listed(entry, "tools", kinds, task) for task, entry in tasks),
        plans=plans,
        rule_data=restrictions.from_document(document, names),
        **limits,
    )
    return with_allowance(instance, share_from(document.get("allowance") or 0))


def to_document(instance: Instance) -> dict[str, Any]:
    allowance, instance = share_of(instance), with_allowance(instance, Fraction(0))
    groups, by_task = restrictions.to_document(instance)
    tasks = []
    for index, name in enumerate(instance.tasks):
        task: dict[str, Any] = {"name": name, "time": written(instance.times[index])}
        if instance.areas is not None:
            task["area"] = written(instance.areas[index])
        optional = {
            "after": [instance.tasks[before] for before in instance.precedence.predecessors[index]],
            "tools": [instance.tools[tool].name for tool in instance.needs[index]] if instance.needs else [],
            "plan_times": {plan.name: written(plan.times[index]) for plan in instance.plans},
        }
        tasks.append(task | {key: value for key, value in optional.items() if value} | by_task.get(index, {}))
    document: dict[str, Any] = {"format_version": FORMAT_VERSION, "name": instance.name}
    document |= {key: written(getattr(instance, key)) for key in _LIMITS if getattr(instance, key) is not None}
    if instance.max_workers is not None:
        document["max_workers"] = instance.max_workers
    if instance.tools:
        document["tools"] = {tool.name: written(tool.area) for tool in instance.tools}
    if allowance:
        document["allowance"] = f"{written(100 * allowance)}%"
    return document | groups | {"tasks": tasks}


def _only(entry: dict[str, Any], keys: Collection[str], where: str) -> None:
    for key in entry:
        if key not in keys:
            raise InputError(f'{where} has the unknown key "{key}". {suggestion(key, keys)}')


def _mapping(value: Any, what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{what} must hold keys with values.")
    return value


def _numbers(value: Any, what: str) -> dict[str, Fraction]:
    return {key: exact(number, f'"{key}" in {what}') for key, number in _mapping(value or {}, what).items()}


def _name(value: Any, what: str) -> str:
    if not isinstance(value, str | int | float) or not str(value).strip():
        raise InputError(f"{what} has no name.")
    return str(value).strip().encode(errors="replace").decode()


def _listed(entry: dict[str, Any], key: str, known: dict[str, int], task: str) -> tuple[int, ...]:
    values = [] if entry.get(key) is None else entry[key]
    names = [_name(value, f'an entry in "{key}" of {task}') for value in (values if type(values) is list else [values])]
    for name in names:
        if name not in known:
            hint = suggestion(name, known) if known else 'List it, with its area, under "tools".'
            raise InputError(f'{task} has "{name}" in "{key}", but the file does not define it. {hint}')
    return tuple(sorted({known[name] for name in names}))


def _times(
    tasks: list[tuple[str, dict[str, Any]]], demand: dict[str, Any]
) -> tuple[tuple[Fraction, ...], tuple[Plan, ...]]:
    """The times that the line is balanced for, and the plans that it is judged under."""
    for task, entry in tasks:
        if (entry.get("time") is None) == (entry.get("times") is None):
            raise InputError(f'{task} needs either a "time", or "times" per product.')
        if "times" in entry and not demand:
            raise InputError(f'{task} has times per product, so the file needs "plans" with the demand for each.')
        if "plan_times" in entry and demand:
            raise InputError(f'{task} has "plan_times" beside the file\'s "plans". Keep one of the two.')
    if demand:
        first, *others = _demand_weighted(tasks, demand)
        return first.times, tuple(others)
    times = tuple(exact(entry["time"], f"the time of {task}") for task, entry in tasks)
    given = [_numbers(entry.get("plan_times"), f"plan_times of {task}") for task, entry in tasks]
    names = dict.fromkeys(plan for row in given for plan in row)
    return times, tuple(Plan(plan, tuple(row.get(plan, time) for row, time in zip(given, times))) for plan in names)


def _demand_weighted(tasks: list[tuple[str, dict[str, Any]]], demand: dict[str, Any]) -> list[Plan]:
    plans = {plan: _numbers(units, f'plan "{plan}"') for plan, units in demand.items()}
    products = dict.fromkeys(product for units in plans.values() for product in units)
    rows = []
    for task, entry in tasks:
        same = entry.get("times") is None
        row = _numbers(dict.fromkeys(products, entry["time"]) if same else entry["times"], f"the times of {task}")
        _only(row, products, f'"times" of {task}')
        if missing := [product for product in products if product not in row]:
            raise InputError(f'{task} has no time for the product "{missing[0]}". Write 0 if it does not need it.')
        rows.append(row)
    means = {}
    for plan, units in plans.items():
        if not (total := sum(units.values())):
            raise InputError(f'plan "{plan}" asks for no unit of any product.')
        means[plan] = [sum((row[p] * amount for p, amount in units.items()), Fraction(0)) / total for row in rows]
    # Means are exact unless the plans' totals have no handy common multiple; then they are cut to six decimals.
    if lcm(*map(scale_of, means.values())) > 10**8:
        means = {plan: [Fraction(int(time * 10**6), 10**6) for time in times] for plan, times in means.items()}
    return [Plan(plan, tuple(times)) for plan, times in means.items()]
