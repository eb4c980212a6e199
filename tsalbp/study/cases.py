"""The problems of a stage: each instance under each combination of swept values."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from tsalbp.instances import benchmarks
from tsalbp.instances.formats.document import to_document
from tsalbp.instances.generator import Generator
from tsalbp.instances.loading import is_generated, load, split_name
from tsalbp.instances.options import Reading
from tsalbp.instances.tools import ToolGenerator
from tsalbp.lines.today import read_today
from tsalbp.model.box import Box
from tsalbp.model.errors import InputError, require
from tsalbp.model.identity import digest
from tsalbp.model.instance import Instance
from tsalbp.model.numbers import exact, round_half_up, scale_of
from tsalbp.model.problem import Problem
from tsalbp.model.reasons import misfit
from tsalbp.model.settings import build, setting_types
from tsalbp.reference.known import known
from tsalbp.study.entries import Entry, offer_of
from tsalbp.study.selection import Selection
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
    entry: Entry

    @property
    def target(self) -> Box | None:
        """Where a study that asks for it stops a run."""
        return Box(self.facts["stop_at"]) if "stop_at" in self.facts else None


class CaseMaker:
    """Reads or generates each instance once, however many cases use it."""

    def __init__(self, home: Path) -> None:
        self._home = home
        self._instances: dict[str, tuple[Instance, str]] = {}
        self.documents: dict[str, dict[str, Any]] = {}
        self.copies: dict[str, tuple[Instance, str]] = {}
        """By label, instances from a results folder that stand in for their files, with their ids."""

    def cases(self, stage: Stage, axes: Sequence[Axis]) -> list[Case]:
        require(bool(stage.instances), "the study names no instances. Add some: instances=[scholl/LUTZ2@16].")
        for section, kind in SECTIONS.items():
            if unknown := {k: v for k, v in getattr(stage, section).items() if k not in setting_types(kind)}:
                build(kind, unknown, section)
        found: dict[object, Case] = {}
        for entry in [stage.instances] if isinstance(stage.instances, str) else stage.instances or ():
            for case in self._chosen(entry, stage, axes):
                if found.setdefault((case.label, repr(case.swept)), case).id != case.id:
                    raise InputError(f'two different instances are called "{case.label}". Give one a label of its own.')
        return list(found.values())

    def _chosen(self, entry: Any, stage: Stage, axes: Sequence[Axis]) -> list[Case]:
        """A sample reads instances in the order of their lots, and no more of them than it needs."""
        offer, selection = offer_of(entry, self._home)
        selection.refuse_too_few(len(offer))
        kept: dict[tuple[str, str], list[Case]] = {}
        for key in sorted(offer, key=lambda key: (selection.lot(key[0]), key)) if selection.sample else offer:
            if cases := [case for each in offer[key] for case in self._swept(each, stage, axes, selection)]:
                kept[key] = cases
            if len(kept) == selection.sample:
                break
        selection.refuse_shortfall(len(kept), len(offer))
        return [case for key in offer for case in kept.get(key, ())]

    def _swept(self, entry: Entry, stage: Stage, axes: Sequence[Axis], selection: Selection) -> Iterator[Case]:
        own, generated = entry.settings, is_generated(entry.name)
        for point in grid([a for a in axes if a.section in SECTIONS and (a.section != "generator" or generated)]):
            settings = {section: getattr(stage, section) | dict(own.get(section) or {}) for section in SECTIONS}
            settings["problem"] |= {key: value for key, value in own.items() if key not in SECTIONS}
            for axis, value in point:
                settings[axis.section][axis.key] = value
            if case := self._case(entry, settings, columns(point), selection):
                yield case

    def _case(
        self, entry: Entry, settings: dict[str, dict[str, Any]], swept: dict[str, Any], selection: Selection
    ) -> Case | None:
        label, name = entry.label, entry.name
        source, cycle_time = split_name(name)
        options = build(ProblemOptions, settings["problem"], "problem")
        own_time = None
        if cycle_time is not None and swept.get("cycle_time") is None:
            own_time = exact(cycle_time, f"the cycle time in {name}")
        tools = build(ToolGenerator, settings["tools"], "tools") if settings["tools"] else None
        generator = settings["generator"] if is_generated(source) else {}
        instance, instance_id = self.copies.get(label) or self._instance(source, options, generator, tools)
        if not selection.admits(instance):
            return None
        try:
            if isinstance(options.from_line, str):
                options = replace(options, from_line=read_today(options.from_line, instance, options, home=self._home))
            problem = _problem(instance, options, options.cycle_time if own_time is None else own_time)
            if not selection.admits(problem):
                return None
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
        if instance_id not in self.documents:
            self.documents[instance_id] = to_document(instance)
        return Case(digest(instance_id, arguments, origin), label, problem, swept, instance_id, facts, entry)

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
        from_line=options.from_line,
        max_moves=options.max_moves,
        smooth=options.smooth or None,
    )
