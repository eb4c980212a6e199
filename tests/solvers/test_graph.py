import numba
import numpy as np
import pytest

import tsalbp
from tests.naive import instance_of

INSTANCE = instance_of([1.5, 2.25, 1], [3, 1, 2], [(2, 0), (0, 1)])


def test_a_graph_holds_the_problem_in_whole_numbers():
    graph = tsalbp.graph_of(tsalbp.Problem(INSTANCE, cycle_time=3, area=4))
    assert {name: np.asarray(value).tolist() for name, value in graph._asdict().items()} == {
        "size": 3,
        "cycle_time": 300,
        "area_limit": 4,
        "has_cycle_time": True,
        "has_area_limit": True,
        "times": [150, 225, 100],
        "areas": [3, 1, 2],
        "waits": [1, 1, 0],
        "followers": [1, 0, 2],
        "order": [2, 0, 1],
        "first_successor": [0, 1, 1, 2],
        "successors": [1, 0],
        "first_predecessor": [0, 1, 2, 2],
        "predecessors": [2, 0],
    }


def test_a_limit_that_is_not_given_is_the_sum_over_all_tasks():
    graph = tsalbp.graph_of(tsalbp.Problem(INSTANCE, stations=2, minimize="cycle_time,area"))
    assert (graph.cycle_time, graph.has_cycle_time, graph.area_limit, graph.has_area_limit) == (475, False, 6, False)


def test_numba_takes_every_graph_as_one_type_and_nobody_can_change_it():
    graphs = [tsalbp.graph_of(tsalbp.Problem(each, cycle_time=3)) for each in (INSTANCE, instance_of([1], [1], []))]
    work = numba.njit(lambda graph: graph.times[graph.order[0]] + len(graph.successors))
    assert [work(graph) for graph in graphs] == [102, 1]
    assert len(work.signatures) == 1
    with pytest.raises(ValueError, match="read-only"):
        graphs[0].waits[0] -= 1


def test_an_instance_is_not_a_problem():
    with pytest.raises(tsalbp.InputError, match="takes a Problem"):
        tsalbp.graph_of(INSTANCE)
