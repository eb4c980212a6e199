"""The search: Optuna proposes trials in batches, and they race over the training problems.

It keeps nothing on disk. Each step follows from the seed and the stored runs, so a second start makes the same trials
again, and finds their runs done. A trial's fate depends on earlier trials only, so adding trials changes none.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from math import ceil
from statistics import median

import optuna
from optuna.trial import TrialState

from tsalbp.model.errors import InputError
from tsalbp.model.identity import digest
from tsalbp.solvers import registry
from tsalbp.study.parameters import recorded_parameters
from tsalbp.study.planner import Series
from tsalbp.tuning.scores import Scores
from tsalbp.tuning.settings import Tuning
from tsalbp.tuning.space import Space
from tsalbp.tuning.trial import Trial

RANDOM_DRAWS = 20


class Search:
    def __init__(self, tuning: Tuning, training: list[Series], scores: Scores) -> None:
        """`training` holds the default's series, one per problem."""
        self._tuning, self._scores = tuning, scores
        # Shuffled, since sets are listed from small to large, and the first few must speak for all.
        self._training = sorted(training, key=lambda series: digest(tuning.seed, series.case.id))
        default = training[0].recipe
        self._space = Space(tuning.space, default)
        values = recorded_parameters(default.solver, default.parameters)
        self.trials = [Trial(0, {name: values.get(name) for name in self._space.distributions}, default)]
        self._first_with = {default.id: self.trials[0]}
        early = {ceil(len(training) / share) for share in (4, 2) if tuning.stop_early}
        self._rungs = sorted({size for size in early if size >= 2} | {len(training)})
        """After so many problems, a trial is judged."""
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        self._guided = optuna.samplers.TPESampler(seed=tuning.seed, constant_liar=True)
        self._random = optuna.samplers.RandomSampler(seed=tuning.seed ^ 1)  # else it would retrace the other's start
        self._optuna = optuna.create_study(direction="maximize", sampler=self._guided)

    @property
    def winner(self) -> Trial:
        """The earliest of the best, so the default wins a tie. It also stands in if every trial failed."""
        complete = [trial for trial in self.trials if trial.state == "complete"]
        return max(complete, key=Trial.score, default=self.trials[0])

    @property
    def expected_runs(self) -> int:
        """If half of the trials pass each rung."""
        added = [size - before for before, size in zip([0, *self._rungs], self._rungs)]
        problems = sum(size / 2**rung for rung, size in enumerate(added)) * (self._tuning.trials - 1)
        return ceil(problems + len(self._training)) * len(self._training[0].seeds)

    def rounds(self, say: Callable[[str], None]) -> Iterator[list[Series]]:
        """What to run next, after the default's runs. Each round must be stored before the next is asked for."""
        self._scores.read(self._training)
        self._take(self.trials[0], self._training)
        self._tell_default()
        while left := self._tuning.trials - len(self.trials):
            batch = dict(self._ask() for _ in range(min(left, self._tuning.batch)))
            yield from self._race(list(batch))
            for trial, asked in batch.items():
                self._tell(asked, trial.repeats or trial)
            best = f"the best is trial {self.winner.number}, with a score of {self.winner.score():.4f}"
            say(f"{len(self.trials)} of {self._tuning.trials} trials: {best}")

    def _ask(self) -> tuple[Trial, optuna.Trial]:
        """Among few choices the guided sampler returns to its favourites. Random draws then seek untried ones."""
        for draw in range(1 + RANDOM_DRAWS):
            self._optuna.sampler = self._random if draw else self._guided
            asked = self._optuna.ask(self._space.distributions)
            trial = self._trial(self._space.parameters(asked.params))
            if not trial.repeats or draw == RANDOM_DRAWS:
                break
            self._optuna.tell(asked, state=TrialState.FAIL)  # which the sampler ignores
        self.trials.append(trial)
        return trial, asked

    def _trial(self, parameters: dict[str, object]) -> Trial:
        number, default = len(self.trials), self.trials[0].recipe
        trial = Trial(number, parameters, replace(default, name=f"{default.name}-trial-{number}"))
        try:
            trial.recipe = trial.recipe.with_parameters(parameters)
            for series in self._training:
                registry.refuse_misfit(default.name, trial.recipe.solver, series.case.problem)
            key = trial.recipe.id
        except Exception as error:  # a user's class may object to its parameters in any way
            said = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            trial.error = _first_line(said).removeprefix(f"algorithm.{trial.recipe.name}: ")
            key = repr(parameters)
        first = self._first_with.setdefault(key, trial)
        trial.repeats = None if first is trial else first
        return trial

    def _race(self, batch: list[Trial]) -> Iterator[list[Series]]:
        for done, size in zip([0, *self._rungs], self._rungs):
            racing = {
                trial: [replace(series, recipe=trial.recipe) for series in self._training[done:size]]
                for trial in batch
                if trial.state == "complete"
            }
            everything = [series for own in racing.values() for series in own]
            yield everything
            self._scores.read(everything)
            for trial, own in racing.items():
                self._take(trial, own)
                trial.stopped = size < len(self._training) and self._is_poor(trial, size)

    def _take(self, trial: Trial, own: list[Series]) -> None:
        for series in own:
            trial.scores.append(self._scores.mean(series))
            if not trial.error and (error := self._scores.error(series)):
                trial.error = f"on {series.case.label}: {_first_line(error)}"

    def _is_poor(self, trial: Trial, size: int) -> bool:
        """Optuna's median rule, but against earlier trials that are still running too."""
        earlier = [other for other in self.trials[: trial.number] if len(other.scores) >= size and not other.error]
        return bool(earlier) and trial.score() < median(other.score(size) for other in earlier)

    def _tell(self, asked: optuna.Trial, trial: Trial) -> None:
        if trial.state == "complete":
            self._optuna.tell(asked, trial.score())
            return
        # A failure is told as a stop without a score. The sampler ranks that last, and steers away from it.
        if trial.state == "stopped":
            asked.report(trial.score(), len(trial.scores))
        self._optuna.tell(asked, state=TrialState.PRUNED)

    def _tell_default(self) -> None:
        default, space = self.trials[0], self._space
        with suppress(ValueError, TypeError):  # it lies outside the space
            point = space.point(default.parameters)
            known = optuna.trial.create_trial(params=point, distributions=space.distributions, value=default.score())
            self._optuna.add_trial(known)


def _first_line(text: str) -> str:
    return text.strip().partition("\n")[0]
