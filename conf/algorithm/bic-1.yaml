# Bi-criterion ants, ten colonies, update by origin
_target_: tsalbp.solvers.ants.bicriterion.BiCriterion
colonies: 10
