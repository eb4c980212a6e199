"""Revisions of our solvers that could prove what is false. Their lines stand, since the checker saw each one."""

from collections.abc import Callable

from tsalbp.model.problem import Problem


def _misled_cpsat(problem: Problem) -> bool:
    open_ended = bool(problem.space_limit) and "area" in problem.minimize
    return open_ended or problem.scaled.exceeds_32_bits


def _misled_auto(problem: Problem) -> bool:
    return bool(problem.tie_breaks or problem.max_workers > 1) and _misled_cpsat(problem)


UNSOUND: dict[tuple[str, int], Callable[[Problem], bool]] = {
    ("milp", 1): lambda problem: True,
    ("cpsat", 1): _misled_cpsat,
    ("auto", 1): _misled_auto,
}
"""By algorithm and revision: whether its proofs for a problem cannot be trusted."""
