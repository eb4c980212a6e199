# Bi-criterion ants, ten colonies, update by region
_target_: tsalbp.solvers.ants.bicriterion.BiCriterion
colonies: 10
update: region
