# Our exact model on CP-SAT, for every variant and extension
_target_: tsalbp.solvers.exact.cpsat.CpSat
