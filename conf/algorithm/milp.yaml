# The published integer program, on HiGHS
_target_: tsalbp.solvers.exact.milp.Milp
