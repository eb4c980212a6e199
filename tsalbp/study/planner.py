"""From a study to its runs. Nothing here starts a solver or writes a file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from difflib import get_close_matches
from fractions import Fraction
from hashlib import sha256
from typing import Any, NamedTuple

from tsalbp.model.box import Box
from tsalbp.model.errors import InputError, require, suggestion
from tsalbp.model.identity import digest
from tsalbp.model.numbers import round_half_up
from tsalbp.model.settings import setting_types
from tsalbp.reference.known import published
from tsalbp.solvers import registry
from tsalbp.solvers.budget import Budget
from tsalbp.study.cases import SECTIONS, Case, CaseMaker
from tsalbp.study.pacing import factor_for, paced_budget
from tsalbp.study.recipes import Recipe, recipe_for
from tsalbp.study.study import MAX_RUNS, Stage, Study
from tsalbp.study.sweep import Axis, axes, columns, grid

Stored = Mapping[str, tuple[str, int | None]]  # status and iterations, by run id


@dataclass(eq=False)
class Series:
    """The runs of one solver on one problem in one stage: they differ only in their seeds."""

    stage: str
    case: Case
    recipe: Recipe
    swept: dict[str, Any]
    seeds: list[int]
    threads: int
    target: Box | None
    budget: Budget | None
    """None until the stage that sets its iterations has run."""
    pacer: "Series | None" = None
    factor: Fraction = Fraction(1)
    """On its pacer's iterations."""

    def runs(self) -> list["Run"]:
        if self.budget is None:
            return [Run(None, self, seed) for seed in self.seeds]
        stem = self.id
        return [Run(sha256(f"{stem} {seed}".encode()).hexdigest()[:20], self, seed) for seed in self.seeds]

    @property
    def id(self) -> str:
        budget = {key: value for key, value in vars(self.budget).items() if value is not None}
        return digest(
            self.stage, self.case.id, self.recipe.id, budget, self.threads, self.target and self.target.stations
        )


class Run(NamedTuple):
    id: str | None
    series: Series
    seed: int

    def __str__(self) -> str:
        return f"{self.series.recipe.name} on {self.series.case.label}, seed {self.seed}"


@dataclass
class Plan:
    study: Study
    series: list[Series]
    documents: dict[str, dict[str, Any]]
    """The instances, by id."""
    swept: dict[str, str]
    """Per swept column, whether it varies the `problem` or the `algorithm`."""
    published: dict[str, bytes]
    history: dict[str, Any] = field(default_factory=dict)
    """What still holds of a resumed folder's study.json: the `parts` that were merged, or its `tuning`."""
    share: dict[Series, set[int]] | None = None
    """The seeds of the study's `shard`. The plan is still that of the whole study, so a merge knows what it lacks."""

    def runs(self) -> list[Run]:
        return [run for series in self.series for run in series.runs()]

    def own(self, runs: list[Run]) -> list[Run]:
        """Those that are this shard's to do."""
        return runs if self.share is None else [run for run in runs if run.seed in self.share.get(run.series, ())]

    def match_iterations(self, stored: Stored, frozen: dict[str, int]) -> list[Series]:
        """Give a budget to each series whose pacer has finished, and return those.

        A count is added to `frozen` and never changes, so that more seeds do not rename the runs that exist.
        """
        matched = []
        for series in self.series:
            if series.budget is None and series.pacer:
                key = series.pacer.id
                if key not in frozen:
                    rows = [stored.get(str(run.id), ("missing", 0)) for run in series.pacer.runs()]
                    if any(status != "done" for status, _ in rows):
                        continue
                    frozen[key] = max(1, round_half_up(Fraction(sum(done or 0 for _, done in rows), len(rows))))
                series.budget = paced_budget(frozen[key], series.factor)
                matched.append(series)
        return matched

    def resolved_study(self) -> dict[str, Any]:
        unrecorded = ("home", "paths_from", "out", "cluster", "shard", "report", "tune")
        return {key: value for key, value in asdict(self.study).items() if key not in unrecorded}


class Sources:
    """Where a plan's solvers and problems come from: the files that the study names."""

    def __init__(self, study: Study) -> None:
        self.study, self.maker = study, CaseMaker(study.home)

    def recipe(self, name: str) -> Recipe:
        return recipe_for(name, self.study.algorithm, self.study.home)

    def cases(self, name: str, stage: Stage, swept: Sequence[Axis]) -> list[Case]:
        return self.maker.cases(stage, swept)


