"""The manual's commands and examples work as printed. Studies run for two iterations, in this process."""

import re
import shlex
import shutil
from argparse import Namespace
from pathlib import Path

import pytest

import tsalbp
from tools.write_tables import refreshed
from tsalbp.cli.common_study import study_of
from tsalbp.cli.main import main, parser
from tsalbp.instances import benchmarks
from tsalbp.solvers import registry
from tsalbp.store.folder import REPRODUCTION
from tsalbp.study.config import load_study, study_files
from tsalbp.study.entries import instance_sets
from tsalbp.study.resuming import plan_of

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
STORED = ROOT / "tests/fixtures/results-v1"
QUICK = ["--seconds", "0.2"]
BRIEF = "budget.iterations=2"
BENCHMARKS = {
    "salbp-1",
    "salbp-2",
    "tsalbp-1",
    "otto-100",
    "otto-1000",
    "rivals",
    "two-workers",
    "sharing-bounds",
    "restricted",
    "evening",
}

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


class NeedsDownload(Exception):
    pass


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch, without_ray):
    """A folder with the examples and no benchmark files."""

    def refuse(name):
        raise NeedsDownload(name)

    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(benchmarks, "fetch", refuse)


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(text, language=r"\w*"):
    found = re.findall(r"^ *```(\w*)\n(.*?)^ *```$", text, re.MULTILINE | re.DOTALL)
    return [body for kind, body in found if re.fullmatch(language, kind)]


def commands(text):
    for block in blocks(text, "sh|bash|console|"):
        for words in re.findall(r"^ *(?:\$ )?tsalbp +([^|>\n]*)", block.replace("\\\n", " "), re.MULTILINE):
            yield shlex.split(words, comments=True)


def try_out(words):
    """Those that need a download or a cluster are only parsed, and a stored folder stands in for their results."""
    arguments = parser().parse_args(words)
    if words[0] in ("run", "plan"):
        study = study_of(Namespace(**vars(arguments) | {"resolve": False}))
        plan_of(study)
        if not study.cluster.address and study.cluster.kind != "slurm":
            assert main([*words, BRIEF]) == 0, words
    elif words[0] in ("status", "report") and not arguments.folder.exists():
        assert main([words[0], str(shutil.copytree(STORED, arguments.folder)), *words[2:]]) == 0, words
    elif words[0] == "import" and not arguments.folder.exists():
        raise NeedsDownload(arguments.folder)
    elif words[0] == "tune":
        assert main([*words, BRIEF, "seeds=1"]) == 0, words
    elif words[0] == "solve":
        assert main([*words, *QUICK]) == 0, words
    elif words[0] != "data":
        assert main(words) == 0, words


@every_page
def test_commands_work(page):
    text = page.read_text(encoding="utf-8")
    for name, body in re.findall(r"as `(\w+\.(?:yaml|py))`:\n\n```\w+\n(.*?)```", text, re.DOTALL):
        Path(name).write_text(body)
    for words in commands(text):
        try:
            try_out(words)
        except NeedsDownload:
            continue
        except SystemExit as stop:  # --help and --version end so too
            assert stop.code == 0, words
    for name in re.findall(r"`((?:tables|figures)/[\w*.-]+)`", text) if page.name == "tutorial.md" else ():
        assert any(Path("results/grasp/report").glob(name)), name


@every_page
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings]


def test_python_examples_run(monkeypatch):
    run = tsalbp.run
    monkeypatch.setattr(tsalbp, "run", lambda *words: run(*words, BRIEF, report=False))
    exec("\n".join(blocks(text_of("api.md"), "python")), {"__name__": __name__})


def test_each_variant_minimises_what_its_row_says(capsys):
    rows = re.findall(r"^\| [F123/]+ \| (.*) \| (.*) \|$", text_of("solving.md"), re.MULTILINE)
    assert len(rows) == 8
    for minimised, options in rows:
        words = ["examples/pump.yaml", *options.strip("`").removeprefix("none").split()]
        goal = minimised.replace("all three", "stations, cycle time, area").replace(", ", " and ")
        assert main(["solve", *words, *QUICK]) == 0
        stated = capsys.readouterr().out.splitlines()[0].partition(",")[0]
        assert stated == ("pump: find any line" if "nothing" in goal else f"pump: minimise {goal}")


@pytest.mark.parametrize("name", ["solving.md", "formats.md"])
def test_instance_examples_load(name):
    Path("line.yaml").write_text(blocks(text_of(name), "yaml")[0])
    assert tsalbp.Problem(tsalbp.load("line.yaml")).cycle_time == 60


def test_every_public_name_and_algorithm_is_described():
    assert [name for name in tsalbp.__all__ if f"`{name}" not in text_of("api.md")] == []
    for name in registry.names():
        words = [name.removesuffix("-blind"), *vars(registry.create(name))]
        assert [word for word in words if f"`{word}`" not in text_of("algorithms.md")] == []


@pytest.mark.parametrize("study", sorted(set(study_files()) - {"demo", *BENCHMARKS}))
def test_the_kept_tables_are_from_the_command_that_make_and_the_docs_give(study):
    command, *_ = (ROOT / "results" / study / REPRODUCTION).read_text().splitlines()
    budget = command.removeprefix(f"tsalbp run {study} ")
    assert f"reproduce-{study}: BUDGET = {budget}\n" in (ROOT / "Makefile").read_text()
    assert f"`{command}`" in text_of("reproduction.md")
    assert load_study(study, budget.split()).folder == Path("results", study)


def test_the_tables_of_the_reproduction_are_those_of_the_kept_results():
    assert refreshed(text_of("reproduction.md")) == text_of("reproduction.md"), "run python tools/write_tables.py"


def test_a_stale_table_is_noticed(tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "study/claims.csv").write_text("stage,ours,verdict\nA,0.12345,held\nB,1,in part\n")
    page = "<!-- from study/claims: ours, verdict; stage = 'A' -->\n| 0.5 | not held |\n<!-- end -->"
    assert "| 0.123 | held |\n\n<!-- end" in refreshed(page, tmp_path) and "not held" not in refreshed(page, tmp_path)


def test_every_packaged_study_and_instance_set_is_listed():
    assert [name for name in (*study_files(), *instance_sets()) if f"`{name}`" not in text_of("studies.md")] == []


def test_each_benchmark_study_has_a_command_that_composes():
    given = [shlex.split(words) for words in re.findall(r"`tsalbp run ([a-z][^`]*)`", text_of("benchmarks.md"))]
    assert {load_study(study, overrides).name for study, *overrides in given} >= BENCHMARKS


@pytest.mark.parametrize("name", ["grasp.py", "tune.yaml", "compare.yaml"])
def test_the_tutorial_prints_the_files_that_it_runs(name):
    _, body = (ROOT / "examples/grasp" / name).read_text().split("\n\n", 1)
    assert body in blocks(text_of("tutorial.md"))
