# Bi-criterion ants, one colony
_target_: tsalbp.solvers.ants.bicriterion.BiCriterion
