from random import Random

from tests.instances.tables.files import read
from tests.instances.tables.layouts import random_line, write
from tsalbp import InputError

CASES = 400


def test_a_random_line_in_a_random_layout_is_the_same_line_or_refused(tmp_path):
    refused = 0
    for seed in range(CASES):
        line = random_line(rng := Random(seed))
        path, options = write(line, rng, tmp_path)
        try:
            instance = read(path, **options).instance
        except InputError:
            refused += 1
            continue
        assert (list(instance.tasks), list(instance.times), list(instance.arcs)) == (
            line.names,
            line.times,
            line.arcs,
        ), seed
    assert refused < CASES / 10
