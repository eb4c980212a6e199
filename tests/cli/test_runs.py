import shutil

import polars as pl
import pytest

import tsalbp
from tests.folders import FAILED, folder_with, make_folder
from tsalbp.cli.main import main

REAL = {"algorithms": ["macs"], "budget": {"iterations": 30}}


def stored(path):
    return pl.read_parquet(path / "runs" / "*.parquet")


def test_replay_confirms_a_timed_run_from_its_iterations(tmp_path, capsys):
    folder = make_folder(tmp_path / "r", algorithms=["macs", "beam"], budget={"seconds": 0.02})
    for run_id in stored(folder)["run_id"]:
        assert main(["replay", str(folder), run_id[:10]]) == 0
        assert "confirmed" in capsys.readouterr().out


def test_replay_notices_a_stored_line_that_is_not_what_it_claims(tmp_path, capsys):
    folder = folder_with(tmp_path / "r", {"a": [(3, 4)]})
    assert main(["replay", str(folder), stored(folder)["run_id"][0]]) == 1
    assert "a stored line is wrong" in capsys.readouterr().out
    assert main(["replay", str(folder), "zz"]) == 2


def test_a_folders_own_code_runs_only_when_trusted(tmp_path, capsys):
    folder, mark = folder_with(tmp_path / "r", {"a": []}), tmp_path / "ran"
    (code,) = (folder / "solvers").iterdir()
    code.write_text(f"open({str(mark)!r}, 'w').close()")
    run_id = stored(folder)["run_id"][0]
    assert main(["report", str(folder)]) == main(["replay", str(folder), run_id]) == 0
    assert "--trust" in capsys.readouterr().out
    assert not mark.exists()
    main(["replay", str(folder), run_id, "--trust"])
    assert mark.exists()


def test_merged_folders_equal_one_study_with_all_their_seeds(tmp_path):
    parts = [make_folder(tmp_path / f"{seeds[0]}", seeds=seeds, **REAL) for seeds in ([1, 2], [2, 3])]
    whole, merged = make_folder(tmp_path / "whole", seeds=3, **REAL), tmp_path / "merged"
    for _ in range(2):
        assert main(["merge", *map(str, parts), "--out", str(merged)]) == 0
    for part in parts:
        shutil.rmtree(part)
    assert len(stored(merged)) == 3
    ours, theirs = (tsalbp.open_results(path).tables["indicators"].sort("seed") for path in (merged, whole))
    assert ours.equals(theirs)


def test_merging_prefers_a_done_run_and_does_not_mix_budgets(tmp_path, capsys):
    failed, done = (folder_with(tmp_path / name, {"a": answer}) for name, answer in (("f", FAILED), ("d", [(3, 4)])))
    longer = folder_with(tmp_path / "l", {"a": [(1, 1)]}, budget={"seconds": 9})
    assert main(["merge", str(failed), str(done), str(longer), "--out", str(tmp_path / "m")]) == 0
    assert "other budgets" in capsys.readouterr().err
    assert stored(tmp_path / "m")["status"].to_list() == ["done", "done"]
    assert tsalbp.open_results(tmp_path / "m").tables["reference_fronts"]["stations"].to_list() == [3]


def test_imported_results_join_the_tables_and_are_checked_if_they_can_be(tmp_path, capsys):
    folder, source = make_folder(tmp_path / "r", **REAL), tmp_path / "theirs.csv"
    assignment = " ".join(map(str, stored(folder)["front"][0][0]["assignment"]))
    source.write_text(
        "Algorithm;Instance;Seed;Stations;Area;Assignment\n"
        f"sure;generated/n12-1;1;;;{assignment}\nsaid;generated/n12-1;1;2;0,5;\nsaid;generated/n12-1;1;3;9;\n"
    )
    for _ in range(2):
        assert main(["import", str(folder), str(source)]) == 0
    assert main(["report", str(folder)]) == 0
    assert "Unchecked: the results of said" in capsys.readouterr().out
    assert "except those of 1 run imported without assignments" in (folder / "report/index.html").read_text()
    results = tsalbp.open_results(folder)
    assert dict(results.runs["algorithm", "checked"].rows()) == {"macs": True, "sure": True, "said": False}
    assert results.tables["reference_fronts"]["stations", "area"].rows() == [(2, 0.5)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("x,generated/n12-2,3,4,", 'Did you mean "generated/n12-1"'),
        ("macs,generated/n12-1,3,4,", "another name"),
        ("x,generated/n12-1,3,,", "give stations and area"),
        ("x,generated/n12-1,,," + "1 " * 12, "over the cycle time"),
    ],
)
def test_one_bad_row_keeps_a_whole_file_out(tmp_path, capsys, row, cause):
    folder, source = make_folder(tmp_path / "r", **REAL), tmp_path / "theirs.csv"
    source.write_text(f"algorithm,instance,stations,area,assignment\nx,generated/n12-1,3,4,\n{row}\n")
    assert main(["import", str(folder), str(source)]) == 2
    message = capsys.readouterr().err
    assert "row 3" in message
    assert cause in message
    assert len(stored(folder)) == 1


def test_an_imported_schedule_is_checked(tmp_path, capsys):
    folder = make_folder(tmp_path / "r", algorithms=["beam"], problem={"max_workers": 2}, budget={"iterations": 9})
    line, source = stored(folder)["front"][0][0], tmp_path / "theirs.csv"
    for starts, code in (([0] * 12, 2), (line["start"], 0)):
        cells = ";".join(" ".join(map(str, values)) for values in (line["assignment"], line["worker"], starts))
        source.write_text(f"algorithm;instance;assignment;worker;start\nx;generated/n12-1;{cells.replace('.', ',')}\n")
        assert main(["import", str(folder), str(source)]) == code
    assert "starts before its predecessor" in capsys.readouterr().err
    assert stored(folder).filter(algorithm="x", checked=True)["front"][0][0]["workers"] == line["workers"]


def test_a_campaign_may_write_beside_the_kept_tables_but_not_among_other_files(tmp_path):
    (tmp_path / "ranks.csv").write_text("kept")
    with pytest.raises(tsalbp.InputError, match="not a results folder"):
        folder_with(tmp_path, {"a": [(3, 4)]})
    (tmp_path / "reproduction.txt").touch()
    assert len(stored(folder_with(tmp_path, {"a": [(3, 4)]}))) == 1
    assert (tmp_path / "ranks.csv").read_text() == "kept"
