"""The packaged best-known lines, their page, and the command that adds to them."""

import json
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest

import tsalbp
from tests.folders import make_folder, solved
from tools.keep_best import keep
from tsalbp.cli.main import main
from tsalbp.instances.formats.document import to_document
from tsalbp.model.box import Box
from tsalbp.model.errors import InputError
from tsalbp.reference import evidence, kept
from tsalbp.reference.kept import FRONTS, TSALBP_1, packaged
from tsalbp.reference.known import fewest_stations, known
from tsalbp.reference.page import MARK, refreshed

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs/best-known.md"
NAME = "own.csv@10"
TASKS = "task,time,area,predecessors\na,3,4,\nb,3,7,a\nc,3,4,b\nd,3,7,c\ne,3,3,d\n"
"""Within an area of 10 it needs 4 stations, where the sum of its areas asks for 3."""
BEST, WORSE = [1, 2, 3, 4, 4], [1, 2, 3, 4, 5]
LIMITED = {"minimize": ["stations"], "area": "cycle-time"}


@pytest.fixture
def data(shared, monkeypatch):
    monkeypatch.setenv("TSALBP_DATA", str(shared / "data"))


def line(assignment, bound=3):
    stations, area = max(assignment), 10 if assignment == BEST else 7
    proven = bound == stations
    return {
        "stations": stations,
        "area": area,
        "proven": proven,
        "bounds": {"stations": bound},
        "assignment": assignment,
    }


class Home:
    """Kept files and a page for one TSALBP-1 problem, and results folders on it."""

    def __init__(self, path):
        self.path, self.page = path, path / "page.md"
        (path / "own.csv").write_text(TASKS)
        self.page.write_text(f"Prose.\n{MARK}")
        self.start_from(line(WORSE))

    def start_from(self, *lines, fronts=None):
        (self.path / TSALBP_1).write_text(kept.text_of({NAME: lines}))
        (self.path / FRONTS).write_text(kept.text_of(fronts or {}))
        (self.path / kept.ROBUST_FRONTS).write_text("{}\n")

    def folder(self, *front, name="results", algorithm="beam", instance=NAME, **columns):
        outcome = {"status": "done", "outcome": "feasible", "front": list(front)} | columns
        keys = {"algorithms": [algorithm], "instances": [instance], "problem": LIMITED, "seeds": 1}
        return make_folder(self.path / name, lambda run: outcome, **keys)

    def keep(self, *folders):
        return keep(folders, self.path, self.page)

    def lines(self, file=TSALBP_1):
        return kept.read(self.path / file)[NAME]

    def refuses(self, message, *folders):
        paths = [self.path / TSALBP_1, self.path / FRONTS, self.page]
        before = [path.read_bytes() for path in paths]
        with pytest.raises(InputError, match=message):
            self.keep(*folders)
        assert [path.read_bytes() for path in paths] == before


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Home(tmp_path)


def test_the_kept_fronts_are_fronts_with_sound_bounds():
    assert len(packaged(FRONTS)) == 10
    for lines in packaged(FRONTS).values():
        assert all(a["stations"] < b["stations"] and a["area"] > b["area"] for a, b in pairwise(lines))
        for each in lines:
            assert each["bounds"]["area"] <= each["area"]
            assert each["proven"] == (each["bounds"] == {"stations": each["stations"], "area": each["area"]})


def test_each_of_the_269_has_one_line_and_a_bound_below_it():
    assert len(packaged(TSALBP_1)) == 269
    for name, (each,) in packaged(TSALBP_1).items():
        bound, fewest = fewest_stations(name, [each])
        assert each["bounds"]["stations"] <= bound <= fewest <= each["stations"]


def test_the_page_is_up_to_date():
    text = PAGE.read_text("utf-8")
    assert text == refreshed(text, {file: packaged(file) for file in kept.FILES}), "run python tools/keep_best.py"


def test_the_kept_lines_are_valid_and_contradict_no_bound(data, tmp_path):
    for path in (*(kept.HERE / file for file in kept.FILES), PAGE):
        (tmp_path / path.name).write_bytes(path.read_bytes())
    keep([], tmp_path, tmp_path / PAGE.name)


@pytest.mark.parametrize(("stations", "bound", "expected"), [(30, 20, (27, 29)), (28, 28, (28, 28))])
def test_a_study_gets_the_better_of_line_and_table_but_stops_as_before(data, monkeypatch, stations, bound, expected):
    name = "scholl/ARC111@5755"
    monkeypatch.setitem(packaged(TSALBP_1), name, [{"stations": stations, "bounds": {"stations": bound}}])
    facts = known("scholl/ARC111", kept.problem_of(TSALBP_1, name))
    assert facts["best_known"] == [{"bound": expected[0], "stations": expected[1], "proven": bound == stations}]
    assert facts["stop_at"] == 27


def test_a_study_gets_each_kept_front(data):
    for name, lines in packaged(FRONTS).items():
        assert len(known(name.partition("@")[0], kept.problem_of(FRONTS, name))["best_known"]) == len(lines)


def test_check_takes_the_packaged_lines(home, monkeypatch, capsys):
    name = f"{tsalbp.load(NAME).name}@10"
    monkeypatch.setitem(packaged(TSALBP_1), name, [line(BEST)])
    monkeypatch.setitem(packaged(FRONTS), name, [line(WORSE), line(WORSE[::-1])])
    assert main(["check", NAME, "best-known", "--area", "10"]) == 0
    assert "Line 1 is valid: 4 stations" in capsys.readouterr().out
    assert main(["check", NAME, "best-known"]) == 3
    assert "Line 2 breaks 4 rules" in capsys.readouterr().out
    assert main(["check", NAME, "best-known", "--area", "11"]) == 2
    assert "no best-known line is kept" in capsys.readouterr().err


