# The default: our best for each problem
_target_: tsalbp.solvers.auto.Auto
