"""Lines built per CPU second by each colony, as a ratio to a plain C colony measured beside it.

python benchmarks/colonies.py [SECONDS]
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean, geometric_mean

from common import STUDY, solve

import tsalbp
from tsalbp.instances import benchmarks

YARDSTICK = Path(__file__).with_name("ants.c")
COLONIES = ["bic-0", "bic-1", "bic-2", "comp", "macs", "moaq", "mona", "paco"]


def speed(instance, algorithm, seconds):
    result = solve(tsalbp.Problem(tsalbp.load(instance)), algorithm, seconds)
    return result.evaluations / result.seconds


def main(seconds="0.2"):
    ratios = {name + suffix: [] for name in COLONIES for suffix in ("-blind", "")}
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "ants"
        subprocess.run(["gcc", "-O3", "-march=native", "-o", program, YARDSTICK], check=True)
        for instance in STUDY:
            graph, cycle_time = instance.split("@")
            command = [program, benchmarks.fetch(f"scholl/{graph}"), cycle_time, seconds]
            yardstick = float(subprocess.check_output(command).split()[0])
            for name, values in ratios.items():
                values.append(speed(f"scholl/{instance}", name, float(seconds)) / yardstick)
    print("colony  blind/C (least)  heuristic/C (least)  cost of the heuristic; geometric means")
    costs = []
    for name in COLONIES:
        blind, guided = ratios[f"{name}-blind"], ratios[name]
        costs.append(geometric_mean(blind) / geometric_mean(guided))
        cells = [f"{geometric_mean(values):7.2f} ({min(values):.2f})" for values in (blind, guided)]
        print(f"{name:6}", *cells, f"{costs[-1]:7.2f}")
    print(f"mean cost of the heuristic: {fmean(costs):.2f}")
    for name in ("bic-0-blind", "moaq", "paco"):
        short, long = (speed("scholl/LUTZ2@16", name, factor * float(seconds)) for factor in (1, 20))
        print(f"{name}: speed of a run twenty times as long, as a ratio: {long / short:.2f}")
    speed("otto/n1000-105", "bic-1", 10 * float(seconds))
    print(f"peak memory after bic-1 on 1,000 tasks: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
