"""Rewrite the tables of docs/reproduction.md from the kept results.

python tools/write_tables.py

A table stands between a line like the following and `<!-- end -->`. Its columns and the condition on its rows are SQL,
and the condition may be left out.

    <!-- from moaco/claims: statement AS claim, ours, verdict; stage = 'A' -->
"""

import re
from pathlib import Path

import polars as pl

from tsalbp.store.folder import REPRODUCTION

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs/reproduction.md"
BLOCK = re.compile(r"(<!-- from ([^:\n]+?)(?:: ([^;\n]+?))?(?:; (.+?))? -->\n).*?(<!-- end -->)", re.DOTALL)


def refreshed(page: str, results: Path = ROOT / "results") -> str:
    def rewritten(block: re.Match[str]) -> str:
        opening, source, columns, condition, closing = block.groups()
        frame = _studies(results) if source == "studies" else pl.read_csv(results / f"{source}.csv")
        frame = frame.filter(pl.sql_expr(condition)) if condition else frame
        if frame.is_empty():
            raise ValueError(f"no row is left for {opening.strip()}")
        frame = frame.select(pl.sql_expr(columns.split(", "))) if columns else frame
        return f"{opening}\n{_markdown(frame)}\n{closing}"

    return BLOCK.sub(rewritten, page)


def _studies(results: Path) -> pl.DataFrame:
    rows = []
    for path in sorted(results.glob(f"*/{REPRODUCTION}")):
        name, (command, effort, *_) = path.parent.name, path.read_text("utf-8").splitlines()
        rows.append({"tables_and_figures": f"[{name}](../results/{name})", "command": f"`{command}`", "effort": effort})
    return pl.DataFrame(rows)


def _markdown(frame: pl.DataFrame) -> str:
    header = [name[0].upper() + name[1:].replace("_", " ") for name in frame.columns]
    rows = [header, ["---"] * len(header), *(list(map(_cell, row)) for row in frame.iter_rows())]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return "" if value is None else re.sub(r"[*|]", r"\\\g<0>", str(value))


if __name__ == "__main__":
    PAGE.write_text(refreshed(PAGE.read_text("utf-8")), "utf-8")
