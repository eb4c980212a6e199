# bic-2 without heuristic information
_target_: tsalbp.solvers.ants.bicriterion.BiCriterion
colonies: 10
update: region
heuristic: false
