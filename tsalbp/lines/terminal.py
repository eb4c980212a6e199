"""What `solve` shows in the terminal: the front, and one of its lines in full."""

from itertools import pairwise

from tsalbp.lines.stations import balance, pace, stations_of
from tsalbp.model.checker import layout_of
from tsalbp.model.errors import count
from tsalbp.model.line import MEASURES, Line
from tsalbp.model.numbers import shown
from tsalbp.model.problem import Problem
from tsalbp.model.result import Result
from tsalbp.model.rules.rule import Column
from tsalbp.render.terminal import console, say, show_rows

BAR_WIDTH = 12


def proof_of(line: Line) -> str:
    gaps = [
        f"{name.replace('_', ' ')} >= {shown(least)}"
        for name, least in line.bounds.items()
        if least < getattr(line, name)
    ]
    return "proven" if line.proven else f"bound: {', '.join(gaps)}" if gaps else "not proven"


def verdict_of(result: Result) -> str:
    if result.status == "optimal":
        return "proven optimal"
    return "not proven complete" if len(result.problem.minimize) > 1 else "not proven optimal"


def measures_of(result: Result) -> list[str]:
    names = [name for name in MEASURES if getattr(result.lines[0], name) is not None]
    return [name for name in names if name != "area" or result.problem.instance.has_areas]


def show_result(result: Result, point: int) -> None:
    problem, names = result.problem, measures_of(result)
    say(f"{problem.instance.name}: {problem}")
    verdict = f", {verdict_of(result)}" if problem.minimize else ""
    say(f"{count(len(result.lines), 'line')} in {result.seconds:.2f} s{verdict}\n")
    rows = [
        [str(n), *(shown(getattr(line, name)) for name in names), proof_of(line)]
        for n, line in enumerate(result.lines, 1)
    ]
    show_rows(["line", *(name.replace("_", " ") for name in names), "proof"], rows, [True] * (len(names) + 1) + [False])
    if point > len(result.lines):
        say(f"\nThere is no line {point}, so the last is shown.")
        point = len(result.lines)
    say(f"\nLine {point}" + " (--point N shows another)" * (len(result.lines) > 1))
    show_line(problem, result.lines[point - 1])


def show_line(problem: Problem, line: Line) -> None:
    tasks, stations, cycle_time = problem.instance.tasks, stations_of(problem, line), pace(problem, line)
    full, empty = "█·" if console().encoding.startswith("utf") else "#."
    filled = [round(BAR_WIDTH * s.time / (cycle_time * s.workers)) if s.time else 0 for s in stations]
    layout = layout_of(problem, line)
    columns = [
        Column("station", [str(k) for k in range(1, line.stations + 1)]),
        Column("time", [shown(station.time) for station in stations]),
        Column("load", [full * size + empty * (BAR_WIDTH - size) for size in filled]),
        *([Column("area", [shown(station.area) for station in stations])] if problem.instance.has_areas else []),
        *(column for rule in problem.rules for column in rule.columns(layout)),
    ]
    if all(column.name != "tasks" for column in columns):
        borders = pairwise([*(line.borrowed or [0] * line.stations), 0])
        vacant = ["(lends its space)" if left < right else "(empty)" for left, right in borders]
        held = [", ".join(tasks[task] for task in station.tasks) or words for station, words in zip(stations, vacant)]
        columns.append(Column("tasks", held, numeric=False))
    names, cells, numeric = zip(*sorted(columns, key=lambda column: (column.name == "tasks", not column.numeric)))
    show_rows(list(names), list(map(list, zip(*cells))), list(numeric))
    measures = balance(problem, line)
    say(
        f"\nEfficiency {measures['efficiency']:.1%}, idle time {shown(measures['idle_time'])} per cycle, "
        f"smoothness index {measures['smoothness']:.2f}"
    )
    for rule in problem.rules:
        for remark in rule.remarks(layout):
            say(remark)
