"""A problem's integer program as an LP or MPS file.

Written here because OR-Tools cuts numbers to six digits, which makes it another problem.
"""

import textwrap
import warnings
from collections import defaultdict
from collections.abc import Iterator

from tsalbp.model.bounds import most_stations
from tsalbp.model.box import Box
from tsalbp.model.errors import InputError, InputWarning, require
from tsalbp.model.problem import Problem
from tsalbp.solvers.exact.milp import Milp
from tsalbp.solvers.exact.program import Program, Terms, program_of
from tsalbp.solvers.greedy import greedy_line
from tsalbp.solvers.windows import concrete, windows

# Solvers take 0.999999 for 1 by default. From about this size on, that can hide a whole unit in a station's load.
RISKY_SIZE = 10**5
MAX_CELLS = 5_000_000  # tasks times stations
LP_WIDTH = 120  # some readers take no more than 255 characters a line


def exported(problem: Problem, kind: str) -> str:
    """The program for the first objective, in scaled units, as `lp` or `mps` text."""
    if reason := Milp().refuses(problem):
        raise InputError(f"the integer program cannot state this problem: {reason}.")
    box = _box(problem)
    allowed = windows(problem, box)
    require(all(allowed), "there is no program to write: the tasks cannot fit into that many stations.")
    require(sum(map(len, allowed)) <= MAX_CELLS, "the program would be too large. Limit the stations (--stations).")
    program = program_of(problem, box, allowed)
    program.rows = [(terms, low, high) for terms, low, high in program.rows if any(terms.values()) or high < 0]
    objective = program.measures[problem.minimize[0]] if problem.minimize else {}
    remarks = list(_remarks(problem))
    for remark in remarks:
        warnings.warn(remark, InputWarning, stacklevel=2)
    comment, lines = ("\\", _lp) if kind == "lp" else ("*", _mps)
    return "\n".join([*(f"{comment} Note: {remark}" for remark in remarks), *lines(program, objective), ""])


def _box(problem: Problem) -> Box:
    """Finite limits that leave a best line inside."""
    box = concrete(problem, problem.scaled.limits)
    # The less area, the more stations may be needed to lend it.
    stations = most_stations(problem, box.but("area", 1) if problem.minimize[:1] == ("area",) else box)
    line = greedy_line(problem, box) if problem.minimize == ("stations",) else None
    return box.but("stations", min(stations, line.stations or stations) if line else stations)


def _remarks(problem: Problem) -> Iterator[str]:
    scaled, aims = problem.scaled, (*problem.minimize, *problem.tie_breaks)
    if len(aims) > 1:
        first, *others = (name.replace("_", " ") for name in aims)
        yield f"the program minimises {first} only, not {' or '.join(others)}."
    for what, scale in (("times", scaled.time_scale), ("areas", scaled.area_scale)):
        if scale > 1:
            yield f"the program's {what} are multiplied by {scale}, to make them whole."
    if max(*map(max, scaled.time_rows), *scaled.footprints) >= RISKY_SIZE:
        yield "with numbers this long, a solver's tolerances can hide an overload. Try its line with `tsalbp check`."


def _lp(program: Program, objective: Terms) -> Iterator[str]:
    def expression(label: str, terms: Terms, ending: str = "") -> str:
        terms = {name: size for name, size in terms.items() if size} or {next(iter(program.upper)): 0}
        text = " ".join(f"{size:+d} {name}" for name, size in terms.items())
        return textwrap.fill(f" {label}: {text} {ending}", LP_WIDTH, subsequent_indent="  ", break_on_hyphens=False)

    yield "Minimize"
    yield expression("objective", objective)
    yield "Subject To"
    for number, (terms, low, high) in enumerate(program.rows, 1):
        yield expression(f"row_{number}", terms, f"{'=' if low == high else '<='} {high}")
    yield "Bounds"
    yield from (f" 0 <= {name} <= {upper}" for name, upper in program.upper.items())
    yield "Generals"
    yield from (f" {name}" for name in program.upper)
    yield "End"


def _mps(program: Program, objective: Terms) -> Iterator[str]:
    """In free format, as the fixed one has twelve places for a number and eight for a name."""
    rows = {f"row_{number}": row for number, row in enumerate(program.rows, 1)}
    columns: dict[str, Terms] = defaultdict(dict)
    for row, (terms, _, _) in rows.items():
        for name, size in terms.items():
            if size:
                columns[name][row] = size
    yield from ("NAME tsalbp", "ROWS", " N objective")
    yield from (f" {'E' if low == high else 'L'} {row}" for row, (_, low, high) in rows.items())
    yield from ("COLUMNS", " MARKER 'MARKER' 'INTORG'")
    for name in program.upper:
        if name in objective or not columns[name]:  # a column exists only through an entry
            yield f" {name} objective {objective.get(name, 0)}"
        yield from (f" {name} {row} {size}" for row, size in columns[name].items())
    yield from (" MARKER 'MARKER' 'INTEND'", "RHS")
    yield from (f" limits {row} {high}" for row, (_, _, high) in rows.items() if high)
    yield "BOUNDS"
    yield from (f" UP bounds {name} {upper}" for name, upper in program.upper.items())
    yield "ENDATA"
