"""The plan of `tsalbp run DIR`: what the folder planned, and what overrides make of that."""

import warnings
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from tsalbp.model.errors import InputError, InputWarning, count, require
from tsalbp.model.settings import setting_types
from tsalbp.reference.known import published
from tsalbp.solvers import registry
from tsalbp.store.folder import Folder
from tsalbp.store.schema import TRAINING
from tsalbp.study.cases import SECTIONS, Case
from tsalbp.study.planner import Plan, Series, Sources, make_plan, seeds_of
from tsalbp.study.recipes import Recipe, written_out
from tsalbp.study.shards import share_of
from tsalbp.study.stored_recipes import Dormant
from tsalbp.study.stored_series import StoredPlan
from tsalbp.study.stored_study import ResumedStudy
from tsalbp.study.study import Grid, Stage, Study
from tsalbp.study.sweep import Axis

_CONDITIONS = ("budget", "threads", "stop_at_optimum")
_DECIDING = (*setting_types(Grid), *_CONDITIONS, "algorithm", "max_seeds", "stages")
"""The keys that decide which runs a study has."""


def plan_of(study: Study) -> Plan:
    """For any study, resumed or not."""
    plan = _resumed_plan(study) if isinstance(study, ResumedStudy) else make_plan(study)
    plan.share = share_of(plan)
    return plan


def _resumed_plan(study: ResumedStudy) -> Plan:
    stored = StoredPlan(Folder(study.folder), study)
    trials = [each for each in stored.series if each.stage == TRAINING and TRAINING not in study.before.stages]
    is_unfinished = trials and not (stored.tuning or stored.parts)
    require(not is_unfinished, f"{study.folder} holds an unfinished tuning. Resume it with `tsalbp tune STUDY`.")
    if study.changes(*_DECIDING):
        plan = _extended(study, stored)
    else:
        tables = {name: published(name) for name in study.analysis.published}
        plan = Plan(study, stored.series, {}, stored.swept, tables)
    # The parts tell how merged runs differ, which holds no longer once an override has made them alike.
    if stored.parts and not study.changes(*_CONDITIONS, *SECTIONS):
        plan.history["parts"] = stored.parts
    # More seeds sharpen a tuning's test. Anything else makes it another study.
    if stored.tuning and not study.changes(*set(_DECIDING) - {"seeds", "max_seeds"}):
        plan.history["tuning"] = stored.tuning
        plan.series = [*trials, *(each for each in plan.series if each.stage != TRAINING)]
    _refuse_dormant(plan, stored)
    if lost := len(_done_in(stored.series, stored) - _done_in(plan.series, stored)):
        note = f"the overrides leave {count(lost, 'finished run')} out of the tables, though on disk."
        warnings.warn(f"{note} A list such as algorithms=[...] replaces the stored one.", InputWarning, stacklevel=2)
    return plan


class _StoredSources(Sources):
    def __init__(self, study: ResumedStudy, stored: StoredPlan) -> None:
        self.study, self.maker = study, stored.cases.maker
        self._resumed, self._stored = study, stored

    def recipe(self, name: str) -> Recipe:
        own, recipes = [each.recipe for each in self._stored.series if each.recipe.name == name], self._stored.recipes
        if own and name not in self.study.algorithm and name not in registry.names():
            return own[0]  # version 0.1.0 merged its runs, but not its definition
        if recipe := recipes.current(name, is_planned=bool(own)):
            return recipe
        if dormant := [each for each in own if isinstance(each, Dormant)]:
            return replace(dormant[0], swept=tuple({key for each in dormant for key in each.swept}))
        is_as_stored = own and not self._resumed.changes(f"algorithm.{name}")
        return own[0] if is_as_stored else Dormant(name, "", reason=recipes.reason(name))

    def cases(self, name: str, stage: Stage, swept: Sequence[Axis]) -> list[Case]:
        return self._stored.cases.of_stage(name, stage, swept)


