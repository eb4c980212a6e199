"""A folder's plan as Series again. The stored run ids decide which solver and budget each had."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, product
from typing import Any

import polars as pl

from tsalbp.model.errors import InputError
from tsalbp.model.settings import build
from tsalbp.solvers.budget import Budget
from tsalbp.store.folder import Folder
from tsalbp.store.parts import read_parts
from tsalbp.store.schema import RUNS
from tsalbp.study.pacing import factor_for, paced_budget
from tsalbp.study.planner import Run, Series
from tsalbp.study.recipes import Recipe
from tsalbp.study.stored_cases import StoredCases
from tsalbp.study.stored_recipes import Dormant, StoredRecipes
from tsalbp.study.stored_study import ResumedStudy
from tsalbp.study.study import Study
from tsalbp.study.sweep import swept_values

_MADE_WITH = ["solver", "budget", "threads"]


@dataclass(eq=False)
class DormantSeries(Series):
    """Its ids are only known from the folder."""

    ids: dict[int, str | None] = field(default_factory=dict)

    def runs(self) -> list[Run]:
        return [Run(self.ids.get(seed), self, seed) for seed in self.seeds]


class StoredPlan:
    def __init__(self, folder: Folder, study: ResumedStudy) -> None:
        manifest = folder.manifest()
        self.swept: dict[str, str] = manifest.get("swept", {})
        self.parts: list[dict[str, Any]] = manifest.get("parts", [])
        self.tuning: dict[str, Any] = manifest.get("tuning", {})
        self._studies = [study.before, *(build(Study, part) for part in self.parts)]
        self._stages = [each.full_stages() for each in self._studies]
        self._frozen = folder.read("matched.json")
        columns = ["run_id", "algorithm", "status", *_MADE_WITH]
        tables = chain([RUNS.empty_table()], (table for _, table in read_parts(folder, lambda path: None)))
        runs = pl.concat([pl.DataFrame(table.select(columns)) for table in tables]).unique("run_id")
        self.done = set(runs.filter(status="done")["run_id"])
        self.cases, self.recipes = StoredCases(folder, study), StoredRecipes(folder, study, _codes(runs))
        self._variants: dict[object, list[tuple[str, Recipe]]] = {}
        self._live: dict[tuple[str, str, str], Series] = {}
        self.series: list[Series] = []
        cells = pl.DataFrame(folder.plan()).join(
            runs.select("run_id", *_MADE_WITH), "run_id", "left", maintain_order="left"
        )
        labels = [name for name in cells.columns if name not in ("run_id", "seed", *_MADE_WITH)]
        made_with = pl.struct(_MADE_WITH).filter(pl.col("solver").is_not_null()).unique(maintain_order=True)
        groups = cells.group_by(labels, maintain_order=True).agg("seed", "run_id", made_with.alias("solver"))
        for group in groups.iter_rows(named=True):
            self.series += self._revived(group)

    def _revived(self, group: dict[str, Any]) -> Iterator[Series]:
        """Merged parts may have made the seeds of one group in different ways."""
        case, left = self.cases.case(group), dict(zip(group["seed"], group["run_id"]))
        swept = {column: group[column] for column in self.swept if group.get(column) is not None}
        stand_in = self._dormant(group)
        blank = Series(group["stage"], case, stand_in, swept, [], 1, None, Budget(iterations=1))
        for study, origin, series in chain(self._as_defined(blank), self._as_recorded(blank, group["solver"])):
            # A run that waits for its iterations has no id. That its pacer was found vouches for its solver.
            runs = replace(series, seeds=list(left)).runs()
            series.seeds = [
                run.seed for run in runs if left[run.seed] == run.id or (series.pacer and not left[run.seed])
            ]
            if series.seeds:
                if study:
                    self.recipes.confirm(series.recipe.name, study.algorithm, origin)
                self._live.setdefault((series.stage, case.id, series.recipe.id), series)
                yield series
                for seed in series.seeds:
                    del left[seed]
            if not left:
                return
        recipe = replace(stand_in, reason=self.recipes.reason(group["algorithm"]))
        yield DormantSeries(blank.stage, case, recipe, swept, list(left), 1, None, blank.budget, ids=left)

    def _dormant(self, group: dict[str, Any]) -> Dormant:
        own = [name for name, kind in self.swept.items() if kind == "algorithm" and group.get(name) is not None]
        keys = tuple(name.removeprefix("algorithm_") for name in own)
        return Dormant(group["algorithm"], "", deterministic=group["deterministic"], swept=keys)

    def _as_defined(self, blank: Series) -> Iterator[tuple[Study | None, str, Series]]:
        """By the folder's study, and by that of each merged part."""
        case, own = blank.case, {key: value for key, value in blank.swept.items() if key not in blank.case.swept}
        for number, (study, stages) in enumerate(zip(self._studies, self._stages)):
            if not (stage := stages.get(blank.stage)):
                continue
            if (key := (number, blank.stage, blank.recipe.name, repr(own))) not in self._variants:
                self._variants[key] = []
            for origin, recipe in self._versions(self._variants[key], study, blank, own):
                pacer, budget, factor = None, stage.budget, factor_for(stage, recipe.name, case.label)
                if source := stage.iterations_from:
                    ids = (recipe.id_of(recipe.solver.pacer), recipe.id)
                    pacers = [self._live[place] for each in ids if (place := (source, case.id, each)) in self._live]
                    if not pacers:
                        continue
                    pacer, iterations = pacers[0], self._frozen.get(pacers[0].id)
                    budget = paced_budget(iterations, factor) if iterations else None
                threads = study.threads if recipe.solver.parallel else 1
                target = case.target if study.stop_at_optimum else None
                series = replace(
                    blank, recipe=recipe, threads=threads, target=target, budget=budget, pacer=pacer, factor=factor
                )
                yield study, origin, series

    def _versions(
        self, tried: list[tuple[str, Recipe]], study: Study, blank: Series, own: dict[str, Any]
    ) -> Iterator[tuple[str, Recipe]]:
        """Those made before come first, so that no more code is loaded than is needed."""
        yield from list(tried)
        sweep = study.full_stages()[blank.stage].sweep
        values = {key.removeprefix("algorithm_"): _as_written(sweep, key, value) for key, value in own.items()}
        for origin, plain in self.recipes.versions(blank.recipe.name, study.algorithm):
            if all(origin != earlier for earlier, _ in tried):
                try:
                    recipe = plain.with_parameters(values)
                    _ = recipe.id
                except InputError as error:
                    self.recipes.reasons.setdefault(plain.name, str(error))
                    continue
                tried.append((origin, recipe))
                yield origin, recipe

    def _as_recorded(self, blank: Series, records: list[dict[str, Any]]) -> Iterator[tuple[None, str, Series]]:
        """By what its stored runs say of themselves."""
        for record, target in product(records, dict.fromkeys([None, blank.case.target])):
            recipe = None
            with suppress(InputError):
                made = self.recipes.recorded(blank.recipe.name, json.loads(record["solver"]))
                recipe = made if made and made.id else None
            if recipe:
                budget = Budget(**record["budget"])
                yield None, "", replace(blank, recipe=recipe, threads=record["threads"], target=target, budget=budget)


def _codes(runs: pl.DataFrame) -> dict[str, list[str]]:
    codes: dict[str, list[str]] = {}
    for name, text in sorted(runs.select("algorithm", "solver").drop_nulls().unique().rows()):
        if code := json.loads(text).get("code"):
            codes.setdefault(name, []).append(code)
    return codes


def _as_written(sweep: dict[str, Any], column: str, stored: Any) -> Any:
    """A column holds a list, or values of mixed kinds, as text, and a whole number among fractions as a float."""
    for value in swept_values(sweep, column):
        if stored in (value, ",".join(map(str, value)) if isinstance(value, list) else str(value)):
            return value
    return stored
