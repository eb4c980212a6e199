"""The problems of a resumed study: those that its folder planned, whatever files lie around now."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from tsalbp.instances.options import Reading
from tsalbp.model.errors import InputError, require
from tsalbp.model.instance import Instance
from tsalbp.model.problem import Problem
from tsalbp.model.settings import setting_types
from tsalbp.store.folder import Folder
from tsalbp.store.withheld import is_instance
from tsalbp.study.cases import SECTIONS, Case, CaseMaker
from tsalbp.study.entries import Entry, offer_of
from tsalbp.study.stored_study import ResumedStudy
from tsalbp.study.study import Stage
from tsalbp.study.sweep import Axis, swept_values

_MAKING = {*setting_types(Reading), "areas"}
"""The keys of `problem` that change the instance itself."""


class StoredCases:
    def __init__(self, folder: Folder, study: ResumedStudy) -> None:
        self._folder, self._before = folder, study.before.full_stages()
        self._records = folder.read("problems.json")
        self._columns = [name for name, kind in folder.manifest().get("swept", {}).items() if kind == "problem"]
        self._problems: dict[str, Problem] = {}
        self._planned: dict[str, dict[object, Case]] = {}
        self.maker = CaseMaker(Path())

    def case(self, cell: dict[str, Any]) -> Case:
        """That of a row of the folder's plan."""
        key, label = cell["problem_id"], cell["instance"]
        swept = {column: cell[column] for column in self._columns if cell.get(column) is not None}
        cases = self._planned.setdefault(cell["stage"], {})
        if (place := (key, label, repr(swept))) not in cases:
            problem, record = self._problem(key), self._records[key]
            entry = Entry(label, record.get("source", label), record.get("settings", {}))
            cases[place] = Case(key, label, problem, swept, record["instance_id"], record, entry)
        return cases[place]

    def _problem(self, key: str) -> Problem:
        if key not in self._problems:
            require(key in self._records, f"{self._folder.path}/problems.json is incomplete. Restore it from a copy.")
            record = self._records[key]
            require(
                is_instance(self._folder.instance(record), record["instance_id"]),
                f"{self._folder.path}: the copy of {record['instance']} in instances/ is not the one that the runs "
                "were made on. Restore it from a copy.",
            )
            self._problems[key] = self._folder.problem(record)
        return self._problems[key]

    def of_stage(self, name: str, stage: Stage, axes: Sequence[Axis]) -> list[Case]:
        """Under the overrides. A new stage builds on a stored one that has the same instances, if there is one."""
        known = [each for each in self._planned if each in self._before]
        alike = [each for each in known if _entries(self._before[each]) == _entries(stage)]
        if not (origin := name if name in known else next(iter(alike or known), None)):
            return self.maker.cases(stage, axes)
        before, stored = self._before[origin], list(self._planned[origin].values())
        old, new = _entries(before), _entries(stage)
        labels = {case.label for case in stored}
        if all(entry in new for entry in old):
            further = [entry for entry in new if entry not in old]
        else:
            named = [(entry, _labels_of(entry, labels, is_old=entry in old)) for entry in new]
            labels, further = set().union(*(own for _, own in named)), [entry for entry, own in named if not own]
        cases = [case for case in stored if case.label in labels]
        swept = [axis for axis in axes if axis.section in SECTIONS]
        if cases and (changed := _changed_keys(before, stage, swept, stored)):
            cases = self._restated(cases, before, stage, axes, keeps_instances=not changed & _MAKING)
        for entry in further:
            cases += [case for case in self._further(entry, stage, axes) if self._is_new(case, cases)]
        return cases

    def _restated(
        self, cases: list[Case], before: Stage, stage: Stage, axes: Sequence[Axis], *, keeps_instances: bool
    ) -> list[Case]:
        """The same instances under other limits or objectives."""
        offered = {each.label: each for entry in _entries(before) for each in _offered(entry)}
        entries, copies = {}, dict[str, dict[str, Instance]]()
        for case in cases:
            is_recorded = "source" in case.facts and case.facts["instance"] == case.label
            entry = case.entry if is_recorded else offered.get(case.label)
            if entry is None:
                raise InputError(f"the folder does not say how {case.label} was made. Name it in instances=[...].")
            entries[case.label] = {"name": entry.name, "label": case.label, **entry.settings}
            copies.setdefault(case.label, {})[case.instance_id] = case.problem.instance
        usable = {label: own for label, own in copies.items() if keeps_instances and len(own) == 1}
        self.maker.copies = {label: (instance, key) for label, own in usable.items() for key, instance in own.items()}
        try:
            return self.maker.cases(replace(stage, instances=tuple(entries.values())), axes)
        finally:
            self.maker.copies = {}

    def _further(self, entry: Any, stage: Stage, axes: Sequence[Axis]) -> list[Case]:
        """Read now, or else taken from an earlier version of the study."""
        try:
            return self.maker.cases(replace(stage, instances=(entry,)), axes)
        except InputError:
            earlier = {each["instance_id"]: key for key, each in self._records.items() if each["instance"] == entry}
            if len(earlier) != 1 or stage.tools or any(axis.section == "tools" for axis in axes):
                raise
        ((instance_id, key),) = earlier.items()
        self.maker.copies = {entry: (self._problem(key).instance, instance_id)}
        try:
            return self.maker.cases(replace(stage, instances=(entry,)), axes)
        finally:
            self.maker.copies = {}

    @staticmethod
    def _is_new(case: Case, cases: list[Case]) -> bool:
        namesakes = {each.id for each in cases if each.label == case.label and each.swept == case.swept}
        clash = f'the folder has another instance called "{case.label}". Give the new one a label of its own.'
        require(not namesakes or case.id in namesakes, clash)
        return not namesakes


def _entries(stage: Stage) -> list[Any]:
    return [stage.instances] if isinstance(stage.instances, str) else list(stage.instances or ())


def _offered(entry: Any) -> list[Entry]:
    with suppress(InputError):  # its files may be gone
        return [each for several in offer_of(entry, Path())[0].values() for each in several]
    return []


def _labels_of(entry: Any, labels: set[str], *, is_old: bool) -> set[str]:
    """The stored instances that an entry stands for."""
    if isinstance(entry, str) and entry in labels:
        return {entry}
    if not is_old:
        return set()
    name = entry["name"] if isinstance(entry, dict) else entry
    patterns = [name, f"{name.rstrip('/')}/*"] if isinstance(name, str) and name == entry else []
    matching = {label for label in labels if any(fnmatchcase(label, pattern) for pattern in patterns)}
    found = matching | (labels & {each.label for each in _offered(entry)})
    require(bool(found), f'the folder does not say which of its instances are "{name}". List them one by one.')
    return found


def _changed_keys(before: Stage, stage: Stage, axes: Sequence[Axis], stored: list[Case]) -> set[str]:
    """Those of `problem` that differ. Other generated instances or tools count as other `areas`."""
    changed = {key for key in {*before.problem, *stage.problem} if before.problem.get(key) != stage.problem.get(key)}
    if (before.generator, before.tools) != (stage.generator, stage.tools):
        changed.add("areas")
    for axis in axes:
        if swept_values(before.sweep, axis.column) != swept_values(stage.sweep, axis.column):
            changed.add(axis.key if axis.section == "problem" else "areas")
    for column in {column for case in stored for column in case.swept} - {axis.column for axis in axes}:
        if swept_values(before.sweep, column):  # the sweep was removed
            changed.add(column if column in setting_types(SECTIONS["problem"]) else "areas")
    return changed