def _extended(study: ResumedStudy, stored: StoredPlan) -> Plan:
    """A stored series stands unless an override changes it: merged parts need not agree with the joined study."""
    plan, earlier = make_plan(study, _StoredSources(study, stored)), defaultdict(list)
    for series in stored.series:
        earlier[_cell(series)].append(series)
    if not study.changes("sweep", "stages", *SECTIONS):
        plan.series += _beyond_the_grid(study, plan, stored)
    stands_for: dict[Series, Series] = {}
    kept, redone = [], set()
    for series in plan.series:
        own = earlier.get(_cell(series), [])
        if series.pacer in redone or _is_redefined(study, series):
            redone.add(series)
        if series in redone or not own or not _is_paced_alike(own[0], series):
            series.pacer = series.pacer and stands_for.get(series.pacer, series.pacer)
            kept.append(series)
            continue
        wanted, known = set(series.seeds), {seed for each in own for seed in each.seeds}
        parts = [replace(each, seeds=[seed for seed in each.seeds if seed in wanted]) for each in own]
        parts[0].seeds += [seed for seed in series.seeds if seed not in known]
        for part in parts:
            part.swept = series.swept
            part.pacer = part.pacer and stands_for.get(series.pacer or part.pacer, part.pacer)
        stands_for[series] = parts[0]
        kept += [part for part in parts if part.seeds]
    plan.series = kept
    plan.swept |= {name: kind for name, kind in stored.swept.items() if any(name in each.swept for each in kept)}
    return plan


def _beyond_the_grid(study: ResumedStudy, plan: Plan, stored: StoredPlan) -> list[Series]:
    """Series of merged parts with another sweep, whose stage, algorithm and instance are still asked for."""
    cells, stages = set(map(_cell, plan.series)), study.full_stages()
    places = {cell[:3] for cell in cells}
    beyond = {cell: each for each in stored.series if (cell := _cell(each)) not in cells and cell[:3] in places}
    return [
        replace(each, seeds=seeds_of(study, each.recipe, stages[each.stage].seed_list))
        for each in beyond.values()
        if not _is_redefined(study, each)
    ]


def _cell(series: Series) -> tuple[Any, ...]:
    swept = frozenset((name, _comparable(value)) for name, value in series.swept.items() if value is not None)
    return series.stage, series.recipe.name, series.case.label, series.case.id, swept


def _comparable(value: object) -> float | str:
    """A column of the store may have turned 1 into 1.0, or into text."""
    with suppress(ValueError):
        return float(str(value))
    return str(value)


def _is_redefined(study: ResumedStudy, series: Series) -> bool:
    name, own = (
        series.recipe.name,
        (f"stages.{series.stage}.{key}" for key in ("budget", "iterations_from", "iteration_factors")),
    )
    is_based_anew = written_out(name, study.algorithm) != written_out(name, study.before.algorithm)
    return is_based_anew or study.changes(*_CONDITIONS, *own, f"algorithm.{name}")


def _is_paced_alike(stored: Series, planned: Series) -> bool:
    return not (stored.pacer and planned.pacer) or _cell(stored.pacer) == _cell(planned.pacer)


def _done_in(series: list[Series], stored: StoredPlan) -> set[str | None]:
    return {run.id for each in series for run in each.runs() if run.id in stored.done}


def _refuse_dormant(plan: Plan, stored: StoredPlan) -> None:
    # Only a solver's code could tell whether it has a parameter that is swept for the first time.
    is_swept_anew = any(kind == "algorithm" and name not in stored.swept for name, kind in plan.swept.items())
    for series in plan.series:
        recipe = series.recipe
        if isinstance(recipe, Dormant) and (is_swept_anew or any(run.id not in stored.done for run in series.runs())):
            raise InputError(
                f"{recipe.name} has runs to do, but {recipe.reason} To go on without it, leave it out of "
                f"algorithms=[...], or hold it to the seeds that it has with max_seeds.{recipe.name}=N."
            )
