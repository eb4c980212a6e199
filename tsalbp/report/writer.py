"""Writing a study's report: one offline page, with its tables and figures beside it."""

import base64
import json
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from tsalbp import __version__
from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.design import stated_study
from tsalbp.analysis.reference import method_of
from tsalbp.analysis.results import Results, analysis_of
from tsalbp.analysis.table import Table
from tsalbp.report import comparison
from tsalbp.report.cells import csv_of, grid_of, latex_of, narrowed
from tsalbp.report.drawing import Figure, rendered
from tsalbp.report.manned import manned_figures
from tsalbp.report.matrices import matrices
from tsalbp.report.pages import template
from tsalbp.report.robustness import robustness_figures
from tsalbp.report.space_sharing import space_figures
from tsalbp.report.sweeps import sweep_figures
from tsalbp.report.tool_sharing import tool_figures

MAX_SHOWN_ROWS = 300
MAX_LATEX_ROWS = 2000

_FIGURES: dict[str, Callable[[Analysis], Iterable[Figure]]] = {
    "Space sharing": space_figures,
    "Tool sharing": tool_figures,
    "Several workers": manned_figures,
    "Significance": comparison.rank_figures,
    "Fronts": comparison.front_figures,
    "Robustness": robustness_figures,
    "Effort": comparison.time_figures,
    "Sweeps": sweep_figures,
}


def write_report(results: Results) -> Path:
    """Gives the page's path. The old report stays until the new one is whole."""
    analysis, target = analysis_of(results), results.folder / "report"
    with tempfile.TemporaryDirectory(prefix=".report-", dir=results.folder) as scratch:
        fresh = Path(scratch) / "report"
        for folder in ("tables", "figures"):
            (fresh / folder).mkdir(parents=True)
        tests = {name: list(matrices(analysis.tables[name])) for name in ("wilcoxon_instances", "wilcoxon")}
        for matrix in (matrix for each in tests.values() for matrix in each):
            (fresh / "tables" / f"{_file_name(matrix.table.name)}.tex").write_bytes(latex_of(matrix.table))
        sections = [
            {
                "title": title,
                "tables": [_table(fresh, table) for table in tables],
                "figures": [
                    _figure(fresh, figure) for figure in (_FIGURES[title](analysis) if title in _FIGURES else ())
                ],
            }
            for title, tables in analysis.sections.items()
            if any(len(table.frame) for table in tables)
        ]
        for table in (table for table in analysis.tables.values() if table.frame.is_empty()):
            _table(fresh, table)
        page = template("study.html").render(
            study=analysis.data.study,
            study_text=json.dumps(stated_study(analysis.data), indent=2, ensure_ascii=False),
            analysis=analysis,
            settings=analysis.data.settings,
            sections=sections,
            matrices=tests,
            reference_method=method_of(analysis.data.settings),
            version=__version__,
        )
        (fresh / "index.html").write_text(page, encoding="utf-8")
        if target.exists() or target.is_symlink():
            shutil.move(target, Path(scratch) / "old")
        fresh.rename(target)
    return target / "index.html"


def _file_name(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "-", name).strip("-")[:80]


def _table(folder: Path, table: Table) -> dict[str, Any]:
    name, kinds = _file_name(table.name), ["csv"]
    (folder / "tables" / f"{name}.csv").write_bytes(csv_of(table.frame))
    if len(table.frame) <= MAX_LATEX_ROWS:
        (folder / "tables" / f"{name}.tex").write_bytes(latex_of(table))
        kinds.append("tex")
    frame, constants = narrowed(table.frame) if table.shown else (None, "")
    return {
        "name": name,
        "kinds": kinds,
        "title": table.title,
        "note": f"{table.note} {constants}".strip(),
        "rows": len(table.frame),
        "grid": None if frame is None else grid_of(frame.head(MAX_SHOWN_ROWS)),
    }


def _figure(folder: Path, figure: Figure) -> dict[str, str]:
    name, files = _file_name(figure.name), rendered(figure)
    for kind, data in files.items():
        (folder / "figures" / f"{name}.{kind}").write_bytes(data)
    return {"name": name, "caption": figure.caption, "svg": base64.b64encode(files["svg"]).decode()}
