# bic-0 without heuristic information
_target_: tsalbp.solvers.ants.bicriterion.BiCriterion
heuristic: false
