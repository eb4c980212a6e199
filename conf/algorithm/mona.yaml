# MONACO
_target_: tsalbp.solvers.ants.monaco.Monaco
