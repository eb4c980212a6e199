# Advanced NSGA-II, for stations against area, and R3
_target_: tsalbp.solvers.evolution.nsga2.Nsga2
