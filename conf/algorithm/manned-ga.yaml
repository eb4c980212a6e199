# Genetic algorithm for several workers at a station
_target_: tsalbp.solvers.evolution.manned.MannedGa
