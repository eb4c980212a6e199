"""The beam against the best-known values, on one thread each.

python benchmarks/beam.py fronts|tsalbp1|salbp1|salbp2|otto SECONDS [EVERY]

EVERY takes a sample: every so many rows. With KEEP=FOLDER the fronts are saved there, for keep_fronts.py.
"""

import json
import os
import resource
import sys
from functools import partial
from pathlib import Path
from statistics import fmean

from common import each, reference, solve

import tsalbp


def front(seconds, name):
    known = [
        (int(row["stations"]), float(row["area"])) for row in reference("fronts_best_known") if row["instance"] == name
    ]
    lines = solve(problem := tsalbp.Problem(tsalbp.load(name)), "beam", seconds).lines
    if folder := os.environ.get("KEEP"):
        fields = ("stations", "area", "proven", "bounds", "assignment")
        kept = [{field: getattr(line, field) for field in fields} for line in lines]
        key = f"{problem.instance.name}@{problem.cycle_time}"
        (Path(folder) / f"{key.replace('/', '-')}-{seconds}.json").write_text(json.dumps({key: kept}))
    factors = [min(max(line.stations / m, line.area / area) for line in lines) for m, area in known]
    bettered = sum(
        any(ours[0] <= m and ours[1] <= a and ours != (m, a) for ours in ((x.stations, x.area) for x in lines))
        for m, a in known
    )
    missed = [
        (m, a, min((x.area for x in lines if x.stations <= m), default=None))
        for (m, a), f in zip(known, factors)
        if f > 1
    ]
    proven = sum(line.proven for line in lines)
    print(f"{name:21} epsilon {max(factors):.3f}, bettered {bettered}, proven {proven} of {len(lines)}", flush=True)
    print(*(f"  missed {m} stations at area {area:g}: ours {ours}\n" for m, area, ours in missed), sep="", end="")
    return max(factors), len(known), len(known) - len(missed), bettered, proven


def fronts(seconds, every):
    names = list(dict.fromkeys(row["instance"] for row in reference("fronts_best_known")))[::every]
    epsilons, *counts = zip(*each(partial(front, seconds), names))
    print(
        f"mean epsilon {fmean(epsilons):.4f};",
        "of {} points {} reached, {} bettered; {} proven".format(*map(sum, counts)),
    )


def one(seconds, job):
    name, areas, options, measure, _ = job
    result = solve(tsalbp.Problem(tsalbp.load(name, areas=areas), minimize=[measure], **options), "beam", seconds)
    return (
        getattr(result.lines[0], measure),
        result.status == "optimal",
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
    )


def compare(jobs, seconds, every):
    jobs = jobs[::every]
    values, proven, memory = zip(*each(partial(one, seconds), jobs))
    gaps = [value - job[-1] for value, job in zip(values, jobs)]
    print("worse:", *(f"{job[0]}{job[2] or ''}:+{gap}" for job, gap in zip(jobs, gaps) if gap > 0))
    print(f"{len(jobs)} instances: sum {sum(values)} against {sum(job[-1] for job in jobs)}; {sum(proven)} proven")
    print(f"{sum(gap <= 0 for gap in gaps)} at or below the best known, {sum(gap < 0 for gap in gaps)} below")
    print(f"peak memory {max(memory) >> 10} MB")


def scholl(row):
    return f"scholl/{row['graph']}@{row['cycle_time']}"


def jobs_of(work):
    if work == "tsalbp1":
        rows = reference("tsalbp1_best_known")
        return [(scholl(row), None, {"area": row["cycle_time"]}, "stations", int(row["stations"])) for row in rows]
    if work == "salbp1":
        return [(scholl(row), "none", {}, "stations", int(row["stations"])) for row in reference("salbp1_optima")]
    if work == "salbp2":
        rows = reference("salbp2_optima")
        return [
            (f"scholl/{r['graph']}", "none", {"stations": int(r["stations"])}, "cycle_time", int(r["upper"]))
            for r in rows
        ]
    rows = [row for row in reference("otto_bounds") if row["size"] == "1000" and int(row["number"]) % 21 == 0]
    return [(f"otto/n1000-{row['number']}", "none", {}, "stations", int(row["upper"])) for row in rows]


def main(work, seconds, every="1"):
    if work == "fronts":
        fronts(float(seconds), int(every))
    else:
        compare(jobs_of(work), float(seconds), int(every))


if __name__ == "__main__":
    main(*sys.argv[1:])
