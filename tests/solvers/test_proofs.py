"""The exact solvers, against enumeration."""

import pytest

import tsalbp
from tests.naive import VARIANTS, exact_front, front_of, random_problem
from tests.solvers.small import small_problems
from tsalbp.solvers import registry


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("name", ["cpsat", "milp", "auto"])
def test_an_exact_solver_proves_the_true_front_with_its_tie_breaks(name, variant):
    if registry.create(name).refuses(random_problem(1, **VARIANTS[variant])):
        pytest.skip("not a problem that it takes")
    for seed, problem in small_problems(VARIANTS[variant], 5):
        result = tsalbp.solve(problem, name, seconds=60)
        assert front_of(problem, result.lines) == exact_front(problem), seed
        assert result.status in ("optimal", "infeasible"), seed
