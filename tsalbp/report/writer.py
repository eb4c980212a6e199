"""Writing a study's report: one offline page, with its tables and figures beside it."""

import base64
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

from tsalbp.render.cells import Label, csv_of, grid_of, latex_of, narrowed
from tsalbp.render.drawing import rendered
from tsalbp.render.pages import template
from tsalbp.render.parts import Figure, Matrix, Section, Table
from tsalbp.report.results import Results, contents_of
from tsalbp.version import __version__

MAX_SHOWN_ROWS = 300
MAX_LATEX_ROWS = 2000


def write_report(results: Results) -> Path:
    """Gives the page's path. The old report stays until the new one is whole."""
    contents, target = contents_of(results), results.folder / "report"
    with tempfile.TemporaryDirectory(prefix=".report-", dir=results.folder) as scratch:
        fresh = Path(scratch) / "report"
        for folder in ("tables", "figures"):
            (fresh / folder).mkdir(parents=True)
        sections = list(filter(None, (_section(fresh, section, contents.label) for section in contents.sections)))
        page = template(Path(__file__).with_name("study.html"))
        text = page.render(contents=contents, study=contents.study, sections=sections, version=__version__)
        (fresh / "index.html").write_text(text, encoding="utf-8")
        if target.exists() or target.is_symlink():
            shutil.move(target, Path(scratch) / "old")
        fresh.rename(target)
    return target / "index.html"


def _section(folder: Path, section: Section, label: Label) -> dict[str, Any] | None:
    """Writes its files, and gives what the page shows of it."""
    tables = [_table(folder, table, label) for table in section.tables]
    if not any(table["rows"] for table in tables):
        return None
    figures, texts = [], []
    for exhibit in section.exhibits({table.name: table for table in section.tables}):
        if isinstance(exhibit, Figure):
            figures.append(_figure(folder, exhibit))
        else:
            texts.append((type(exhibit).__name__, exhibit))
        if isinstance(exhibit, Matrix):
            (folder / "tables" / f"{_file_name(exhibit.table.name)}.tex").write_bytes(latex_of(exhibit.table, label))
    return {"title": section.title, "texts": texts, "tables": tables, "figures": figures}


def _file_name(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "-", name).strip("-")[:80]


def _table(folder: Path, table: Table, label: Label) -> dict[str, Any]:
    name, kinds = _file_name(table.name), ["csv"]
    (folder / "tables" / f"{name}.csv").write_bytes(csv_of(table.frame))
    if len(table.frame) <= MAX_LATEX_ROWS:
        (folder / "tables" / f"{name}.tex").write_bytes(latex_of(table, label))
        kinds.append("tex")
    frame, constants = narrowed(table.frame, label) if table.shown else (None, "")
    return {
        "name": name,
        "kinds": kinds,
        "title": table.title,
        "note": f"{table.note} {constants}".strip(),
        "rows": len(table.frame),
        "grid": None if frame is None else grid_of(frame.head(MAX_SHOWN_ROWS), label),
    }


def _figure(folder: Path, figure: Figure) -> dict[str, str]:
    name, files = _file_name(figure.name), rendered(figure)
    for kind, data in files.items():
        (folder / "figures" / f"{name}.{kind}").write_bytes(data)
    return {"name": name, "caption": figure.caption, "svg": base64.b64encode(files["svg"]).decode()}
