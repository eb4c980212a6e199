"""Tables as LaTeX. They need booktabs and longtable, and compile whatever the names in them."""

import re
import unicodedata
from collections.abc import Iterator

from tsalbp.render.cells import Label, grid_of
from tsalbp.render.parts import Cell, Layout, Table
from tsalbp.render.text import printable

PAGE_ROWS = 45
PAGE_WIDTH = 130  # characters, in small print
LONG_TEXT = 60  # characters; a column with more wraps
LONGEST_TEXT = 1000  # a cell cannot break across pages

_GREEK = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau"
_GREEK += " upsilon varphi chi psi omega"
_MATH = {
    **{chr(0x3B1 + place): name for place, name in enumerate(_GREEK.split()) if name != "o"},
    **dict(zip("ΓΔΘΛΠΣΦΨΩ", ("Gamma", "Delta", "Theta", "Lambda", "Pi", "Sigma", "Phi", "Psi", "Omega"))),
    **dict(zip("≤≥≈±×→∞µ†", ("leq", "geq", "approx", "pm", "times", "to", "infty", "mu", "dagger"))),
}
_SPELLINGS = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # after a row's \\ these would be read as its options
    **{sign: f"$\\{name}$" for sign, name in _MATH.items()},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
# What pdflatex reads in its default font encoding.
_READABLE = re.compile("[ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿŁłŒœ\u0131\u2013\u2014\u2018\u2019“”…]")
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc"))


def _spelling(sign: str) -> str:
    if sign in _SPELLINGS or _READABLE.match(sign):
        return _SPELLINGS.get(sign, sign)
    letter, *accents = list(unicodedata.normalize("NFD", sign))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    # XeLaTeX and LuaLaTeX take any character. pdflatex would stop, so it prints the character's number.
    return f"{{\\ifdefined\\Umathcode{{}}{sign}\\else[U+{ord(sign):04X}]\\fi}}"


def latex_text(text: str) -> str:
    text = unicodedata.normalize("NFC", printable(text))
    text = text if len(text) <= LONGEST_TEXT else f"{text[:LONGEST_TEXT]}…"
    # TeX would join -- into one dash, and a doubled sign means something in the Wilcoxon matrices.
    return re.sub("-(?=-)", "-{}", "".join(map(_spelling, text)))


def _tabular(columns: str, header: list[str], rows: list[list[str]], footer: list[str]) -> list[str]:
    """A longtable if it would not fit a page."""
    kind = "tabular" if len(rows) <= PAGE_ROWS else "longtable"
    head, foot, *body = (" & ".join(row) + r" \\" for row in (header, footer, *rows))
    lines = [f"\\begin{{{kind}}}{{{columns}}}", r"\toprule", head, r"\midrule"]
    lines += [r"\endhead"] * (kind == "longtable") + body
    lines += [r"\midrule", foot] * bool(footer)
    return [*lines, r"\bottomrule", f"\\end{{{kind}}}", ""]


def latex_of(table: Table, label: Label = str) -> bytes:
    grid = grid_of(table.frame, label)
    columns = ""
    for place, numeric in enumerate(grid.numeric):
        columns += "r" if numeric else "p{6cm}" if any(len(row[place]) > LONG_TEXT for row in grid.rows) else "l"
    header, *rows = (list(map(latex_text, row)) for row in (grid.header, *grid.rows))
    comment = f"% {printable(table.title)}. {printable(table.note)}"
    return "\n".join([comment, *_tabular(columns or "l", header, rows, [])]).encode()


def _cell(cell: Cell, marked: bool) -> str:
    text = f"\\textbf{{{latex_text(cell.text)}}}" if cell.bold else latex_text(cell.text)
    mark = f"${cell.mark}$" if cell.mark else ""
    return f"{text}\\makebox[1.1em][r]{{{mark}}}" if marked else text


def _blocks(layout: Layout) -> Iterator[list[int]]:
    """The columns, in groups that fit across a page. Each starts with the first column."""
    texts = [layout.header, layout.footer or layout.header, *([cell.text for cell in row] for row in layout.rows)]
    widths = [max(map(len, column)) + 4 for column in zip(*texts)]
    block = [0]
    for place in range(1, len(widths)):
        if len(block) > 1 and sum(widths[each] for each in (*block, place)) > PAGE_WIDTH:
            yield block
            block = [0]
        block.append(place)
    yield block


def latex_of_layout(layout: Layout) -> bytes:
    """Too many columns for a page continue in a further table, which repeats the first column."""
    lines = [f"% {printable(layout.title)}. {printable(layout.note)}"]
    marked = {place for row in layout.rows for place, cell in enumerate(row) if cell.mark}
    for places in _blocks(layout):
        header = [latex_text(layout.header[place]) for place in places]
        rows = [[_cell(row[place], place in marked) for place in places] for row in layout.rows]
        footer = [latex_text(layout.footer[place]) for place in places] if layout.footer else []
        lines += _tabular("l" + "r" * (len(places) - 1), header, rows, footer)
    return "\n".join(lines).encode()
