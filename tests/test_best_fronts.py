from itertools import pairwise

import pytest

import tsalbp
from tsalbp.model.checker import check
from tsalbp.model.placement import Placement
from tsalbp.reference.known import best_fronts, known


def test_the_kept_fronts_are_fronts_with_sound_bounds():
    assert len(best_fronts()) == 10
    for lines in best_fronts().values():
        assert all(a["stations"] < b["stations"] and a["area"] > b["area"] for a, b in pairwise(lines))
        for line in lines:
            assert line["bounds"]["area"] <= line["area"]
            assert line["proven"] == (line["bounds"] == {"stations": line["stations"], "area": line["area"]})


@pytest.mark.parametrize("name", best_fronts())
def test_each_kept_line_is_what_it_claims(name, shared, monkeypatch):
    monkeypatch.setenv("TSALBP_DATA", str(shared / "data"))
    problem = tsalbp.Problem(tsalbp.load(name))
    for kept in best_fronts()[name]:
        line = check(problem, Placement(kept["assignment"]))
        assert (line.stations, line.area) == (kept["stations"], kept["area"])
    assert len(known(problem.instance.name, problem)["best_known"]) == len(best_fronts()[name])
