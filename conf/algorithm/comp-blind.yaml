# comp without heuristic information
_target_: tsalbp.solvers.ants.competants.Competants
heuristic: false
