# bic-1 without heuristic information
_target_: tsalbp.solvers.ants.bicriterion.BiCriterion
colonies: 10
heuristic: false
