# Our anytime search over station loads, with proofs, for every variant
_target_: tsalbp.solvers.beam.solver.Beam
