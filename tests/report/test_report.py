import csv
import re
import shutil
import subprocess

import pytest

from tests.folders import FAILED, figures_of, folder_with
from tsalbp import open_results
from tsalbp.cli.main import main
from tsalbp.render.drawing import rendered
from tsalbp.report.writer import write_report

NAMES = ["<script>", "=1+1", "[red]", "$x_1$", "50%&", r"_$\frac$"]


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    fronts = {name: [(2, 20 + index), (4, 10 + index)] for index, name in enumerate(NAMES)}
    instances = [{"name": "generated/n12-1", "label": "../<i>$^$"}]
    folder = folder_with(tmp_path_factory.mktemp("awkward"), fronts, instances=instances, seeds=10, name="<script>")
    return write_report(open_results(folder)).parent


def test_the_page_escapes_names_and_links_only_to_its_own_files(awkward):
    page = (awkward / "index.html").read_text()
    assert "<script>" not in page and "<i>" not in page
    assert "<td>&lt;script&gt;</td>" in page and "<td>50%&amp;</td>" in page
    links = [link for link in re.findall(r'(?:href|src)="([^"]*)"', page) if not link.startswith(("#", "data:"))]
    assert links and all((awkward / link).is_file() for link in links)


def test_a_spreadsheet_finds_no_formula_in_the_csv(awkward):
    with (awkward / "tables/ranks.csv").open() as file:
        assert [row["algorithm"] for row in csv.DictReader(file)] == [name.replace("=", "'=") for name in NAMES]


def test_plots_draw_names_letter_by_letter(awkward):
    drawing = (awkward / "figures/anytime-A.svg").read_text()
    assert all(f"<!-- {name} -->" in drawing for name in ("$x_1$", r"_$\frac$"))
    assert "Oblique" not in drawing


def test_the_terminal_shows_names_as_they_are(awkward, capsys, monkeypatch):
    monkeypatch.setattr("tsalbp.report.writer.write_report", lambda results: awkward / "index.html")
    assert main(["report", str(awkward.parent)]) == 0
    assert set(NAMES) <= set(capsys.readouterr().out.split())


def test_stages_with_a_value_each_make_one_curve_on_an_even_axis(tmp_path):
    stages = {f"s{n}": {"sweep": {"epsilon": [10.0**-n]}} for n in (9, 1)}
    (figure,) = figures_of(open_results(folder_with(tmp_path, {"a": [(3, 7)]}, stages=stages)), "Sweeps")
    drawing = rendered(figure)["svg"]
    assert all(text in drawing for text in (b"<!-- 1e-09 -->", b"<!-- 0.1 -->", b"<!-- a -->"))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_latex_table_compiles(awkward, tmp_path):
    tables = "\n\n".join(path.read_text() for path in (awkward / "tables").glob("*.tex"))
    assert "longtable" in tables and r"\$x\_1\$" in tables
    head = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{head}\n{tables}\n\\end{{document}}\n")
    done = subprocess.run(["pdflatex", "-interaction=batchmode", "-halt-on-error", "all.tex"], cwd=tmp_path)
    assert done.returncode == 0, (tmp_path / "all.log").read_text()[-1000:]


@pytest.mark.parametrize(
    ("fronts", "keys", "shown"),
    [
        ({"a": None}, {"sweep": {"tasks": [5, 6]}}, "No run has found a line"),
        ({"a": FAILED}, {"stages": {"A": {}, "B": {"iterations_from": "A"}}}, "boom"),
        ({"a": [(3, 7)], "b": []}, {"budget": {"iterations": 1}}, "found no line"),
        ({"a": [(2, 90, 9), (3, 80, 9)]}, {"problem": {"minimize": "stations,cycle-time,area"}}, "without area"),
        ({"a": [(3,)], "b": []}, {"sweep": {"minimize": ["stations", "area"]}}, "Outcome by minimize"),
        ({"a": [()]}, {"problem": {"minimize": "none"}, "sweep": {"stations": [3, 4]}}, "Outcome by stations"),
    ],
)
def test_a_thin_or_odd_study_still_gets_its_page_and_tables(tmp_path, fronts, keys, shown):
    page = write_report(open_results(folder_with(tmp_path, fronts, **keys)))
    assert shown in page.read_text()
    for name in ("indicators", "ranks", "wilcoxon", "reference_fronts"):
        assert (page.parent / f"tables/{name}.csv").read_text().strip()


def test_the_same_folder_gives_the_same_bytes(tmp_path):
    def files():
        report = write_report(open_results(tmp_path)).parent
        return {path: path.read_bytes() for path in report.rglob("*.*")}

    folder_with(tmp_path, {"a": [(3, 7)], "b": [(2, 8)]}, seeds=2, budget={"iterations": 1})
    assert files() == files()
