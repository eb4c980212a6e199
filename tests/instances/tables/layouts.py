"""Random lines, written in random layouts."""

import csv
import io
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest

from tests.instances.tables.files import text_file, workbook

WORDS = [
    "frame",
    "axle",
    "motor",
    "belt",
    "guard",
    "cable",
    "panel",
    "label",
    "seal",
    "lid",
    "hub",
    "rim",
    "Tür",
    "écrou",
]
NAMINGS = [
    lambda index: str(index + 1),
    lambda index: str(10 * index + 10),
    lambda index: "ABCDEFGHIJKLMN"[index],
    lambda index: f"OP{index + 1:02}",
    lambda index: f"Task {index + 1}",
    lambda index: WORDS[index],
    lambda index: f"fit {WORDS[index]}",
]
HEADERS = [
    ("Task", "Time", "Predecessors", "Successors"),
    ("ID", "Duration (s)", "Depends on", "Next"),
    ("Vorgang", "Zeit", "Vorgänger", "Nachfolger"),
    ("Tarea", "Tiempo", "Precedentes", "Sucesores"),
    ("vaihe", "kesto", "edeltäjät", "seuraajat"),
    None,
]
PAIR_HEADERS = [["From", "To"], ["source", "target"], ["Predecessor", "Successor"], ["alku", "loppu"], None]
PREAMBLES = [
    [],
    [],
    [],
    [["Pump line"]],
    [["Pump line"], []],
    [["Team", "Shift"], ["blue", "early"], [], ["Order", 77], []],
]
FOOTERS = [[], [], [], [[], ["Remarks:"], ["Prepared by", "", "Approved by"]], [[], ["Cycle time", 60]]]


@dataclass
class Line:
    names: list
    times: list
    arcs: list

    def related(self, task, later):
        return [self.names[arc[later]] for arc in self.arcs if arc[not later] == task]


def random_line(rng):
    """Its tasks are listed in an order in which they can be done."""
    size, naming = rng.randint(3, len(WORDS)), rng.choice(NAMINGS)
    most, scale = rng.choice([(size, 1), (99, 1), (999, 10)])
    arcs = {(rng.randrange(task), task) for task in range(1, size) for _ in range(rng.choice([0, 1, 1, 2]))}
    times = [Fraction(rng.randint(1, most), scale) for _ in range(size)]
    return Line([naming(index) for index in range(size)], times, sorted(arcs | {(0, 1)}))


def write(line, rng, folder):
    """Gives the file, and the options that it needs."""
    headers = rng.choice(HEADERS)
    form = rng.choice(["predecessors"] * 4 + ["successors", "matrix", "pairs", "pairs"])
    place = "within" if form != "pairs" and rng.random() < 0.7 else rng.choice(["below", "beside", "sheet", "file"])
    columns = [line.names, line.times]
    titles = list(headers[:2]) if headers else ["", ""]
    if headers and rng.random() < 0.3:
        columns.append([f"by hand, part {WORDS[task][::-1]}" for task in range(len(line.names))])
        titles.append("Description")
    links = _links(line, form, headers, rng)
    if place == "within":
        header, *rows = links if headers else [[""] * len(links[0]), *links]
        titles += header[1:]
        columns += list(zip(*rows))[1:]
    if headers and headers[0] != "vaihe" and form != "matrix" and rng.random() < 0.3:
        titles, columns = zip(*rng.sample(list(zip(titles, columns)), len(titles)))
    rows = [list(titles)] * bool(headers) + [list(row) for row in zip(*columns)]
    if headers and place in ("within", "sheet", "file") and form != "matrix" and rng.random() < 0.15:
        rows = [list(row) for row in zip(*rows)]
    elif place == "beside":
        rows = [[*(left or [""] * len(columns)), "", *(right or [])] for left, right in zip_longest(rows, links)]
    elif headers and titles[0] == headers[0] and titles[1] == headers[1]:
        rows += [["Total", sum(line.times)]] * (rng.random() < 0.3) + rng.choice(FOOTERS)
    rows = (rng.choice(PREAMBLES) if headers else []) + rows + ([[], *links] if place == "below" else [])
    if place == "sheet":
        return _workbook(folder, {"One": rows, "Two": links}), {}
    options = {"precedences": _file(folder, links, "links", rng)} if place == "file" else {}
    return _file(folder, rows, "tasks", rng), options


def _links(line, form, headers, rng):
    tasks = range(len(line.names))
    if form == "pairs":
        header = rng.choice(PAIR_HEADERS)
        return [header] * bool(header) + [[line.names[a], line.names[b]] for a, b in line.arcs]
    if form == "matrix":
        (yes, no), by_rows = rng.choice([(1, 0), ("x", ""), ("X", "-")]) if headers else (1, 0), rng.random() < 0.5
        marks = [[yes if ((a, b) if by_rows else (b, a)) in line.arcs else no for b in tasks] for a in tasks]
        header = headers and [headers[0], *line.names]
        return [header] * bool(header) + [[name, *row] for name, row in zip(line.names, marks)]
    later, joint, none = form == "successors", rng.choice([";", ",", ", "]), rng.choice(["", "", "-", "0", "none"])
    header = headers and [headers[0], headers[2 + later]]
    return [header] * bool(header) + [[line.names[t], joint.join(line.related(t, later)) or none] for t in tasks]


def _file(folder, rows, stem, rng):
    if rng.random() < 0.15:
        return _workbook(folder, {"Sheet": rows}, f"{stem}.xlsx")
    separator = rng.choice(",,;;\t| ")
    mark = "," if separator == ";" and rng.random() < 0.5 else "."
    cells = [[f"{float(c):g}".replace(".", mark) if isinstance(c, Fraction) else c for c in row] for row in rows]
    if separator == " " and any("" in row[:-1] for row in cells):
        separator = "\t"
    csv.writer(text := io.StringIO(), delimiter=separator, lineterminator="\n").writerows(cells)
    return text_file(folder, text.getvalue(), f"{stem}.csv", rng.choice(["utf-8", "utf-8-sig", "cp1252", "utf-16"]))


def _workbook(folder, sheets, name="tasks.xlsx"):
    def stored(cell):
        return float(cell) if isinstance(cell, Fraction) else None if cell == "" else cell

    sheets = {title: [list(map(stored, row)) for row in rows] for title, rows in sheets.items()}
    return workbook(folder, sheets, name=name)
