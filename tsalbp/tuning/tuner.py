"""A whole tuning: the search on the training instances, then the test, in one campaign and one folder."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from tsalbp.campaign.progress import Progress
from tsalbp.campaign.records import plan_table, write_plan
from tsalbp.campaign.rounds import run_rounds
from tsalbp.model.errors import InputError, InputWarning, require
from tsalbp.model.settings import build
from tsalbp.store.folder import Folder
from tsalbp.store.schema import TRAINING
from tsalbp.study.planner import Plan, Series, make_plan
from tsalbp.study.stored_study import ResumedStudy
from tsalbp.study.study import Stage, Study
from tsalbp.tuning.overlap import check_overlap
from tsalbp.tuning.scores import Scores
from tsalbp.tuning.search import Search
from tsalbp.tuning.settings import Tuning
from tsalbp.tuning.tuned_study import changed, text_of, with_winner

TUNED = "tuned.yaml"
_INHERITED = ("instances", "seeds", "budget", "problem", "generator", "tools", "sweep")


class Tuned(NamedTuple):
    folder: Path
    trouble: str | None
    """Why the result cannot be relied on."""


def tune(study: Study) -> Tuned:
    """Ctrl-C or SIGTERM saves, and then raises KeyboardInterrupt."""
    require(not isinstance(study, ResumedStudy), "tune takes a study's file, not a results folder. Name that file.")
    require(bool(study.tune), "the study has no `tune`. Add one with an algorithm, a space and test_instances.")
    require(
        study.cluster.kind != "slurm" and not study.shard,
        "a tuning chooses its runs as it goes, so it cannot be divided in advance. Drop cluster=slurm and shard, "
        "and run it within one job or on a Ray cluster.",
    )
    tuner = _Tuner(study, build(Tuning, study.tune, "tune"))
    with Progress() as progress:
        run_rounds(tuner.plan, tuner.rounds(progress), progress, tuner.expected_runs)
    return Tuned(study.folder, tuner.trouble)


def _plain(study: Study, tuning: Tuning) -> Study:
    """The study of the default alone, with the settings of its first stage as its own."""
    stages = study.full_stages()
    require(bool(stages), "every stage of the study is switched off.")
    first, stage = next(iter(stages.items()))
    if len(stages) > 1:
        warnings.warn(f"tuning uses the settings of the first stage, {first}.", InputWarning, stacklevel=2)
    listed = [stage.algorithms] if isinstance(stage.algorithms, str) else stage.algorithms or ()
    require(bool(tuning.algorithm) or len(listed) == 1, "tune.algorithm is missing. Name the algorithm to tune.")
    # The test is judged by its own runs: another folder's references would be of other problems.
    analysis = replace(study.analysis, reference_from=None, published=())
    own = {key: getattr(stage, key) for key in _INHERITED}
    return changed(study, algorithms=(tuning.algorithm or listed[0],), stages={}, analysis=analysis, **own)


class _Tuner:
    def __init__(self, study: Study, tuning: Tuning) -> None:
        self.folder, plain = Folder(study.folder), _plain(study, tuning)
        self.folder.refuse_foreign()
        training = make_plan(changed(plain, stages={TRAINING: Stage()}))
        for column, kind in training.swept.items():
            require(kind == "problem", f"sweep.{column} varies the algorithm. Move it into tune.space, or drop it.")
        self.scores = Scores(self.folder, plain.analysis)
        self.search = Search(tuning, _distinct(training.series), self.scores)
        try:
            self.test = make_plan(changed(plain, instances=tuning.test_instances))
        except InputError as error:
            raise InputError(f"tune.test_instances: {str(error).removeprefix('instances: ')}") from None
        self.warnings = check_overlap(*([each.case for each in plan.series] for plan in (training, self.test)))
        for warning in self.warnings:
            warnings.warn(warning, InputWarning, stacklevel=2)
        documents = training.documents | self.test.documents
        self.plan = Plan(self.test.study, _distinct(training.series), documents, training.swept | self.test.swept, {})
        self.expected_runs = self.search.expected_runs + 2 * len(self.test.runs())
        self.trouble: str | None = None

    def rounds(self, progress: Progress) -> Iterator[list[Series]]:
        yield from self.search.rounds(progress.say)
        default, winner = self.search.trials[0], self.search.winner
        parameters = {} if winner is default else winner.parameters
        study = self.plan.study = with_winner(self.test.study, default.recipe.name, parameters)
        name = next(iter(study.algorithm))
        # The winner's own recipe, since a user's code may have been edited since the search began.
        tuned = [replace(series, recipe=replace(winner.recipe, name=name)) for series in self.test.series]
        yield [*tuned, *self.test.series]
        self.scores.read([*tuned, *self.test.series])
        self._find_trouble([*tuned, *self.test.series])
        write_plan(self.folder, self.plan, plan_table(self.plan))
        self.folder.write_bytes(TUNED, text_of(study, [series.case for series in tuned]).encode())
        trials = [trial.record() for trial in self.search.trials]
        record = {"default": default.recipe.name, "tuned": name, "winner": winner.number, "trials": trials}
        # In the manifest, so that it goes when another study takes the folder over.
        self.folder.write("study.json", self.folder.manifest() | {"tuning": record | {"warnings": self.warnings}})

    def _find_trouble(self, test: list[Series]) -> None:
        trials = self.search.trials[1:]
        if all((trial.repeats or trial).error for trial in trials):
            self.trouble = f"Every trial that was drawn failed. The first: {(trials[0].repeats or trials[0]).error}"
        elif any(map(self.scores.error, test)):
            self.trouble = "Runs on the test instances failed."


def _distinct(series: list[Series]) -> list[Series]:
    """A problem that is listed under two names counts once."""
    return list({each.case.id: each for each in series}.values())
