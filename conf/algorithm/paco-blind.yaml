# paco without heuristic information
_target_: tsalbp.solvers.ants.paco.Paco
heuristic: false
