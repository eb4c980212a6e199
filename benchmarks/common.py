"""What several benchmarks share: the reference tables, and solving many problems on a few cores."""

import csv
import os
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import tsalbp

STUDY = "ARC111@5755 ARC111@7520 BARTHOL2@85 BARTHOLD@805 LUTZ2@16 LUTZ3@75 MUKHERJE@351 SCHOLL@1394 WEE-MAG@56".split()  # noqa: SIM905


def reference(name):
    """The rows of a table in the folder `reference` beside $TSALBP_DATA."""
    with (Path(os.environ["TSALBP_DATA"]).resolve().parent / "reference" / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def solve(problem, algorithm, seconds, **options):
    return tsalbp.solve(problem, algorithm, seconds=seconds, clock="cpu", **options)


def each(function, items):
    """One process per core; budgets are in CPU seconds."""
    with ProcessPoolExecutor(int(os.environ.get("JOBS") or os.cpu_count())) as pool:
        return list(pool.map(function, items))
