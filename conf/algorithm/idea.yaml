# Infeasibility Driven Evolutionary Algorithm, for stations against area
_target_: tsalbp.solvers.evolution.idea.Idea
