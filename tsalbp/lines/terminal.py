"""What `solve` shows in the terminal: the front, and one of its lines in full."""

from tsalbp.lines.stations import balance, pace, stations_of
from tsalbp.model.box import Box
from tsalbp.model.errors import count
from tsalbp.model.line import Line
from tsalbp.model.problem import Problem
from tsalbp.model.result import Result
from tsalbp.model.robustness import robustness
from tsalbp.render.terminal import console, say, show_rows

BAR_WIDTH = 12


def number(value: float) -> str:
    return f"{round(value, 4):.12g}"


def proof_of(line: Line) -> str:
    gaps = [
        f"{name.replace('_', ' ')} >= {number(least)}"
        for name, least in line.bounds.items()
        if least < getattr(line, name)
    ]
    return "proven" if line.proven else f"bound: {', '.join(gaps)}"


def measures_of(result: Result) -> list[str]:
    names = [name for name in Box._fields if getattr(result.lines[0], name) is not None]
    return [name for name in names if name != "area" or result.problem.instance.has_areas]


def show_result(result: Result, point: int) -> None:
    problem, names = result.problem, measures_of(result)
    say(f"{problem.instance.name}: {problem}")
    verdict = (
        "proven optimal"
        if result.status == "optimal"
        else "not proven complete"
        if len(problem.minimize) > 1
        else "not proven optimal"
    )
    say(
        f"{count(len(result.lines), 'line')} in {result.seconds:.2f} s" + f", {verdict}" * bool(problem.minimize) + "\n"
    )
    rows = [
        [str(n), *(number(getattr(line, name)) for name in names), proof_of(line)]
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
    figures = {"station": [str(k) for k in range(1, line.stations + 1)], "time": [number(s.time) for s in stations]}
    figures["load"] = [full * size + empty * (BAR_WIDTH - size) for size in filled]
    if problem.instance.has_areas:
        figures["area"] = [number(station.area) for station in stations]
    if line.borrowed:
        figures["takes from left"] = [number(move) if move else "" for move in line.borrowed]
    words = {"tools": [", ".join(station.tools) for station in stations]} if line.tool_units else {}
    judged = robustness(problem, line.assignment, line.stations) if line.r3 is not None else None
    if judged:
        figures["worst overload"] = [f"{max(shares):.1%}" if any(shares) else "" for shares in judged.overload]
    words["tasks"] = [", ".join(tasks[task] for task in station.tasks) or "(lends its space)" for station in stations]
    if (worker := line.worker) and (start := line.start):
        words["tasks"] = [
            "; ".join(
                f"worker {who}: "
                + ", ".join(f"{tasks[t]} at {number(start[t])}" for t in station.tasks if worker[t] == who)
                for who in sorted({worker[task] for task in station.tasks})
            )
            for station in stations
        ]
    columns = figures | words
    show_rows(list(columns), [list(row) for row in zip(*columns.values())], [name in figures for name in columns])
    measures = balance(problem, line)
    say(
        f"\nEfficiency {measures['efficiency']:.1%}, idle time {number(measures['idle_time'])} per cycle, "
        f"smoothness index {measures['smoothness']:.2f}"
    )
    if judged:
        shares = judged.summary()
        say(
            f"R3 {judged.r3:.3f}: {shares['overloading_plans']:.0%} of the plans overload some station, "
            f"and {shares['overloaded_stations']:.0%} of the stations are overloaded by some plan"
        )
