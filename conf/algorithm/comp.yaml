# COMPETants
_target_: tsalbp.solvers.ants.competants.Competants
