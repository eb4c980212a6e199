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
    fronts = {name: lambda run, lag=lag: [(2, 20 + lag + run.seed), (4, 10 + lag)] for lag, name in enumerate(NAMES)}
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
def test_every_latex_table_compiles(awkward, tmp_path, monkeypatch):
    names = ["日本", "Þór ąę", "ΩΑ-λ😀", "[x]", "*", "a\\b~^", "«é»", "".join(map(chr, range(0xA1, 0x180)))]
    fronts = {name: [(2, 20 + index)] for index, name in enumerate(names)}
    fronts["broken"] = FAILED | {"error": "line\n\n" + "x" * 30_000}
    instances = [{"name": f"generated/n12-{n}", "label": f"[{n}] č\u0301"} for n in range(1, 48)]
    monkeypatch.setattr("tsalbp.report.writer.rendered", lambda figure: {"svg": b""})
    wide = write_report(open_results(folder_with(tmp_path / "wide", fronts, instances=instances, seeds=2))).parent
    paths = [path for report in (awkward, wide) for path in (report / "tables").glob("*.tex")]
    assert {"by_instance", "by_feature", "profiles", "failures"} <= {path.stem for path in paths}
    tables = "\n\n".join(path.read_text(encoding="utf-8") for path in paths)
    assert "longtable" in tables and r"\$x\_1\$" in tables
    head = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{head}\n{tables}\n\\end{{document}}\n", encoding="utf-8")
    done = subprocess.run(["pdflatex", "-interaction=batchmode", "-halt-on-error", "all.tex"], cwd=tmp_path)
    assert done.returncode == 0, (tmp_path / "all.log").read_text(errors="replace")[-1000:]


def test_every_figure_is_a_column_wide_with_text_of_seven_points_at_least(awkward):
    drawings = {path.name.split("-")[0]: path.read_text() for path in (awkward / "figures").glob("*.svg")}
    assert drawings.keys() == {"anytime", "attainment", "boxes", "front", "profile"}
    for drawing in drawings.values():
        assert 'width="244.8pt"' in drawing
        assert min(map(float, re.findall(r"scale\(([\d.]+) -", drawing))) >= 0.07


def test_the_page_opens_with_findings_and_one_picture(awkward):
    opening = (awkward / "index.html").read_text().partition("</header>")[0]
    assert (opening.count("<img"), opening.count("<table")) == (1, 0)
    assert opening.index("has the best mean hypervolume") < opening.index("<img")


def test_a_large_page_folds_its_tables_and_leaves_the_rest_in_files(tmp_path, monkeypatch):
    monkeypatch.setattr("tsalbp.report.writer.rendered", lambda figure: {"svg": b"x" * 600_000})
    monkeypatch.setattr("tsalbp.report.writer.MAX_SHOWN_ROWS", 5)
    instances = [f"generated/n12-{number}" for number in range(1, 21)]
    folder_with(tmp_path, {"a": [(3,)], "b": [(4,)]}, instances=instances, seeds=2, problem={"minimize": "stations"})
    page = write_report(open_results(tmp_path)).read_text()
    assert "<details><summary>20 rows: the first 5 are here" in page and "<td>generated/n12-20" not in page
    assert "generated/n12-20" in (tmp_path / "report/tables/by_instance.tex").read_text()
    assert page.count("data:image/svg") == 2 and "loads 1 of its figures from the folder" in page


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
    for name in ("indicators", "ranks", "wilcoxon", "reference_fronts", "by_instance", "by_feature", "profiles"):
        assert (page.parent / f"tables/{name}.csv").read_text().strip()


def test_the_same_folder_gives_the_same_bytes(tmp_path):
    def files():
        report = write_report(open_results(tmp_path)).parent
        return {path: path.read_bytes() for path in report.rglob("*.*")}

    folder_with(tmp_path, {"a": [(3, 7)], "b": [(2, 8)]}, seeds=2, budget={"iterations": 1})
    assert files() == files()
