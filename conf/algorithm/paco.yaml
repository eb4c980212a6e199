# Pareto ant colony
_target_: tsalbp.solvers.ants.paco.Paco
