"""The problems of a stage: each instance under each combination of swept values."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

import yaml

from tsalbp import locations
from tsalbp.instances import benchmarks
from tsalbp.instances.formats.document import to_document
from tsalbp.instances.generator import Generator
from tsalbp.instances.loading import is_generated, load, split_name
from tsalbp.instances.options import Reading
from tsalbp.instances.tools import ToolGenerator
from tsalbp.model.bounds import misfit
from tsalbp.model.errors import InputError, require
from tsalbp.model.instance import Instance
from tsalbp.model.numbers import exact, round_half_up, scale_of
from tsalbp.model.problem import Problem
from tsalbp.model.settings import build, setting_types
from tsalbp.reference.known import known
from tsalbp.study.identity import digest
from tsalbp.study.study import ProblemOptions, Stage
from tsalbp.study.sweep import Axis, columns, grid

SECTIONS = {"problem": ProblemOptions, "generator": Generator, "tools": ToolGenerator}


@dataclass(frozen=True, eq=False)
class Case:
    id: str
    label: str
    problem: Problem
    swept: dict[str, Any]
    instance_id: str
    facts: dict[str, Any]
    """The best-known values, and the options that made the problem."""


def instance_sets() -> dict[str, Path]:
    return locations.shipped_files("conf", "instances")


def _entries(entries: Sequence[Any] | str) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Each instance's label, name and own settings. A set, or a list among the settings, gives several."""
    for entry in [entries] if isinstance(entries, str) else entries:
        own = dict(entry) if isinstance(entry, Mapping) else {"name": entry}
        require(isinstance(own.get("name"), str), f"instances: {entry!r} is neither a name nor has a name.")
        name = own.pop("name")
        if name in instance_sets() and not Path(name).is_file():
            for label, member, theirs in _entries(yaml.safe_load(instance_sets()[name].read_text())):
                yield label, member, own | theirs
            continue
        lists = {key: value for key, value in own.items() if isinstance(value, list) and key != "minimize"}
        for key, listed in lists.items():
            require(bool(listed), f"instances: {key} of {name} is an empty list. Give it a value, or drop it.")
        for section in SECTIONS:
            require(isinstance(own.get(section) or {}, Mapping), f"instances: {section} of {name} must hold keys.")
        for values in product(*lists.values()):
            settings = own | dict(zip(lists, values))
            shown = {key: value for key, value in settings.items() if key not in SECTIONS and key != "label"}
            label = name + (f"@{shown.pop('cycle_time')}" if "cycle_time" in shown and "@" not in name else "")
            label = settings.pop("label", " ".join([label, *(f"{key}={value}" for key, value in shown.items())]))
            yield str(label), name, settings


class CaseMaker:
    """Reads or generates each instance once, however many cases use it."""

    def __init__(self, home: Path) -> None:
        self._home = home
        self._instances: dict[str, tuple[Instance, str]] = {}
        self.documents: dict[str, dict[str, Any]] = {}

    def cases(self, stage: Stage, axes: Sequence[Axis]) -> list[Case]:
        require(bool(stage.instances), "the study names no instances. Add some: instances=[scholl/LUTZ2@16].")
        for section, kind in SECTIONS.items():
            if unknown := {k: v for k, v in getattr(stage, section).items() if k not in setting_types(kind)}:
                build(kind, unknown, section)
        found: dict[object, Case] = {}
        for label, name, own in _entries(stage.instances or ()):
            relevant = [a for a in axes if a.section in SECTIONS and (a.section != "generator" or is_generated(name))]
            for point in grid(relevant):
                settings = {section: getattr(stage, section) | dict(own.get(section) or {}) for section in SECTIONS}
                settings["problem"] |= {key: value for key, value in own.items() if key not in SECTIONS}
                for axis, value in point:
                    settings[axis.section][axis.key] = value
                case = self._case(label, name, settings, columns(point))
                if found.setdefault((label, repr(case.swept)), case).id != case.id:
                    raise InputError(f'two different instances are called "{label}". Give one a label of its own.')
        return list(found.values())

    def _case(self, label: str, name: str, settings: dict[str, dict[str, Any]], swept: dict[str, Any]) -> Case:
        source, cycle_time = split_name(name)
        options = build(ProblemOptions, settings["problem"], "problem")
        own_time = None
        if cycle_time is not None and swept.get("cycle_time") is None:
            own_time = exact(cycle_time, f"the cycle time in {name}")
        tools = build(ToolGenerator, settings["tools"], "tools") if settings["tools"] else None
        generator = settings["generator"] if is_generated(source) else {}
        instance, instance_id = self._instance(source, options, generator, tools)
        try:
            problem = _problem(instance, options, options.cycle_time if own_time is None else own_time)
            require(not (reason := misfit(problem)), str(reason))
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        # Two ratios may round to one limit, and two tool draws may agree. Each keeps its own row all the same.
        origin = {"space_ratio": options.space_ratio, "tools": tools and asdict(tools)}
        origin = {key: value for key, value in origin.items() if value is not None}
        arguments = {
            key: value for key, value in problem.arguments().items() if value is not None and value is not False
        }
        benchmark = None if Path(source).is_file() or (self._home / source).is_file() else benchmarks.canonical(source)
        facts = origin | (known(benchmark, problem) if benchmark else {})
        return Case(digest(instance_id, arguments, origin), label, problem, swept, instance_id, facts)

    def _near_study(self, name: str) -> str:
        return str(self._home / name) if (self._home / name).is_file() else name

    def _instance(
        self, source: str, options: ProblemOptions, generator: dict[str, Any], tools: ToolGenerator | None
    ) -> tuple[Instance, str]:
        reading = Reading(**{name: getattr(options, name) for name in setting_types(Reading)})
        key = repr((source, options.areas, reading, generator, tools))
        if key not in self._instances:
            reading = replace(
                reading,
                demand=reading.demand and self._near_study(reading.demand),
                precedences=reading.precedences and self._near_study(reading.precedences),
            )
            instance = load(self._near_study(source), areas=options.areas, generator=generator, reading=reading)
            instance = tools.equip(instance) if tools else instance
            document = to_document(instance)
            instance_id = digest(
                {key: value for key, value in document.items() if key not in ("name", "format_version")}
            )
            self.documents.setdefault(instance_id, document)
            self._instances[key] = instance, instance_id
        return self._instances[key]


def _problem(instance: Instance, options: ProblemOptions, cycle_time: Fraction | float | None) -> Problem:
    area: Any = options.area
    if area == "cycle-time":
        area = cycle_time or instance.cycle_time
        require(area is not None, "the area cannot equal the cycle time, as none is given.")
    space_limit: Any = options.space_limit
    if options.space_ratio is not None:
        require((area or instance.area) is not None, "space_ratio is a share of the area, and none is given.")
        grid_size = scale_of([*(instance.areas or ()), *(tool.area for tool in instance.tools)])
        share = exact(options.space_ratio, "space_ratio") * exact(area or instance.area, "the area")
        space_limit = Fraction(round_half_up(share * grid_size), grid_size)
    return Problem(
        instance,
        cycle_time=cycle_time,
        area=area,
        stations=options.stations,
        minimize=options.minimize,
        space_limit=space_limit,
        squared_sharing=options.squared_sharing,
        max_workers=options.max_workers,
        robust=options.robust,
    )
