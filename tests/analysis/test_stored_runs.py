"""Fronts and traces are read after a folder was opened, so it may have changed in between."""

import shutil

import pytest

import tsalbp
from tests.folders import FAILED, folder_with
from tsalbp.analysis import design, proofs
from tsalbp.analysis.data import Data
from tsalbp.analysis.sections import method
from tsalbp.model.errors import InputError
from tsalbp.store.folder import Folder
from tsalbp.store.parts import PENDING, RunWriter

FRONTS = {"a": [(3, 9), (4, 8)], "b": [(5, 9)]}


def only_part(path):
    (part,) = (path / "runs").glob("part-*")
    return part


def remove(path, run_ids):
    with (folder := Folder(path)).writing():
        RunWriter(folder, folder.plan(), pytest.fail).remove(run_ids)


@pytest.fixture(autouse=True)
def as_if_large(monkeypatch):
    monkeypatch.setattr("tsalbp.analysis.stored_runs.HELD_BYTES", 0)


def test_the_results_of_an_ordinary_folder_outlive_it(tmp_path, monkeypatch):
    monkeypatch.setattr("tsalbp.analysis.stored_runs.HELD_BYTES", 2**20)
    results = tsalbp.open_results(folder_with(tmp_path / "out", FRONTS, seeds=1))
    shutil.rmtree(tmp_path / "out")
    assert len(results.runs) == len(results.tables["indicators"]) == 2


def test_runs_that_are_stored_after_opening_do_not_count(tmp_path):
    results = tsalbp.open_results(folder_with(tmp_path, FRONTS | {"b": None}, seeds=2))
    folder_with(tmp_path, FRONTS, seeds=2)
    assert results.runs["algorithm"].to_list() == results.tables["indicators"]["algorithm"].to_list() == ["a", "a"]


def test_pending_runs_count_though_a_campaign_moves_them(tmp_path):
    part = only_part(folder_with(tmp_path, FRONTS, seeds=1))
    part.rename(tmp_path / PENDING)
    results = tsalbp.open_results(tmp_path)
    (tmp_path / PENDING).rename(part)
    assert results.runs["front"].list.len().to_list() == [2, 1]


def test_a_copied_part_adds_no_points(tmp_path):
    shutil.copy(only_part(folder_with(tmp_path, FRONTS, seeds=1)), tmp_path / "runs" / "copy.parquet")
    assert Data(tmp_path).points["stations"].to_list() == [3, 4, 5]


def test_a_failed_run_that_is_being_tried_again_is_left_out(tmp_path):
    results = tsalbp.open_results(folder_with(tmp_path, FRONTS | {"b": FAILED}, seeds=1))
    remove(tmp_path, method.failures(Data(tmp_path))["run_id"].to_list())
    assert results.runs["algorithm"].to_list() == ["a"]


@pytest.mark.parametrize("whole_part", [False, True])
def test_a_finished_run_that_is_gone_is_not_taken_for_one_without_a_line(tmp_path, whole_part):
    data = Data(folder_with(tmp_path, FRONTS, seeds=1))
    if whole_part:
        only_part(tmp_path).unlink()
    else:
        remove(tmp_path, [data.cells["run_id"][0]])
    with pytest.raises(InputError, match="Open it again"):
        len(data.points)


def test_results_outlast_a_change_of_the_working_folder(tmp_path, monkeypatch):
    folder_with(tmp_path / "out", FRONTS, seeds=1)
    monkeypatch.chdir(tmp_path)
    results = tsalbp.open_results("out")
    monkeypatch.chdir(tmp_path.parent)
    assert len(results.runs) == 2


def test_counting_runs_needs_neither_fronts_nor_proofs(tmp_path, monkeypatch):
    monkeypatch.delattr(proofs, "doubts")
    data = Data(folder_with(tmp_path, FRONTS, seeds=1))
    only_part(tmp_path).unlink()
    assert (method.progress(data)["done"][0], list(design.unevenness(data)), method.tracebacks(data)) == (2, [], [])
