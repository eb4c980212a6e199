# Multi-objective Ant-Q
_target_: tsalbp.solvers.ants.moaq.Moaq
