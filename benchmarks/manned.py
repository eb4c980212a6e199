"""The default solver against Zamzam and Elakkad's 80 pairs: one CPU second each, or ten where one is too few."""

from common import each, reference, solve

import tsalbp


def compare(row):
    instance = tsalbp.load(f"scholl/{row['graph']}@{row['cycle_time']}", areas=None if "area" in row else "none")
    problem = tsalbp.Problem(instance, area=row.get("area"), max_workers=2)
    theirs = (int(row["ga_stations"]), int(row["ga_workers"]))
    for seconds in (1, 10):
        lines = solve(problem, "auto", seconds).lines
        ours = [(line.stations, line.workers) for line in lines]
        if as_good := [pair for pair in ours if pair[0] <= theirs[0] and pair[1] <= theirs[1]]:
            break
    if not as_good:
        print(f"missed {row['graph']}@{row['cycle_time']} {row.get('area', '')}: {theirs}, ours {ours}", flush=True)
    return bool(as_good), any(pair != theirs for pair in as_good), all(line.proven for line in lines)


if __name__ == "__main__":
    rows = reference("paper_manned_no_area") + reference("paper_manned_with_area")
    print(
        "of {} pairs: {} matched or beaten, {} beaten, {} proven".format(
            len(rows), *map(sum, zip(*each(compare, rows)))
        )
    )
