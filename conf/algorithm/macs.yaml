# Multiple Ant Colony System
_target_: tsalbp.solvers.ants.macs.Macs