def make_plan(study: Study, sources: Sources | None = None) -> Plan:
    sources = sources or Sources(study)
    plan = Plan(study, [], sources.maker.documents, {}, {name: published(name) for name in study.analysis.published})
    defined = {name: sources.recipe(name) for name in study.algorithm}
    for recipe in defined.values():
        # A misspelt parameter is refused, used or not. A sweep may yet supply one that is missing.
        if set(recipe.parameters) - set(recipe.keys) or not any(s.sweep for s in study.full_stages().values()):
            _ = recipe.solver
    known = {*defined, *registry.names()}
    for name in study.max_seeds:
        require(name in known, f'max_seeds: there is no algorithm "{name}". {suggestion(name, known)}')
    total = 0
    for name, stage in study.full_stages().items():
        names = [stage.algorithms] if isinstance(stage.algorithms, str) else stage.algorithms or ()
        hint = " Or use `tsalbp tune`, which its key tune is for." if study.tune else ""
        require(bool(names), f"the study names no algorithms. Add some: algorithms=[bic-1,macs].{hint}")
        for absent in set(stage.without) - {*names, *known}:
            if close := get_close_matches(absent, names, n=1):
                raise InputError(f'stages.{name}.without: there is no algorithm "{absent}". Did you mean "{close[0]}"?')
        recipes = [
            defined.get(algorithm) or sources.recipe(algorithm)
            for algorithm in dict.fromkeys(names)
            if algorithm not in stage.without
        ]
        if not recipes:
            continue
        swept = axes(stage.sweep, _settings(recipes))
        plan.swept |= {axis.column: "problem" if axis.section in SECTIONS else "algorithm" for axis in swept}
        cases, variants, seeds = sources.cases(name, stage, swept), list(_variants(recipes, swept)), stage.seed_list
        for axis in swept:
            unused = axis.section == "generator" and not any(axis.column in case.swept for case in cases)
            require(not unused, f"sweep.{axis.key} needs a generated instance, such as instances=[generated].")
        total += len(cases) * sum(len(seeds_of(study, recipe, seeds)) for recipe, _ in variants)
        require(total <= MAX_RUNS, f"the study has more than {MAX_RUNS:,} runs. Split it, and merge the results.")
        plan.series += _series(plan, name, stage, cases, variants)
    require(bool(plan.series), "the study has no runs: every stage is switched off or has no algorithm.")
    _refuse_misspelt_rivals(study, {series.recipe.name for series in plan.series})
    return plan


def _refuse_misspelt_rivals(study: Study, names: set[str]) -> None:
    """Before the runs rather than after. A name unlike any may yet be imported, so the report judges that."""
    for key, name in (("versus", study.analysis.versus), ("rival", study.analysis.rival)):
        planned = any(f"{name} ".startswith(f"{each} ") for each in names)  # swept values may follow
        if name and not planned and (close := get_close_matches(name, names, n=1, cutoff=0.75)):
            raise InputError(f'analysis.{key}: the study has no algorithm "{name}". Did you mean "{close[0]}"?')


def _settings(recipes: list[Recipe]) -> dict[str, list[str]]:
    settings = {section: list(setting_types(kind)) for section, kind in SECTIONS.items()}
    own = {f"algorithm.{recipe.name}": recipe.keys for recipe in recipes}
    return settings | {"algorithm": [key for keys in own.values() for key in keys]} | own


def _variants(recipes: list[Recipe], swept: list[Axis]) -> Iterator[tuple[Recipe, dict[str, Any]]]:
    for recipe in recipes:
        sections, keys = ("algorithm", f"algorithm.{recipe.name}"), recipe.keys
        axes = [axis for axis in swept if axis.section in sections and axis.key in keys]
        own = {axis.key for axis in axes if axis.section != "algorithm"}  # these win over a sweep of all algorithms
        for point in grid([axis for axis in axes if axis.section != "algorithm" or axis.key not in own]):
            yield recipe.with_parameters({axis.key: value for axis, value in point}), columns(point)


def seeds_of(study: Study, recipe: Recipe, seeds: list[int]) -> list[int]:
    return [1] if recipe.solver.deterministic else seeds[: study.max_seeds.get(recipe.name)]


def _series(
    plan: Plan, name: str, stage: Stage, cases: list[Case], variants: list[tuple[Recipe, dict[str, Any]]]
) -> list[Series]:
    study, made = plan.study, []
    sources = {(s.case.id, s.recipe.id): s for s in plan.series if s.stage == stage.iterations_from}
    require(stage.budget is not None, "the study has no budget. Add one: budget.seconds=1.")
    for recipe, swept in variants:
        solver, pacer_id = recipe.solver, recipe.id_of(recipe.solver.pacer)
        seeds = seeds_of(study, recipe, stage.seed_list)
        for case in cases:
            registry.refuse_misfit(recipe.name, solver, case.problem)
            pacer = sources.get((case.id, pacer_id)) or sources.get((case.id, recipe.id))
            if stage.iterations_from and not pacer:
                raise InputError(
                    f"stage {name} takes its iterations from stage {stage.iterations_from}, "
                    f"which does not run {recipe.name} on {case.label}."
                )
            made.append(
                Series(
                    stage=name,
                    case=case,
                    recipe=recipe,
                    swept=case.swept | swept,
                    seeds=seeds,
                    threads=study.threads if solver.parallel else 1,
                    target=case.target if study.stop_at_optimum else None,
                    budget=None if pacer else stage.budget,
                    pacer=pacer,
                    factor=factor_for(stage, recipe.name, case.label),
                )
            )
    return made
