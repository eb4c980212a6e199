"""What `base` and `_target_` may name."""

import sys

import pytest

from tsalbp.model.errors import InputError, InputWarning
from tsalbp.study.recipes import recipe_for

MINE = """
from dataclasses import dataclass
from tsalbp import Solver

@dataclass(frozen=True)
class Mine(Solver):
    a: int = 1
    b: int = 1

class Forgetful(Mine):
    a = 5

def function(**_):
    raise SystemExit("called")

class Plain:
    __init__ = function
"""


@pytest.fixture
def recipe(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    return lambda keys, **others: recipe_for("last", {"last": keys, **others}, tmp_path)


@pytest.mark.parametrize(
    ("root", "first", "second"),
    [
        ({"_target_": "mine.py:Mine"}, "a", "b"),
        ({"base": "macs"}, "ants", "beta"),
        ({"command": [sys.executable, "mine.py"]}, "grace_seconds", "grace_seconds"),
    ],
)
def test_a_chain_of_bases_is_the_algorithm_written_out(recipe, root, first, second):
    chained = recipe({"base": "middle", second: 4}, middle={"base": "root", first: 3}, root=root | {first: 2})
    written = recipe(root | {first: 3} | {second: 4})
    assert (chained.id, chained.record) == (written.id, written.record)
    assert chained.id != recipe(root).id


@pytest.mark.filterwarnings("ignore:last is based on the built-in")
def test_a_built_in_name_as_a_base_is_the_built_in_algorithm(recipe):
    assert recipe({"base": "macs"}, macs={"ants": 3}).id == recipe({"base": "macs"}).id


def test_a_loop_of_bases_is_refused(recipe):
    with pytest.raises(InputError, match="loop: last -> other -> last"):
        recipe({"base": "other"}, other={"base": "last"})


@pytest.mark.parametrize(
    "target",
    ["os.system", "tsalbp.solve", "numpy.array", "tsalbp.__main__.main", "mine.py:function", "mine.Plain"],
)
def test_what_is_no_solver_is_refused_uncalled(recipe, target):
    with pytest.raises(InputError, match=r"subclass of tsalbp\.Solver"):
        recipe({"_target_": target})


def test_a_dotted_name_gives_the_runs_of_its_other_name(recipe):
    dotted = recipe({"_target_": "tsalbp.solvers.ants.bicriterion.BiCriterion", "colonies": 10})
    assert dotted.id == recipe({"base": "bic-1"}).id
    assert recipe({"_target_": "mine.Mine"}).id == recipe({"_target_": "mine.py:Mine"}).id


def test_a_default_without_effect_is_warned_of(recipe):
    with pytest.warns(InputWarning, match="Forgetful sets a = 5, which has no effect"):
        recipe({"_target_": "mine.py:Forgetful"})