def test_a_real_run_adds_its_line_and_proof_once(home):
    folder = make_folder(home.path / "results", solved, algorithms=["cpsat"], instances=[NAME], problem=LIMITED)
    assert f"{NAME} (stations): new line of 4 stations (proven), for 5 stations" in home.keep(folder)
    assert home.lines() == [line(BEST, 4)]
    assert home.page.read_text().startswith("Prose.") and "| 10: 4 |" in home.page.read_text()
    assert home.keep(folder)[-1] == "0 improvements."


def test_a_better_line_inherits_the_kept_bound(home):
    home.start_from(line(WORSE, 4))
    home.keep(home.folder(line(BEST), algorithm="greedy"))
    assert home.lines() == [line(BEST, 4)]


def test_a_worse_line_still_gives_its_bound(home):
    home.start_from(line(BEST))
    report = home.keep(home.folder(line(WORSE, 4)))
    assert f"{NAME} (stations): at 4 stations, the bound on stations rose from 3 to 4" in report
    assert home.lines() == [line(BEST, 4)]


@pytest.mark.parametrize(
    "columns",
    [
        {"algorithm": "greedy"},
        {"imported": True},
        {"solver": json.dumps({"base": "beam", "parameters": {}, "revision": 1, "code": "0" * 20})},
        {"solver": json.dumps({"base": "milp", "parameters": {}, "revision": 1})},
    ],
    ids=["no prover", "imported", "a user's class", "withdrawn"],
)
def test_other_runs_give_lines_but_no_bounds(home, columns):
    home.keep(home.folder(line(BEST, 4), outcome="optimal", **columns))
    assert home.lines() == [line(BEST)]


def test_a_run_that_its_folder_refutes_gives_no_bound(home):
    def answer(run):
        front = [line(WORSE, 5) if run.series.recipe.name == "beam" else line(BEST)]
        return {"status": "done", "outcome": "feasible", "front": front}

    folder = make_folder(
        home.path / "results", answer, algorithms=["beam", "greedy"], instances=[NAME], problem=LIMITED
    )
    assert "doubted" in home.keep(folder)[0]
    assert home.lines() == [line(BEST)]


def test_problems_are_matched_by_content(home):
    (home.path / "copy.json").write_text(json.dumps(to_document(tsalbp.load("own.csv")) | {"name": "other"}))
    (home.path / "looser.csv").write_text(TASKS.replace("3,d", "3,"))
    home.keep(home.folder(line(BEST, 4), name="a", instance={"name": "looser.csv@10", "label": NAME}))
    assert home.lines() == [line(WORSE)]
    home.keep(home.folder(line(BEST, 4), name="b", instance="copy.json@10"))
    assert home.lines() == [line(BEST, 4)]


def test_problems_on_the_same_tasks_share_lines_and_bounds(home):
    home.start_from(line(WORSE, 4), fronts={NAME: [line(BEST)]})
    home.keep()
    assert home.lines() == [line(BEST, 4)]
    assert [(each["area"], each["bounds"]["stations"]) for each in home.lines(FRONTS)] == [(10, 4), (7, 4)]


@pytest.mark.parametrize(
    ("start", "new", "message"),
    [
        (line(BEST), line(WORSE, 5), f"of beam in .* rules out any line within 4 stations.* But {TSALBP_1}"),
        (line(WORSE, 5), line(BEST), f"{TSALBP_1}, .* rules out any line within 4 stations.* But run"),
        (line(WORSE), line([1, 1, 2, 3, 3]), "the checker refuses a line of run"),
        (line([1, 1, 2, 3, 3]), line(BEST), f"the checker refuses a line of {TSALBP_1}"),
        (line(WORSE), line(BEST) | {"stations": 3}, "gives a line 3 stations and area 10, but it has 4 and 10"),
    ],
)
def test_a_false_line_or_bound_changes_nothing(home, start, new, message):
    home.start_from(start)
    home.refuses(message, home.folder(new))


def test_folders_that_contradict_each_other_are_both_refused(home):
    home.refuses("rules out", home.folder(line(BEST), name="a"), home.folder(line(WORSE, 5), name="b"))


def test_a_proof_that_no_line_exists_is_a_contradiction(home):
    home.refuses("rules out any line within cycle time 10, area 10", home.folder(outcome="infeasible"))


def test_the_tables_are_held_against_lines_and_bounds(home, monkeypatch):
    monkeypatch.setattr(evidence, "tabled", lambda name: ({}, {Box(4, 10): "optima.csv"}))
    home.refuses(r"optima\.csv, .* rules out", home.folder(line(BEST), name="a"))
    monkeypatch.setattr(evidence, "tabled", lambda name: ({Box(4, 10, 10): "optima.csv"}, {}))
    home.refuses(r"But optima\.csv", home.folder(line(WORSE, 5), name="b"))


@pytest.mark.parametrize("script", ["keep_best.py", "keep_fronts.py"])
def test_the_command_starts_under_both_names(script):
    done = subprocess.run([sys.executable, ROOT / "tools" / script, "--help"], capture_output=True, text=True)
    assert done.returncode == 0 and "FOLDER" in done.stdout
