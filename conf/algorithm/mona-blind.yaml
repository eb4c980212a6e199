# mona without heuristic information
_target_: tsalbp.solvers.ants.monaco.Monaco
heuristic: false
