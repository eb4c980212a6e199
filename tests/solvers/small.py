"""Problems small enough to enumerate, for the solvers that prove things."""

import os

from tests.naive import random_problem

# TSALBP_PROOF_ROUNDS=10 makes a longer hunt for a false proof.
ROUNDS = int(os.environ.get("TSALBP_PROOF_ROUNDS", "1"))


def small_problems(options, count):
    for seed in range(count * ROUNDS):
        shape = {"zeros": seed % 4 == 0, "decimals": seed % 5 == 0, "density": (0.1, 0.3, 0.6)[seed % 3]}
        yield seed, random_problem(1000 + seed, **{"size": 5 + seed % 2} | options | shape)
