from itertools import product
from random import Random

import pytest

from tests.naive import VARIANTS, all_lines, exact_front, front_of, instance_of, random_problem
from tsalbp.model.box import Box
from tsalbp.model.checker import check
from tsalbp.model.front import Front
from tsalbp.model.knowledge import FalseProof, Knowledge
from tsalbp.model.line import point
from tsalbp.model.placement import Placement
from tsalbp.model.problem import Problem

CHAIN = Problem(instance_of([1, 1, 1, 1], [4, 4, 1, 1], [(0, 1), (1, 2), (2, 3)]), cycle_time=3)


def line(*assignment):
    return check(CHAIN, Placement(assignment))


def test_a_front_keeps_the_first_line_of_each_undominated_point():
    front = Front(CHAIN)
    offered = [line(1, 1, 2, 2), line(1, 2, 3, 4), line(1, 2, 2, 2), line(1, 1, 1, 2), line(1, 2, 2, 2)]
    assert [front.add(each) for each in offered] == [True, True, True, False, False]
    assert list(front) == [offered[2], offered[1]]


def test_a_point_is_proven_only_once_all_better_ones_are_ruled_out():
    knowledge, best = Knowledge(CHAIN), line(1, 2, 2, 2)
    knowledge.add(best)
    assert not knowledge.judged(best).proven
    assert knowledge.judged(best).bounds == {"stations": 2, "area": 5}
    knowledge.rule_out(Box(stations=2, area=5))
    assert knowledge.judged(best).proven and not knowledge.complete
    knowledge.add(line(1, 2, 3, 3))
    assert knowledge.complete


def test_a_proof_and_a_line_that_contradict_are_refused_in_either_order():
    first, second = Knowledge(CHAIN), Knowledge(CHAIN)
    first.add(line(1, 2, 2, 2))
    second.rule_out(Box(stations=2))
    with pytest.raises(FalseProof):
        first.rule_out(Box(stations=2))
    with pytest.raises(FalseProof):
        second.add(line(1, 2, 2, 2))


@pytest.mark.parametrize("seed", range(5))
def test_gaps_cover_exactly_the_points_that_are_neither_dominated_nor_ruled_out(seed):
    problem = random_problem(seed, **VARIANTS["1/2/3"], size=5)
    knowledge = Knowledge(problem)
    for _, assignment in Random(seed).sample(list(all_lines(problem)), 6):
        knowledge.add(check(problem, Placement(assignment)))
    gaps = knowledge.gaps()
    for box in (Box(*values) for values in product(range(1, 7), range(5, 30, 2), range(5, 30, 2))):
        if not knowledge.is_empty(box):
            assert any(box.within(gap) for gap in gaps) != any(point(each).within(box) for each in knowledge.front)


@pytest.mark.parametrize("variant", [name for name in VARIANTS if name != "manned"])
@pytest.mark.parametrize("seed", range(3))
def test_settling_every_open_box_ends_with_the_true_front_proven(variant, seed):
    problem = random_problem(seed, **VARIANTS[variant] | {"size": 4})
    lines, knowledge = list(all_lines(problem)), Knowledge(problem)
    Random(seed).shuffle(lines)
    while boxes := knowledge.gaps() or [box for each in knowledge.front for _, box in knowledge.open_ties(each)]:
        proven = [each for each in knowledge.front if knowledge.judged(each).proven]
        assert set(front_of(problem, proven)) <= set(exact_front(problem))
        if found := next((pair for pair in lines if pair[0].within(boxes[0])), None):
            assert knowledge.add(check(problem, Placement(found[1], stations=found[0].stations)))
        else:
            knowledge.rule_out(boxes[0])
    assert knowledge.complete and all(knowledge.judged(each).proven for each in knowledge.front)
    assert front_of(problem, knowledge.front) == exact_front(problem)
