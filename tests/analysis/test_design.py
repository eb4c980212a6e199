"""A merged folder tells the truth about the whole, and stored proofs count only where they stand."""

import json

import pytest

from tests.folders import folder_with, found, make_folder, said
from tsalbp import open_results
from tsalbp.analysis.data import Data
from tsalbp.analysis.design import stated_study
from tsalbp.cli.main import main
from tsalbp.solvers.exact.cpsat import CpSat

FRONT = [(3, 7)]
ONE, TWO = "generated/n12-1", "generated/n12-2"


def merged(tmp_path, *parts):
    """Each part is the names of its algorithms, and its other keys."""
    folders = [
        folder_with(tmp_path / str(number), dict.fromkeys(names, FRONT), **keys)
        for number, (names, keys) in enumerate(parts)
    ]
    assert main(["merge", *map(str, folders), "--out", str(tmp_path / "whole")]) == 0
    return tmp_path / "whole"


def test_the_stored_and_the_stated_study_have_the_lists_of_every_part(tmp_path):
    whole = merged(tmp_path, ("a", {"seeds": 2}), ("b", {"seeds": [5], "instances": [TWO]}))
    for study in (json.loads((whole / "study.json").read_text())["study"], stated_study(Data(whole))):
        assert (study["seeds"], study["algorithms"], study["instances"]) == ([1, 2, 5], ["a", "b"], [ONE, TWO])
    assert open_results(whole).tables["design"].rows() == [("A", 2, 2, "1, 2, 5", 3, "1 s (cpu)")]


def test_each_stage_states_its_own_seeds(tmp_path):
    both, one = {"stages": {"A": {}, "B": {}}, "seeds": 2}, {"stages": {"A": {}}, "seeds": [3]}
    study = stated_study(Data(merged(tmp_path, ("a", both), ("a", one))))
    assert (study["seeds"], study["stages"]["A"]["seeds"], study["stages"]["B"]["seeds"]) == ([1, 2, 3], None, 2)


def test_an_absent_part_shows_as_a_hole(tmp_path, capsys):
    whole = merged(tmp_path, ("ab", {"seeds": 3}), ("a", {"seeds": [4, 5, 6]}), ("a", {"seeds": 6, "instances": [TWO]}))
    assert "no part planned 9 combinations" in capsys.readouterr().err
    assert open_results(whole).tables["missing"].rows() == [
        ("A", "not planned", "b", ONE, 3, "4 to 6"),
        ("A", "not planned", "b", TWO, 6, "1 to 6"),
    ]
    assert main(["status", str(whole)]) == 0
    assert "holes" in capsys.readouterr().out


def test_runs_that_no_study_would_make_are_no_holes(tmp_path):
    keys = {"fixed": ["once"], "max_seeds": {"few": 1}}
    whole = merged(tmp_path, *((["a", "once", "few"], keys | {"seeds": seeds}) for seeds in ([2, 3], [4, 5])))
    assert "missing" not in open_results(whole).tables


def test_two_versions_under_one_name_are_not_averaged(tmp_path, capsys):
    parts = [
        make_folder(tmp_path / str(seed), algorithms=["macs"], seeds=[seed], budget={"iterations": 1}, algorithm=own)
        for seed, own in ((1, {}), (2, {"macs": {"rho": 0.9}}))
    ]
    assert main(["merge", *map(str, parts), "--out", str(tmp_path / "whole")]) == 0
    assert "other code, parameters or revision" in capsys.readouterr().err
    tables = open_results(tmp_path / "whole").tables
    assert set(tables["ranks"]["algorithm"]) == set(tables["indicators"]["algorithm"]) == {"macs", "macs #2"}


def test_parts_of_different_budgets_are_not_passed_off_as_one(tmp_path):
    whole = merged(tmp_path, ("a", {}), ("b", {"budget": {"seconds": 9}}))
    assert "mixes budgets on one problem (1 s (cpu); 9 s (cpu))" in said(open_results(whole))
    (budgets,) = stated_study(Data(whole))["budget"].values()
    assert [budget["seconds"] for budget in budgets] == [1, 9]


def proving(*points, outcome="optimal"):
    def answer(run):
        result = found(run, list(points), outcome=outcome)
        return result | {"front": [line | {"proven": True} for line in result["front"]]}

    return answer


@pytest.mark.parametrize(
    ("claim", "rival", "stands"),
    [
        (proving((3, 7)), [(3, 7)], True),
        (proving((3, 7)), [(4, 6)], False),
        (proving((3, 7), outcome="feasible"), [(4, 6)], True),
        (proving((3, 7), outcome="feasible"), [(3, 6)], False),
        (proving(outcome="infeasible"), [(9, 9)], False),
        (proving(outcome="infeasible"), [], True),
    ],
)
def test_a_proof_that_another_runs_line_refutes_is_flagged(tmp_path, claim, rival, stands):
    results = open_results(folder_with(tmp_path, {"a": claim, "b": rival}))
    assert ("doubted_proofs" not in results.tables) == stands
    assert ("another run found a better line" not in said(results)) == stands


@pytest.mark.parametrize(("time", "proven"), [(5, 1), (999_999_999, 0)])
def test_cpsats_first_revision_is_doubted_only_where_it_could_err(tmp_path, monkeypatch, time, proven):
    monkeypatch.setattr(CpSat, "revision", 1)
    (tmp_path / "t.json").write_text(json.dumps({"tasks": [{"name": name, "time": time} for name in "ab"]}))
    folder = make_folder(tmp_path / "r", algorithms=["cpsat"], instances=[f"{tmp_path}/t.json@{time}"])
    assert open_results(folder).tables["optima"]["proven"].to_list() == [proven]


def test_parts_that_are_analysed_differently_are_said_to_be(tmp_path):
    whole = merged(tmp_path, ("a", {}), ("b", {"analysis": {"theta": 0.5}}))
    assert "differ in their analysis settings" in said(open_results(whole))


@pytest.mark.parametrize(
    ("claim", "rival", "proven", "complete"),
    [
        (proving((3, 7), (4, 6)), [(3, 7)], 2, True),
        (proving((3, 7), outcome="feasible"), [(4, 6)], 1, False),
        (proving((3, 7)), [(3, 6)], 0, False),
    ],
)
def test_a_front_counts_the_proofs_that_stand(tmp_path, claim, rival, proven, complete):
    results = open_results(folder_with(tmp_path, {"a": claim, "b": rival}))
    assert results.tables["fronts"]["proven", "complete"].rows() == [(proven, complete)]
    assert (f"Proven: {proven} of 2 points, and {complete:d} of 1 front." in said(results)) == bool(proven)


@pytest.mark.parametrize(
    ("rival", "overrides", "gap"), [([(4,)], [], 0), ([(3,)], [], None), ([(4,)], ["analysis.seconds=0.7"], None)]
)
def test_a_bound_counts_unless_it_is_doubted_or_may_have_come_later(tmp_path, rival, overrides, gap):
    def claim(run):
        return found(run, [(4,)], front=[{"stations": 4, "proven": True, "bounds": {"stations": 4}}])

    folder = folder_with(tmp_path, {"a": claim, "b": rival}, problem={"minimize": "stations"})
    assert open_results(folder, *overrides).tables["optima"]["total", "total_gap"].row(0) == (4, gap)
