"""Writing a study's report: one offline page, with its tables and figures beside it."""

import base64
import re
import tempfile
from pathlib import Path
from typing import Any

from tsalbp.files import replace
from tsalbp.render.cells import Label, csv_pieces, grid_of, narrowed
from tsalbp.render.drawing import COLUMN, rendered
from tsalbp.render.latex import latex_of, latex_of_layout
from tsalbp.render.pages import template
from tsalbp.render.parts import Figure, Layout, Matrix, Place, Section, Table
from tsalbp.report.results import Results, contents_of
from tsalbp.version import __version__

MAX_SHOWN_ROWS = 300
MAX_SHOWN_CELLS = 2000  # of a layout
MAX_LATEX_ROWS = 2000
MAX_EMBEDDED_BYTES = 2_000_000  # of figures; the page loads the rest from their files


def write_report(results: Results) -> Path:
    """Gives the page's path. The old report stays until the new one is whole."""
    contents, target = contents_of(results), results.folder / "report"
    with tempfile.TemporaryDirectory(prefix=".report-", dir=results.folder) as scratch:
        fresh = Path(scratch) / "report"
        for folder in ("tables", "figures"):
            (fresh / folder).mkdir(parents=True)
        sections = list(filter(None, (_section(fresh, section, contents.label) for section in contents.sections)))
        opening = _take_opening(sections)
        linked = _embed([*filter(None, [opening]), *(figure for each in sections for figure in each["figures"])])
        page = template(Path(__file__).with_name("study.html"))
        text = page.render(
            contents=contents,
            study=contents.study,
            sections=sections,
            opening=opening,
            linked=linked,
            version=__version__,
        )
        (fresh / "index.html").write_text(text, encoding="utf-8")
        if target.exists() or target.is_symlink():
            replace(target, Path(scratch) / "old")
        replace(fresh, target)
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
    return {"title": section.title, "place": section.place, "texts": texts, "tables": tables, "figures": figures}


def _take_opening(sections: list[dict[str, Any]]) -> dict[str, Any] | None:
    """Takes the picture for the top out of its section. A section that is placed to open the report goes first."""
    placed = [(section, figure) for section in sections for figure in section["figures"]]
    if not placed:
        return None
    section, figure = max(placed, key=lambda pair: (pair[0]["place"] == Place.OPENING, pair[1]["prominence"]))
    section["figures"].remove(figure)
    return dict(figure)


def _embed(figures: list[dict[str, Any]]) -> int:
    """Gives each figure its `source`, and tells how many did not fit into the page."""
    room, linked = MAX_EMBEDDED_BYTES, 0
    for figure in figures:
        figure["source"] = f"data:image/svg+xml;base64,{base64.b64encode(figure['svg']).decode()}"
        if len(figure["source"]) <= room:
            room -= len(figure["source"])
        else:
            figure["source"] = f"figures/{figure['name']}.svg"
            linked += 1
    return linked


def _file_name(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "-", name).strip("-")[:80]


def _table(folder: Path, table: Table, label: Label) -> dict[str, Any]:
    name, kinds = _file_name(table.name), ["csv"]
    with (folder / "tables" / f"{name}.csv").open("wb") as file:
        file.writelines(csv_pieces(table.frame))
    if layouts := list(table.layouts()):
        return {"rows": len(table.frame), "name": name, "layouts": _layouts(folder, name, layouts), "grid": None}
    if len(table.frame) <= MAX_LATEX_ROWS:
        (folder / "tables" / f"{name}.tex").write_bytes(latex_of(table, label))
        kinds.append("tex")
    frame, constants = narrowed(table.frame, label) if table.shown else (None, "")
    return {
        "name": name,
        "kinds": kinds,
        "layouts": [],
        "title": table.title,
        "note": f"{table.note} {constants}".strip(),
        "rows": len(table.frame),
        "grid": None if frame is None else grid_of(frame.head(MAX_SHOWN_ROWS), label),
    }


def _layouts(folder: Path, name: str, layouts: list[Layout]) -> list[dict[str, Any]]:
    """The table's LaTeX file holds all its layouts. If they are several, each has a file of its own as well."""
    sources, shown = list(map(latex_of_layout, layouts)), []
    (folder / "tables" / f"{name}.tex").write_bytes(b"\n".join(sources))
    for layout, source in zip(layouts, sources):
        own = _file_name(f"{name}-{layout.name}") if len(layouts) > 1 else name
        (folder / "tables" / f"{own}.tex").write_bytes(source)
        most = min(MAX_SHOWN_ROWS, MAX_SHOWN_CELLS // len(layout.header))
        shown.append(layout._asdict() | {"name": own, "rows": layout.rows[:most], "length": len(layout.rows)})
    return shown


def _figure(folder: Path, figure: Figure) -> dict[str, Any]:
    name, files = _file_name(figure.name), rendered(figure)
    for kind, data in files.items():
        (folder / "figures" / f"{name}.{kind}").write_bytes(data)
    return {
        "name": name,
        "caption": figure.caption,
        "svg": files["svg"],
        "narrow": figure.size[0] <= COLUMN,
        "prominence": figure.prominence,
    }
