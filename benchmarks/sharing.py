"""Space sharing: cpsat against the 434 known optima, milp on a sample, and the thesis's 63 large instances.

python benchmarks/sharing.py small|large
"""

import sys
from statistics import fmean

from common import each, reference, solve

import tsalbp

LARGE = ("WARNECKE", "WEE-MAG", "LUTZ2", "LUTZ3")


def problem_of(row, space_limit):
    instance = tsalbp.load(f"scholl/{row['graph']}@{row['cycle_time']}")
    return tsalbp.Problem(instance, area=row["cycle_time"], space_limit=space_limit)


def reproduce(job):
    algorithm, row = job
    result = solve(problem_of(row, row["space_limit"]), algorithm, 60)
    found = [(line.stations, line.shared_space) for line in result.lines]
    return found == [(int(row["stations"]), int(row["shared_space"]))], result.status == "optimal", result.seconds


def small():
    rows = reference("sharing_optima")
    for algorithm, sample in (("cpsat", rows), ("milp", rows[::29])):
        equal, proven, seconds = zip(*each(reproduce, [(algorithm, row) for row in sample]))
        print(f"{algorithm}: {sum(equal)} of {len(sample)} equal, {sum(proven)} proven, {fmean(seconds):.2f} s a row")


def bounded(job):
    algorithm, seconds, tenths, row = job
    line = solve(problem_of(row, (int(row["cycle_time"]) * tenths + 5) // 10), algorithm, seconds).lines[0]
    return line.stations, line.bounds["stations"], line.proven


def large():
    rows, counts = [row for row in reference("salbp1_optima") if row["graph"] in LARGE], {}
    for algorithm, seconds, tenths in (("cpsat", 10, 0), ("cpsat", 10, 1), ("beam", 5, 1)):
        stations, bounds, proven = zip(*each(bounded, [(algorithm, seconds, tenths, row) for row in rows]))
        counts[algorithm] = stations
        print(
            f"{algorithm}, {seconds} s, ratio {tenths / 10}: {sum(stations)} stations, bounds {sum(bounds)}, stations "
            f"proven on {sum(map(int.__eq__, stations, bounds))} of {len(rows)}, every objective on {sum(proven)}",
            flush=True,
        )
    print("beam has more stations than cpsat on", sum(map(int.__gt__, counts["beam"], counts["cpsat"])))


if __name__ == "__main__":
    {"small": small, "large": large}[sys.argv[1]]()
