"""Linear and logistic models. Data that cannot carry one gives a remark in place of numbers."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import optimize, special, stats

Floats = NDArray[np.float64]


class Fit(NamedTuple):
    terms: list[str]
    observations: int
    estimates: Floats | None = None
    errors: Floats | None = None
    p: Floats | None = None
    r_squared: float | None = None
    remark: str | None = None

    def frame(self) -> pl.DataFrame:
        """A row per term, and one for R squared."""
        numbers = {"estimate": self.estimates, "standard_error": self.errors, "p": self.p}
        columns = {name: np.full(len(self.terms), np.nan) if v is None else v for name, v in numbers.items()}
        frame = pl.DataFrame({"term": self.terms, **columns}).fill_nan(None)
        if self.r_squared is not None:
            frame = pl.concat([frame, pl.DataFrame({"term": "R squared", "estimate": self.r_squared})], how="diagonal")
        return frame.with_columns(
            observations=pl.lit(self.observations, pl.Int64), remark=pl.lit(self.remark, pl.String)
        )


def _design(frame: pl.DataFrame, outcome: str, terms: Mapping[str, pl.Expr]) -> tuple[Fit, Floats, Floats]:
    """A term that the earlier ones determine, such as a constant, is left out."""
    values = frame.select(outcome, **terms).drop_nulls().cast(pl.Float64)
    y, x, kept = values[outcome].to_numpy(), np.ones((len(values), 1)), ["intercept"]
    for name in terms:
        wider = np.column_stack([x, values[name].to_numpy()])
        if len(y) and np.linalg.matrix_rank(wider) == wider.shape[1]:
            x, kept = wider, [*kept, name]
    if len(y) <= len(kept) or len(kept) == 1:
        return Fit(["intercept", *terms], len(y), remark="too little data"), x[:0], y
    if np.ptp(y) == 0:
        return Fit(kept, len(y), remark="the outcome never varies"), x[:0], y
    dropped = [name for name in terms if name not in kept]
    return Fit(kept, len(y), remark=f"no independent variation in {', '.join(dropped)}" if dropped else None), x, y


def linear(frame: pl.DataFrame, outcome: str, terms: Mapping[str, pl.Expr]) -> Fit:
    """Least squares, with t tests."""
    fit, x, y = _design(frame, outcome, terms)
    if not len(x):
        return fit
    inverse, freedom = np.linalg.pinv(x), len(y) - x.shape[1]
    estimates = inverse @ y
    residual = float(np.sum((y - x @ estimates) ** 2))
    errors = np.sqrt(residual / freedom * np.sum(inverse**2, axis=1))
    unexplained = residual / float(np.sum((y - y.mean()) ** 2))
    p = 2 * stats.t.sf(np.abs(estimates / errors), freedom) if unexplained > 1e-20 else None
    return fit._replace(estimates=estimates, errors=errors, p=p, r_squared=1 - unexplained)


def logistic(frame: pl.DataFrame, outcome: str, terms: Mapping[str, pl.Expr]) -> Fit:
    """Maximum likelihood by Newton's method, with Wald tests. Estimates are in log odds."""
    fit, x, y = _design(frame, outcome, terms)
    if not len(x):
        return fit
    if _separable(x, y):
        return fit._replace(remark="the terms separate the outcomes, so no finite estimate exists")
    estimates = np.zeros(x.shape[1])
    for _ in range(100):
        chance = special.expit(x @ estimates)
        covariance = np.linalg.pinv((x.T * chance * (1 - chance)) @ x)
        step = covariance @ x.T @ (y - chance)
        estimates = estimates + step
        if np.abs(x @ step).max() < 1e-9:
            errors = np.sqrt(np.diag(covariance))
            return fit._replace(estimates=estimates, errors=errors, p=2 * stats.norm.sf(np.abs(estimates / errors)))
    return fit._replace(remark="the fit did not converge")


def _separable(x: Floats, y: Floats) -> bool:
    """Whether some plane has no observation on its wrong side, and at least one off it."""
    signed = x / np.abs(x).max(axis=0) * (2 * y - 1)[:, None]
    widest = optimize.linprog(-signed.sum(axis=0), A_ub=-signed, b_ub=np.zeros(len(y)), bounds=(-1, 1))
    return bool(widest.success and -widest.fun > 1e-6)
