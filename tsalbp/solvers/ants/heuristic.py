"""Heuristic information: the published values or a subclass's, and each ant's powers of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tsalbp.model.errors import SolverError
from tsalbp.solvers.arrays import Array

LEAST = 1e-30  # every candidate keeps a positive weight
LEAST_TOP = 1e-10  # leaves twenty powers of ten between the most wanted task and that floor


def published(times: Array, areas: Array, followers: Array) -> Array:
    """eta_s and eta_a. The paper's divisors are the same for all candidates and cancel, so any will do."""
    share = (followers + 1) / (followers.max() + 1)
    return np.array([np.maximum(size, 1) / max(size.max(), 1) * share for size in (times, areas)])


def checked(returned: object, size: int, hook: str) -> Array:
    """What a subclass returned, as one or two rows."""
    values = as_numbers(returned)
    if values is None or values.shape not in ((size,), (2, size)):
        raise SolverError(
            f"{hook} must return an array of {size} numbers, one per task, or a pair of such arrays, "
            f"not {described(returned)}"
        )
    rows = np.atleast_2d(values)
    for row, task in np.argwhere(~np.isfinite(rows) | (rows < 0)):
        raise SolverError(f"{hook} gave {rows[row, task]:g} at index {task}, but values must be finite and at least 0")
    # A row of zeros prefers no task, and must not wipe out the other row in a product.
    return np.where(rows.any(axis=1, keepdims=True), rows, 1.0)


def as_numbers(value: object) -> Array | None:
    try:
        array = np.asarray(value)
    except (TypeError, ValueError):
        return None
    return array.astype(np.float64) if array.dtype.kind in "biuf" else None


def described(value: object) -> str:
    if isinstance(value, np.ndarray):
        return f"an array of {value.dtype} with shape {value.shape}"
    if isinstance(value, tuple | list):
        parts = f" ({', '.join(map(described, value))})" if 0 < len(value) <= 3 else ""
        return f"a {type(value).__name__} of {len(value)}{parts}"
    return repr(value)[:40]


@dataclass(frozen=True)
class Eta:
    values: Array
    """A row for stations and one for area, or one row for both."""
    beta: float
    any_scale: bool = False
    """The values are a user's, whose powers may leave the range that the kernels can weigh."""

    def __call__(self, by_time: ArrayLike, by_area: ArrayLike) -> Array:
        """``eta_s ** (beta * by_time) * eta_a ** (beta * by_area)``, a row per exponent."""
        exponents = [self.beta * np.reshape(share, (-1, 1)) for share in (by_time, by_area)]
        if len(self.values) == 1:
            exponents = [np.full_like(exponents[0], self.beta, np.float64)]
        eta = _powers(self.values, exponents)
        top = eta.max(axis=1)
        if self.any_scale and not np.all((top >= LEAST_TOP) & (top <= 1)):
            eta = _relative(_powers(_relative(self.values), exponents))
        # Single precision drops the last bits, in which one machine's powers differ from another's.
        return np.maximum(eta, LEAST).astype(np.float32).astype(np.float64)


def _powers(values: Array, exponents: list[Array]) -> Array:
    with np.errstate(over="ignore", invalid="ignore"):
        return np.prod([row**exponent for row, exponent in zip(values, exponents)], axis=0)


def _relative(rows: Array) -> Array:
    top = rows.max(axis=1, keepdims=True)
    return rows / np.where(top > 0, top, 1.0)
