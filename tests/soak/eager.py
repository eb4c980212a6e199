"""A beam that goes straight to its proofs, bounds and cuts. It would else settle a small problem without them."""

from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from tsalbp.solvers.beam.strategy import gaps, planner, searcher
from tsalbp.solvers.beam.strategy.gaps import Kind


@contextmanager
def eager_beam():
    """Its first proofs run out of work after a few states, so that later ones build on what those have learnt."""
    shares = planner.SHARES | {Kind.BEAM: 0.02, Kind.NEIGHBOURHOOD: 0.02, Kind.PACKING: 1000}
    with ExitStack() as stack:
        stack.enter_context(patch.object(gaps, "STALLED_AFTER", 0))
        stack.enter_context(patch.multiple(planner, PACKING_AFTER=0, FIRST_PROOF_WORK=40, OVERHEAD=10, SHARES=shares))
        stack.enter_context(patch.object(searcher, "SLICE", 2000))
        stack.enter_context(patch("tsalbp.solvers.beam.bounds.station.WORTHWHILE", -1))
        yield
