"""The tables of docs/best-known.md. They need no instance file."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from tsalbp.model.errors import require
from tsalbp.reference.kept import FRONTS, ROBUST_FRONTS, TSALBP_1, Kept
from tsalbp.reference.known import fewest_stations

MARK = "<!-- tools/keep_best.py writes everything below this line. -->\n"


def refreshed(page: str, kept: Mapping[str, Kept]) -> str:
    """`kept` holds each file's lines."""
    prose, mark, _ = page.partition(MARK)
    require(bool(mark), f"the page of best-known values lacks the line {MARK.strip()} Put it back.")
    return "\n".join(
        [
            prose + MARK,
            *_tsalbp_1(kept[TSALBP_1]),
            *_fronts("Stations against area", kept[FRONTS]),
            *_fronts("Without overload", kept[ROBUST_FRONTS]),
        ]
    )


def _tsalbp_1(kept: Kept) -> list[str]:
    cells: dict[str, list[str]] = defaultdict(list)
    gaps, total, behind = [], 0, []
    for graph, cycle_time in sorted((name.rpartition("@")[0], int(name.rpartition("@")[2])) for name in kept):
        for line in kept[name := f"{graph}@{cycle_time}"]:
            bound, fewest = fewest_stations(name, [line])
            stations = line["stations"]
            value = stations if bound == stations else f"**{stations}** (≥ {bound})"
            cells[graph].append(f"{cycle_time}: {value}")
            gaps.append(stations - bound)
            total += stations
            behind += [f"`{name}` ({fewest})"] * (fewest < stations)
    summary = (
        f"The {len(gaps)} lines have {total} stations in all. {gaps.count(0)} are proven; "
        f"the gaps of the others sum to {sum(gaps)}.\n"
    )
    if behind:
        summary += f"`tsalbp1_best_known.csv` has fewer stations, without a line, for {', '.join(behind)}.\n"
    rows = [(f"`{graph}`", ", ".join(values)) for graph, values in cells.items()]
    return ["## TSALBP-1\n", summary, _table(("graph", "cycle time: stations, and the bound if it is lower"), rows)]


def _fronts(title: str, kept: Kept) -> list[str]:
    rows = [
        (
            f"`{name}`" * (line is lines[0]),
            *(_beside_bound(line[measure], line["bounds"][measure]) for measure in ("stations", "area")),
        )
        for name, lines in sorted(kept.items())
        for line in lines
    ]
    proven = sum(line["proven"] for lines in kept.values() for line in lines)
    summary = f"The {len(kept)} fronts have {len(rows)} points, of which {proven} are proven.\n"
    return [f"## {title}\n", summary, _table(("instance", "stations", "area"), rows)]


def _beside_bound(value: float, bound: float) -> str:
    return f"{value:.10g}" if value == bound else f"**{value:.10g}** (≥ {bound:.10g})"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head, *body = (f"| {' | '.join(row)} |\n" for row in (header, *rows))
    return "".join([head, "|---" * len(header) + "|\n", *body])
