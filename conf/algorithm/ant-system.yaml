# Ant System of Bautista and Pereira, for the fewest stations
_target_: tsalbp.solvers.ant_system.solver.AntSystem
