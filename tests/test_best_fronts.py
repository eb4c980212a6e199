import json
import runpy
from itertools import pairwise
from pathlib import Path

import pytest

import tsalbp
from tests.folders import make_folder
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


def test_a_results_folder_adds_its_lines_to_the_kept_fronts(shared, monkeypatch, tmp_path):
    monkeypatch.setenv("TSALBP_DATA", str(shared / "data"))
    keep = runpy.run_path(str(Path(__file__).parents[1] / "tools/keep_fronts.py"))["main"]
    instances = ["nissan", "scholl/LUTZ2@16", {"name": "scholl/LUTZ3@75", "areas": "times"}]
    folder = make_folder(tmp_path / "results", algorithms=["macs"], instances=instances, budget={"iterations": 1})
    (target := tmp_path / "fronts.json").write_text(json.dumps(best_fronts() | {"scholl/LUTZ2@16": []}))
    keep(folder, target)
    kept = json.loads(target.read_text())
    (front,) = tsalbp.open_results(folder).runs.filter(instance="scholl/LUTZ2@16")["front"]
    assert [line["assignment"] for line in kept.pop("scholl/LUTZ2@16")] == [line["assignment"] for line in front] != []
    assert kept == {name: best_fronts()[name] for name in kept}
