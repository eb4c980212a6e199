# moaq without heuristic information
_target_: tsalbp.solvers.ants.moaq.Moaq
heuristic: false
