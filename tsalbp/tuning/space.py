"""The values that the parameters may take, as Optuna's distributions."""

from collections.abc import Mapping
from dataclasses import dataclass, make_dataclass
from typing import Any, get_args

from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution

from tsalbp.model.errors import InputError, require, suggestion
from tsalbp.model.settings import build, setting_types
from tsalbp.study.recipes import Recipe

DIGITS = 6  # a value can then be printed in a paper, and typed again, exactly as it was run


@dataclass(frozen=True, kw_only=True)
class Interval:
    low: float
    high: float
    log: bool = False
    step: float | None = None

    def __post_init__(self) -> None:
        require(self.low < self.high, "low must be less than high.")
        require(not self.log or self.low > 0, "log needs a low of more than 0.")
        require(not self.log or self.step is None, "give log or step, not both.")
        if self.step is not None:
            require(0 < self.step <= self.high - self.low + 1e-12, "step must be more than 0, and at most high - low.")


class Space:
    def __init__(self, given: Mapping[str, Any], recipe: Recipe) -> None:
        self.distributions: dict[str, BaseDistribution] = {}
        self._choices: dict[str, list[Any]] = {}
        solver: type = recipe.kind
        types = setting_types(solver)
        for name, values in given.items():
            if name not in types:
                hint = suggestion(name, types) if types else "It has none."
                raise InputError(f'tune.space: {recipe.name} has no parameter "{name}". {hint}')
            if isinstance(values, Mapping):
                self.distributions[name] = _interval(name, types[name], values)
            elif isinstance(values, list) and values:
                for value in values:
                    build(make_dataclass("Choice", [(name, types[name])]), {name: value}, "tune.space")
                # Optuna sees their places, since it takes no lists or mappings as choices.
                self._choices[name] = values
                self.distributions[name] = CategoricalDistribution(range(len(values)))
            else:
                forms = "{low: 1, high: 9} or a list of choices"
                require(values is None, f"tune.space.{name} must be {forms}, not {values!r}.")
        require(bool(self.distributions), "tune.space is empty. Add a parameter: {rho: {low: 0.01, high: 0.9}}.")

    def parameters(self, point: Mapping[str, Any]) -> dict[str, Any]:
        """What one of Optuna's points means for the solver."""
        return {name: self._value(name, point[name]) for name in self.distributions}

    def _value(self, name: str, drawn: Any) -> Any:
        distribution = self.distributions[name]
        if not isinstance(distribution, FloatDistribution):
            return self._choices[name][drawn] if name in self._choices else int(drawn)
        rounded = round(float(drawn), 12) if distribution.step else float(f"{drawn:.{DIGITS}g}")
        return min(max(rounded, distribution.low), distribution.high)

    def point(self, parameters: Mapping[str, Any]) -> dict[str, Any]:
        """The reverse. Raises ValueError for a value that is not among its choices."""
        return {
            name: self._choices[name].index(value) if name in self._choices else value
            for name, value in parameters.items()
        }


def _interval(name: str, kind: Any, values: Mapping[str, Any]) -> BaseDistribution:
    where, kinds = f"tune.space.{name}", {kind, *get_args(kind)}
    interval = build(Interval, values, where)
    if float in kinds or (kind is Any and any(isinstance(value, float) for value in values.values())):
        return FloatDistribution(interval.low, interval.high, log=interval.log, step=interval.step)
    require(int in kinds or kind is Any, f"{where}: {name} is not a number. List its choices, such as [true, false].")
    numbers = (interval.low, interval.high, interval.step or 1.0)
    require(all(map(float.is_integer, numbers)), f"{where}: {name} is a whole number, so low, high and step must be.")
    low, high, step = map(int, numbers)
    return IntDistribution(low, high, log=interval.log, step=step)
