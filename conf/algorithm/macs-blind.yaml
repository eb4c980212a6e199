# macs without heuristic information
_target_: tsalbp.solvers.ants.macs.Macs
heuristic: false
