"""What several benchmarks share."""

import tsalbp

# The nine Scholl instances of the colony study.
STUDY = "ARC111@5755 ARC111@7520 BARTHOL2@85 BARTHOLD@805 LUTZ2@16 LUTZ3@75 MUKHERJE@351 SCHOLL@1394 WEE-MAG@56".split()  # noqa: SIM905


def solve(problem, algorithm, seconds):
    return tsalbp.solve(problem, algorithm, seconds=seconds, clock="cpu")
