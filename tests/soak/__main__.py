"""`make soak`: a long hunt for a false proof. It exits with 1 if any case is wrong."""

import argparse
import multiprocessing
import os
import sys
import warnings
from collections import Counter

from tests.soak.cases import case
from tests.soak.trial import trial


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=20_000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    options = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    tally, wrong = Counter(), 0
    with multiprocessing.get_context("spawn").Pool(options.processes, warnings.simplefilter, ["ignore"]) as pool:
        seeds = range(options.first, options.first + options.cases)
        for done, verdict in enumerate(pool.imap_unordered(trial, seeds, chunksize=10), 1):
            tally.update(verdict.statuses.items())
            if verdict.faults:
                wrong += 1
                print(f"Seed {verdict.seed} ({case(verdict.seed)}):", *verdict.faults, sep="\n  ", flush=True)
            if done % 500 == 0 or done == options.cases:
                print(f"{done:,} cases, {wrong:,} wrong", flush=True)
    for name in sorted({name for name, _ in tally}):
        print(f"{name}:", ", ".join(f"{n:,} {status}" for (its, status), n in sorted(tally.items()) if its == name))
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
